package traffic

import (
	"github.com/switchsim/switchsim/internal/portable"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
)

func init() {
	burst := spec.Float("burst", "mean cells in a burst", 16, 1, 1e6)
	addProcess(process{
		Component: spec.Component{
			Name: "onoff", Summary: "bursts to one output, of geometric length, with geometric gaps",
			Options: []spec.Option{burst},
		},
		build: func(m *Model, random rng.Stream) Source {
			return newBursts(m, random, geometric(m.arrivals.Float("burst")))
		},
	})
	addProcess(process{
		Component: spec.Component{
			Name: "pareto", Summary: "like onoff, but with heavy-tailed burst lengths",
			Options: []spec.Option{burst, spec.Float("alpha", "the tail's exponent; up to 2 the variance is infinite", 1.5, 1.05, 100)},
		},
		build: func(m *Model, random rng.Stream) Source {
			return newBursts(m, random, pareto(m.arrivals.Float("burst"), m.arrivals.Float("alpha")))
		},
	})
}

// A burstLength draws the number of cells in a burst, at least 1.
type burstLength func(*rng.Stream) int64

func geometric(mean float64) burstLength {
	if mean == 1 {
		return func(*rng.Stream) int64 { return 1 }
	}
	logGoOn := portable.Log(1 - 1/mean)
	return func(random *rng.Stream) int64 { return 1 + int64(portable.Log(random.Unit())/logGoOn) }
}

// pareto is one cell plus a Pareto variable of the second kind, which starts
// at 0. Rounding it up or down at random keeps the mean exact.
func pareto(mean, alpha float64) burstLength {
	scale := (mean - 1) * (alpha - 1)
	return func(random *rng.Stream) int64 {
		more := float64(scale * (portable.Pow(random.Unit(), -1/alpha) - 1))
		return 1 + int64(min(max(more, 0)+(1-random.Unit()), 1<<62))
	}
}

type bursts struct {
	chooser
	random rng.Stream
	slot   int64
	length burstLength
	inputs []burst
	cells  []queues.Pair
}

type burst struct {
	start  uint64 // threshold for a burst to start in an idle slot
	left   int64  // cells still to come
	output int32
}

func newBursts(m *Model, random rng.Stream, length burstLength) Source {
	b := &bursts{chooser: newChooser(m), random: random, slot: -1, length: length, inputs: make([]burst, m.ports)}
	mean := m.arrivals.Float("burst")
	for i, load := range m.inputLoads() {
		gap := mean * (1 - load) / load
		b.inputs[i].start = threshold(1 / (1 + gap))
		// In the steady state of onoff, this share of inputs is in mid-burst.
		b.maybeStart(i, threshold(load*(1-1/mean)))
	}
	return b
}

func (b *bursts) maybeStart(input int, threshold uint64) {
	if draw := b.random.Uint64(); draw>>32 < threshold {
		b.inputs[input].output = b.output(input, uint32(draw))
		b.inputs[input].left = b.length(&b.random)
	}
}

func (b *bursts) Next() (int64, []queues.Pair, error) {
	b.slot++
	b.cells = b.cells[:0]
	for i := range b.inputs {
		in := &b.inputs[i]
		if in.left == 0 {
			b.maybeStart(i, in.start)
		}
		if in.left > 0 {
			in.left--
			b.cells = append(b.cells, queues.Pair{Input: int32(i), Output: in.output})
		}
	}
	return b.slot, b.cells, nil
}
