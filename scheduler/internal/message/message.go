// Package message passes min-sum messages between the inputs and the outputs,
// over the queues' weights in fixed point plus noise.
package message

import (
	"math"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// A Graph is the ports, the edges between them, and the last messages.
type Graph struct {
	Ports           int
	Weights         *weight.Matrix // without noise
	Floor           int32          // what staying idle is worth to a port
	Inputs, Outputs Side
	// Rising is set by an auction whose rounds are PassPrices and RaisePrices.
	Rising bool
	// ChooseLayout picks each slot's layout. It takes the cheapest, unless a test replaces it.
	ChooseLayout func(*Graph) Layout

	random       rng.Stream
	levels       uint64 // noise is below this
	edges, heavy int    // the busy queues, and those of them past 16 bits
	layout       Layout
	sparse       *kernel.Sparse

	looks    int64                      // counts the calls of Unchosen
	chosenIn [2 * queues.MaxPorts]int64 // by input: the last of those in which it was chosen; the last entry is for none

	// Scratch.
	bids  kernel.Bids
	noisy []int32
	list  []queues.Pair
}

// A Side is the inputs or the outputs.
type Side struct {
	*kernel.Tops
	Busy     bitset.Set // the ports that take part
	List     []int32    // the same, in rising order
	wide     []int32    // the noisy weights, a row for each port of this side
	narrow   []int16    // the same, where they fit
	disputed int32      // the last port that was not chosen back
}

// NoIdling is the floor when every port must be matched, as in the paper. It
// only matters in that it keeps drifting messages from overflowing.
const NoIdling = -2 * weight.Max

// New returns the graph of an empty switch. Noise is a share of a weight of 1,
// and idle lets ports stay unmatched.
func New(ports int, rule weight.Rule, noise float64, idle bool, random rng.Stream) *Graph {
	unit := 256
	for noise > 0 && noise*float64(unit) < 64 && unit < 1<<16 {
		unit *= 2 // fewer than 64 levels would leave many ties
	}
	g := &Graph{
		Ports: ports, Weights: weight.New(ports, rule, unit), ChooseLayout: (*Graph).cheapestLayout,
		sparse: kernel.NewSparse(ports), random: random, levels: uint64(math.Ceil(noise * float64(unit))),
	}
	g.Weights.Gap = int32(g.levels)
	if !idle {
		g.Floor = NoIdling
	}
	stride := g.Weights.Stride
	for _, side := range []*Side{&g.Inputs, &g.Outputs} {
		side.Tops, side.Busy = kernel.NewTops(stride), bitset.New(ports)
		side.wide, side.narrow = make([]int32, ports*stride), make([]int16, ports*stride)
	}
	return g
}

// Begin readies a slot. Without memory, all messages start again from the weights.
func (g *Graph) Begin(q *queues.Queues, memory bool) {
	wasHeavy := g.heavy > 0
	changed := g.Weights.Update(q)
	g.reweigh(changed[0])
	g.reweigh(changed[1])
	if g.Floor == NoIdling {
		g.Inputs.keepAll(g.Ports, memory)
		g.Outputs.keepAll(g.Ports, memory)
	} else {
		g.Inputs.keepBusy(q.BusyInputs(), memory)
		g.Outputs.keepBusy(q.BusyOutputs(), memory)
		if wasHeavy && g.heavy == 0 { // what is remembered must fit 16 bits too
			g.Inputs.clamp(math.MaxInt16)
			g.Outputs.clamp(math.MaxInt16)
		}
	}
	g.Inputs.List, g.Outputs.List = g.Inputs.Busy.Append(g.Inputs.List[:0]), g.Outputs.Busy.Append(g.Outputs.List[:0])
	if layout := g.ChooseLayout(g); layout != g.layout {
		g.moveTo(layout, q)
	}
	if g.layout == Sparse {
		g.sparse.Arrange(g.Inputs.List, g.Outputs.List)
	}
}

// keepBusy forgets the messages of the ports that have fallen idle, or of all.
func (s *Side) keepBusy(busy []uint64, memory bool) {
	forgotten := s.List
	if memory {
		for w := range busy {
			s.Busy[w] &^= busy[w]
		}
		forgotten = s.Busy.Append(s.List[:0])
	}
	best, second, from := s.Best, s.Second[:len(s.Best)], s.From[:len(s.Best)]
	for _, port := range forgotten {
		best[port], second[port], from[port] = 0, 0, -1
	}
	copy(s.Busy, busy)
}

// keepAll is keepBusy where idle ports take part too.
func (s *Side) keepAll(ports int, memory bool) {
	for port := range ports {
		if s.Busy.Add(port); !memory {
			s.Best[port], s.Second[port], s.From[port] = 0, 0, -1
		}
	}
}

func (s *Side) clamp(most int32) {
	for port := range s.Busy.All() {
		s.Best[port], s.Second[port] = min(s.Best[port], most), min(s.Second[port], most)
	}
}

// Pass is one line of equation (11): each port of one side sends, on each edge,
// the weight less the best message that it got on any other edge.
// The receivers' tops may be stale until Flush.
func (g *Graph) Pass(from, to *Side) {
	switch g.layout {
	case Dense16:
		kernel.Pass16(from.narrow, g.Ports, from.Tops, to.Tops)
	case Dense32:
		kernel.Pass(from.wide, g.Ports, from.Tops, to.Tops, g.Floor)
	case Sparse:
		g.sparse.Pass(from == &g.Outputs, from.Tops, to.Tops)
	}
}

// Flush brings the tops of both sides up to date.
func (g *Graph) Flush() {
	if g.layout == Sparse {
		g.flushSparse() // apart, so that this is inlined
	}
}

func (g *Graph) flushSparse() {
	g.sparse.Flush(true, g.Inputs.Tops)
	g.flushOutputs()
}

// flushOutputs brings the outputs' tops up to date, and lets the caller change their Best and Second.
func (g *Graph) flushOutputs() {
	g.sparse.Flush(false, g.Outputs.Tops)
	g.sparse.Changed()
}

// CopyOutputs brings the outputs' tops up to date, and copies the entries of the busy ones, and maybe others.
func (g *Graph) CopyOutputs(to, from []int32) {
	g.flushOutputs()
	if !g.nearlyEmpty() {
		copy(to, from)
		return
	}
	for _, port := range g.Outputs.List {
		to[port] = from[port]
	}
}

// DampOutputs is likewise kernel.Damp on the entries of the busy outputs. An idle
// output's entry must be 0 in both slices.
func (g *Graph) DampOutputs(values, old []int32, damping int32) {
	g.flushOutputs()
	if !g.nearlyEmpty() {
		kernel.Damp(values, old, damping)
		return
	}
	for _, port := range g.Outputs.List {
		values[port] = kernel.Damped(values[port], old[port], damping)
	}
}

// nearlyEmpty reports whether it is quicker to visit the busy ports than all.
func (g *Graph) nearlyEmpty() bool { return g.layout == Sparse && 8*g.edges < g.Ports }
