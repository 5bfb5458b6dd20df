package param

import "testing"

func TestUnits(t *testing.T) {
	const refused = -1
	check := func(parse func(string) (float64, error), cases map[string]float64) {
		for text, want := range cases {
			got, err := parse(text)
			if err != nil {
				got = refused
			}
			if got != want {
				t.Errorf("%q: got %v (%v), want %v", text, got, err, want)
			}
		}
	}
	check(LineRate, map[string]float64{
		"10G": 1e10, "2.5 Gbit/s": 2.5e9, "100m": 1e8, "1e9": 1e9, "64kbps": 64e3, "1_000": 1000,
		"10GB/s": refused, "0": refused, "-1G": refused, "G": refused, "1e400": refused, "1,5G": refused,
	})
	check(Seconds, map[string]float64{"10ms": 0.01, "1.5": 1.5, "2 s": 2, "-1": refused, "NaN": refused, "soon": refused})
}
