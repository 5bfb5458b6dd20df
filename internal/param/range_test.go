package param

import (
	"strings"
	"testing"
)

func TestRangesAreExactDecimals(t *testing.T) {
	for text, want := range map[string]string{
		"0.5:0.95:0.05":   "0.5 0.55 0.6 0.65 0.7 0.75 0.8 0.85 0.9 0.95",
		".1 : .3 : .1":    "0.1 0.2 0.3",
		"0.5:0.95:0.2":    "0.5 0.7 0.9",
		"0.9:0.9:0.1":     "0.9",
		"010:1_000:495":   "10 505 1000",
		"1e-3:3e-3:1.e-3": "0.001 0.002 0.003",
	} {
		if values, err := Range(text); strings.Join(values, " ") != want {
			t.Errorf("Range(%q) = %v, %v; want %s", text, values, err, want)
		}
	}
}

func TestBadRangesAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		"0.5:0.9":         "write first:last:step",
		"1:2:3:4":         "write first:last:step",
		"0.5::0.1":        "not a plain number",
		"0,5:0,9:0,1":     "not a plain number",
		"0:inf:1":         "not a plain number",
		"0:1:1/3":         "not a plain number",
		"0:1:1e-99999999": "not a plain number",
		"0.5:0.05:0.95":   "ends below its start",
		"0.1:0.1:0.9":     "longer than the range",
		"1:2:9":           "longer than the range",
		"0.5:0.9:0":       "step above 0",
		"0.5:0.9:-0.1":    "step above 0",
		"0:1:0.0001":      "more than 10000 values",
		"0:1e99:1e-99":    "more than 10000 values",
	} {
		if _, err := Range(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Range(%q) fails with %v, want %q", text, err, want)
		}
	}
}
