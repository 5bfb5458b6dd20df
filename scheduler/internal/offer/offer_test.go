package offer

import (
	"testing"

	"github.com/switchsim/switchsim/internal/rng"
)

func BenchmarkBestOfEight(b *testing.B) {
	random := rng.New(1, rng.Scheduler)
	run := func(form string, best func() int) {
		b.Run("form="+form, func(b *testing.B) {
			for b.Loop() {
				best()
			}
		})
	}
	run("tuned", func() int {
		var best Offer
		for from := range 8 {
			best = max(best, New(from, int32(1+random.Below(3)), &random))
		}
		return best.From()
	})
	run("plain", func() int {
		bestWeight, bestLot, best := 0, uint64(0), 0
		for from := range 8 {
			if weight, lot := 1+random.Below(3), random.Uint64(); weight > bestWeight || weight == bestWeight && lot >= bestLot {
				bestWeight, bestLot, best = weight, lot, from
			}
		}
		return best
	})
}
