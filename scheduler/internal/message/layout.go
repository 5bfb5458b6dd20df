package message

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// A Layout is a form in which a pass reads the noisy weights. All give the same messages.
type Layout int

// The layouts.
const (
	Dense32 Layout = iota // the whole matrix, in 32-bit lanes
	Dense16               // in 16-bit lanes, if the weights fit
	Sparse                // a list of the busy queues, if ports may idle
)

// Fits16 reports whether every noisy weight fits 16 bits.
func (g *Graph) Fits16() bool { return g.heavy == 0 }

// reweigh gives changed weights fresh noise. An empty queue gets none, so that
// it never looks worth serving.
func (g *Graph) reweigh(changed []queues.Pair) {
	values, noisy, stride := g.Weights.Values, g.Inputs.wide[:len(g.Weights.Values)], g.Weights.Stride
	random, levels := g.random, g.levels
	n, edges, heavy := len(g.fresh), 0, 0
	fresh := slices.Grow(g.fresh, len(changed))[:n+len(changed)]
	for _, p := range changed {
		at := int(p.Input)*stride + int(p.Output)
		w, old := values[at], noisy[at]
		random += rng.Step
		busy, wasBusy := branchless.Above(w, 0), branchless.Above(old, 0)
		w += noiseBelow(levels, random.Last()) & int32(-busy)
		noisy[at], fresh[n] = w, p
		n += busy &^ wasBusy
		edges += busy - wasBusy
		heavy += branchless.Above(w, math.MaxInt16) - branchless.Above(old, math.MaxInt16)
	}
	g.fresh, g.random, g.edges, g.heavy = fresh[:n], random, g.edges+edges, g.heavy+heavy
}

// noiseBelow reads the upper half of a draw as a fraction of levels.
func noiseBelow(levels, draw uint64) int32 { return int32(draw >> 32 * levels >> 32) }

// mirror brings the other matrices that a layout reads up to date with
// inputs.wide. Those of the other layouts are left to go stale.
func (g *Graph) mirror(q *queues.Queues, layout Layout, changed [2][]queues.Pair) {
	switch {
	case layout == Sparse:
		if g.layout != Sparse {
			g.sparse.Clear()
			g.fresh = pairs.AppendBusy(g.fresh[:0], q)
		}
		g.sparse.Update(g.Inputs.wide, g.Weights.Stride, g.fresh, g.Inputs.Busy, g.Outputs.Busy)
	case layout != g.layout:
		g.rebuild(q, layout)
	default:
		g.copyWeights(layout, changed[0])
		g.copyWeights(layout, changed[1])
	}
	g.layout = layout
}

func (g *Graph) rebuild(q *queues.Queues, layout Layout) {
	if layout == Dense32 {
		clear(g.Outputs.wide)
	} else {
		clear(g.Inputs.narrow)
		clear(g.Outputs.narrow)
	}
	g.list = pairs.AppendBusy(g.list[:0], q)
	g.copyWeights(layout, g.list)
}

func (g *Graph) copyWeights(layout Layout, changed []queues.Pair) {
	noisy, stride := g.Inputs.wide, int32(g.Weights.Stride)
	if layout == Dense32 {
		for _, p := range changed {
			g.Outputs.wide[p.Output*stride+p.Input] = noisy[p.Input*stride+p.Output]
		}
		return
	}
	rows, columns := g.Inputs.narrow[:len(noisy)], g.Outputs.narrow
	for _, p := range changed {
		w := int16(noisy[p.Input*stride+p.Output])
		rows[p.Input*stride+p.Output], columns[p.Output*stride+p.Input] = w, w
	}
}

// cheapestLayout compares rough costs of a pass, in cycles.
func (g *Graph) cheapestLayout() Layout {
	best, cost := Dense32, g.Ports*g.Weights.Stride/3
	switch {
	case g.Floor == NoIdling: // empty queues carry messages too, and messages drift
		return Dense32
	case !simd.Vector:
		cost = g.Ports * g.Ports * 3
	case g.Fits16():
		best, cost = Dense16, cost/2
	}
	if 4*g.edges+20*g.Ports < cost {
		return Sparse
	}
	return best
}

// Weight returns the weight of an edge, with its noise.
func (g *Graph) Weight(input, output int) int32 {
	return g.Inputs.wide[input*g.Weights.Stride+output]
}
