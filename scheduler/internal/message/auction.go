package message

import (
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
)

// This file has the halves of a round of the min-sum auction, equation (19).

// PassPrices is Pass from outputs that send their Best on every edge. It leaves no tops stale.
func (g *Graph) PassPrices() {
	in, out := &g.Inputs, &g.Outputs
	if g.layout == Dense16 {
		kernel.Benefits16(out.narrow, g.Ports, out.Tops, in.Tops)
		return
	}
	if g.layout == Sparse && g.sparse.PassPrices(out.Tops) {
		g.Flush()
		return
	}
	g.CopyOutputs(out.Second, out.Best)
	g.Pass(out, in)
	g.Flush()
}

// PassBids is Pass to such outputs, likewise.
func (g *Graph) PassBids() {
	in, out := &g.Inputs, &g.Outputs
	if g.layout == Dense16 {
		kernel.Bids16(in.narrow, g.Ports, in.Tops, out.Tops)
		return
	}
	g.Pass(in, out)
	g.Flush()
}

// RaisePrices is PassBids, DampOutputs and Unchosen in one, where kernel.Bids can make them.
// It returns the number of unchosen inputs.
func (g *Graph) RaisePrices(margin, damping int32) int {
	in, out := &g.Inputs, &g.Outputs
	if simd.AVX2 && g.Fits16() && !g.nearlyEmpty() {
		return g.bids.RaiseAVX2(g.Ports, in.Tops, out.Tops, margin, damping)
	}
	return g.bids.Raise(in.List, out.List, in.Tops, out.Tops, margin, damping)
}
