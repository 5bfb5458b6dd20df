package param

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/switchsim/switchsim/internal/usage"
)

// The b must be a small one where it stands alone, since GB/s means bytes.
var rate = regexp.MustCompile(`^([0-9.eE+_-]+?) *([kKmMgGtT]?)(?:b|bps|b/s|bit|bit/s|bE)?$`)

// LineRate reads bits per second, as in 10G, 2.5 Gbit/s or 1e9.
func LineRate(text string) (float64, error) {
	if match := rate.FindStringSubmatch(strings.TrimSpace(text)); match != nil {
		scale := map[string]float64{"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}[strings.ToLower(match[2])]
		x, err := strconv.ParseFloat(strings.ReplaceAll(match[1], "_", ""), 64)
		if bits := math.Round(x * scale); err == nil && bits > 0 && !math.IsInf(bits, 0) {
			return bits, nil
		}
	}
	return 0, usage.Errorf("%q is not a line rate in bits per second, such as 100M or 10G", text)
}

// Seconds reads a time span, as in 10ms, or a bare number of seconds.
func Seconds(text string) (float64, error) {
	if x, err := strconv.ParseFloat(text, 64); err == nil && x >= 0 && !math.IsInf(x, 0) {
		return x, nil
	}
	if span, err := time.ParseDuration(strings.ReplaceAll(text, " ", "")); err == nil && span >= 0 {
		return span.Seconds(), nil
	}
	return 0, usage.Errorf("%q is not a time span, such as 10ms or 2s", text)
}
