package results

import (
	"cmp"
	"fmt"
	"math"

	"github.com/switchsim/switchsim/internal/wording"
)

// This file writes figures together with how sure they are.

func showThroughput(r *Record) string {
	switch {
	case r.ThroughputCI95 != nil && *r.ThroughputCI95 > 0:
		return wording.PlusMinus(r.Throughput, *r.ThroughputCI95)
	case r.Throughput < 0.01:
		return wording.Number(r.Throughput)
	}
	return fmt.Sprintf("%.4f", r.Throughput)
}

// showLoss never gives a bare 0, which a longer run might well prove wrong.
func showLoss(r *Record) string {
	low, high, ok := lossInterval(r)
	switch {
	case !r.Buffered():
		return ""
	case r.LossRate > 0:
		return fmt.Sprintf("%.3g", r.LossRate) + wording.When(low < high, " (%.3g to %.3g)", low, high)
	}
	// Records of the first release have only what the count comes from.
	cells := cmp.Or(r.OfferedCells, int64(math.Round(r.Offered*float64(r.MeasuredSlots)*float64(r.Ports))))
	return "none in " + wording.Count(cells, "cell") + wording.When(ok, " (below %.2g)", high)
}

func hasLossInterval(r *Record) bool { return r.LossInterval != nil }

func lossInterval(r *Record) (low, high float64, ok bool) {
	if r.LossInterval == nil {
		return 0, 0, false
	}
	return r.LossInterval[0], r.LossInterval[1], true
}

func around(value float64, half *float64) (low, high float64, ok bool) {
	if half == nil {
		return 0, 0, false
	}
	return value - *half, value + *half, true
}

// estimate shows a value as the report does, or to three decimals if it has no interval.
func estimate(value float64, half *float64) string {
	if half == nil {
		return fmt.Sprintf("%.3f", value)
	}
	return wording.PlusMinus(value, *half)
}
