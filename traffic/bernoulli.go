package traffic

import (
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
)

func init() {
	addProcess(process{
		Component: spec.Component{Name: "bernoulli", Summary: "each input gets at most one cell a slot, independently of other slots"},
		build:     newBernoulli,
	})
}

// lightLoad is the load below which it is quicker to jump from arrival to
// arrival than to toss a coin for each input.
const lightLoad = 1.0 / 32

type bernoulli struct {
	chooser
	random     rng.Stream
	slot       int64
	thresholds []uint64
	light      coins // nil unless the load is light
	cells      *[queues.MaxPorts]queues.Pair
}

func newBernoulli(m *Model, random rng.Stream) Source {
	b := &bernoulli{chooser: newChooser(m), random: random, slot: -1, cells: new([queues.MaxPorts]queues.Pair)}
	loads := m.inputLoads()
	for _, load := range loads {
		b.thresholds = append(b.thresholds, threshold(load))
	}
	if m.load < lightLoad {
		b.light = newCoins(loads)
	}
	return b
}

func (b *bernoulli) Next() (int64, []queues.Pair, error) {
	b.slot++
	if b.light != nil {
		return b.slot, b.jump(), nil
	}
	return b.slot, b.toss(), nil
}

func (b *bernoulli) jump() []queues.Pair {
	cells := b.cells[:0]
	for i := b.light.nextHead(0, &b.random); i < b.ports; i = b.light.nextHead(i+1, &b.random) {
		cells = append(cells, queues.Pair{Input: int32(i), Output: b.output(i, uint32(b.random.Uint64()))})
	}
	return cells
}

// toss makes one draw an input: its high half is the coin, and its low half
// goes to the chooser. The cell is written in any case, and counted only on a head.
func (b *bernoulli) toss() []queues.Pair {
	cells := b.cells[:tossAll(b.cells, b.thresholds, b.random)]
	b.random += rng.Stream(len(b.thresholds)) * rng.Step
	b.choose(cells)
	return cells
}

//go:noinline
func tossAll(cells *[queues.MaxPorts]queues.Pair, thresholds []uint64, random rng.Stream) (n uint64) {
	_ = cells[0]
	for i, threshold := range thresholds {
		random += rng.Step
		draw := random.Last()
		cells[n%queues.MaxPorts] = queues.Pair{Input: int32(i), Output: int32(draw)}
		n += (draw>>32 - threshold) >> 63
	}
	return n
}
