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

// A Layout is a form in which the noisy weights are kept. All give the same messages.
type Layout int

// The layouts. Those not in use hold zeros.
const (
	Sparse  Layout = iota // a list of the busy queues, if ports may idle
	Dense32               // the whole matrix, in 32-bit lanes
	Dense16               // in 16-bit lanes as well, if the weights fit
)

// Fits16 reports whether every noisy weight fits 16 bits.
func (g *Graph) Fits16() bool { return g.heavy == 0 }

// Weight returns the weight of an edge, with its noise.
func (g *Graph) Weight(input, output int) int32 {
	if g.layout == Sparse {
		return g.sparse.Weight(input, output)
	}
	return g.Inputs.wide[input*g.Weights.Stride+output]
}

// reweigh gives changed weights fresh noise, and keeps them in the present layout.
func (g *Graph) reweigh(changed []queues.Pair) {
	g.noisy = slices.Grow(g.noisy[:0], len(changed))[:len(changed)]
	g.addNoise(changed, g.noisy)
	g.set(changed, g.noisy)
}

// addNoise gives an empty queue none, so that it never looks worth serving.
func (g *Graph) addNoise(changed []queues.Pair, noisy []int32) {
	values, stride := g.Weights.Values, uint32(g.Weights.Stride)
	for k, p := range changed[:len(noisy)] {
		noisy[k] = values[uint32(p.Input)*stride+uint32(p.Output)]
	}
	random, levels := g.random, g.levels
	for k, w := range noisy {
		random += rng.Step
		if draw := w + noiseBelow(levels, random.Last()); w > 0 {
			w = draw
		}
		noisy[k] = w
	}
	g.random = random
}

// noiseBelow reads the upper half of a draw as a fraction of levels.
func noiseBelow(levels, draw uint64) int32 { return int32(draw >> 32 * levels >> 32) }

func (g *Graph) set(changed []queues.Pair, weights []int32) {
	stride := uint32(g.Weights.Stride)
	if g.layout == Sparse {
		g.sparse.Set(changed, weights)
		g.edges, g.heavy = g.sparse.Len(), g.sparse.Heavy()
		return
	}
	g.setRows(changed, weights)
	if g.layout == Dense32 {
		for k, p := range changed {
			g.Outputs.wide[uint32(p.Output)*stride+uint32(p.Input)] = weights[k]
		}
		return
	}
	rows, columns := g.Inputs.narrow, g.Outputs.narrow[:len(g.Inputs.narrow)]
	for k, p := range changed[:len(weights)] {
		i, j, w := uint32(p.Input), uint32(p.Output), int16(weights[k])
		rows[i*stride+j], columns[j*stride+i] = w, w
	}
}

func (g *Graph) setRows(changed []queues.Pair, weights []int32) {
	rows, stride, edges := g.Inputs.wide, uint32(g.Weights.Stride), 0
	for k, p := range changed[:len(weights)] {
		at, w := uint32(p.Input)*stride+uint32(p.Output), weights[k]
		old := rows[at]
		rows[at] = w
		edges += branchless.Above(w, 0) - branchless.Above(old, 0)
		if w|old > math.MaxInt16 {
			g.heavy += branchless.Above(w, math.MaxInt16) - branchless.Above(old, math.MaxInt16)
		}
	}
	g.edges += edges
}

// moveTo carries the weights over to another layout, and leaves zeros in the old one.
func (g *Graph) moveTo(layout Layout, q *queues.Queues) {
	g.list = pairs.AppendBusy(g.list[:0], q)
	n := len(g.list)
	g.noisy = slices.Grow(g.noisy[:0], 2*n)
	weights, zeros := g.noisy[:n], g.noisy[n:2*n]
	for k, p := range g.list {
		weights[k], zeros[k] = g.Weight(int(p.Input), int(p.Output)), 0
	}
	g.set(g.list, zeros)
	g.layout = layout
	g.set(g.list, weights)
}

// cheapestLayout compares rough costs of a pass, in cycles, with its share of the
// laying out. The sparse layout is kept a little past the border, so that a switch
// near it does not move in every slot.
func (g *Graph) cheapestLayout() Layout {
	if g.Floor == NoIdling { // empty queues carry messages too, and messages drift
		return Dense32
	}
	dense, cost, sparse := Dense32, simd.Cost(g.Ports*g.Weights.Stride/3), 2*g.edges+4*min(g.edges, g.Ports)+g.Ports/2+40
	switch {
	case !simd.Vector && g.Fits16(): // the sparse passes then mostly have four lanes, and the dense ones have none
		return Sparse
	case !simd.Vector:
		cost = g.Ports * g.Ports * 3
	case g.Fits16():
		dense, cost = Dense16, cost/2
	}
	if !simd.AVX2 || g.heavy > 0 {
		sparse *= 4
	}
	if !g.Rising {
		sparse -= sparse / 4 // its tops need no unpacking between the passes
	}
	if g.layout == Sparse {
		cost += cost / 4
	}
	if sparse < cost {
		return Sparse
	}
	return dense
}
