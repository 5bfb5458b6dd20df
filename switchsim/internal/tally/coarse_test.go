package tally

import (
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/queues"
)

func TestCoarseCountsAreNearTheExactOnes(t *testing.T) {
	random, exact, coarse := rand.New(rand.NewPCG(1, 2)), NewByPort(3), NewCoarseByPort(3)
	for k := range 6000 {
		if k == 1000 {
			exact.Reset()
			coarse.Reset()
		}
		cells := []queues.Cell{{Pair: queues.Pair{Input: random.Int32N(3), Output: random.Int32N(3)}, Arrival: -random.Int64N(1 << random.IntN(16))}}
		if exact.Add(0, cells) != coarse.Add(0, cells) {
			t.Fatal("the totals differ")
		}
	}
	for _, of := range []func(*ByPort) *Histogram{
		(*ByPort).Overall, func(p *ByPort) *Histogram { return p.Input(1) }, func(p *ByPort) *Histogram { return p.Output(2) },
	} {
		got, want := of(coarse).Summary(), of(exact).Summary()
		if got.Count != want.Count || got.Mean != want.Mean || got.Max != want.Max || got.P50 != want.P50 || got.P99 < want.P99 || got.P99 > want.P99+want.P99/128 {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
