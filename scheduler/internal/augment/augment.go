// Package augment grows a matching to the maximum size by augmenting paths,
// in a bipartite graph that is held as bitsets.
package augment

import (
	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
)

// A Graph is a bipartite graph and a matching in it.
type Graph struct {
	// Edges holds a bitset of outputs for each input. The caller fills it, and
	// between calls of Grow may change any edge that is not matched.
	Edges []uint64
	// OutputOf is the matching, for the inputs given to Start; -1 is unmatched.
	OutputOf []int32
	// After Grow, StuckInputs and StuckOutputs are the ports that alternating
	// paths reach from the unmatched inputs.
	StuckInputs, StuckOutputs bitset.Set

	small *kernel.Search64 // takes over up to 64 ports

	search *kernel.Search
}

// New returns a graph with no edges.
func New(ports int) *Graph {
	g := &Graph{StuckInputs: bitset.New(ports)}
	if ports <= 64 {
		g.small = kernel.NewSearch64(ports)
		g.Edges, g.OutputOf, g.StuckOutputs = g.small.Edges[:ports], g.small.OutputOf[:ports], bitset.New(ports)
		return g
	}
	g.search = kernel.NewSearch(ports)
	g.Edges, g.OutputOf, g.StuckOutputs = g.search.Edges, g.search.OutputOf[:ports], g.search.StuckOutputs()
	return g
}

// Start begins a matching of the given ports, to which the edges must keep.
// It keeps what it can of the last one. Where there is a choice, ports are
// taken in rising order from firstInput and firstOutput, going round.
func (g *Graph) Start(inputs, outputs bitset.Set, firstInput, firstOutput int) {
	if g.small != nil {
		g.small.Start(inputs[0], outputs[0], firstInput, firstOutput)
		return
	}
	g.search.Start(inputs, outputs, firstInput, firstOutput)
}

// Grow makes the matching as large as the edges allow, and reports whether
// every input is matched.
func (g *Graph) Grow() bool {
	if g.small != nil {
		g.StuckInputs[0], g.StuckOutputs[0] = g.small.Grow()
		return g.StuckInputs[0] == 0
	}
	return g.search.Grow(g.StuckInputs)
}

// RemoveOutputs takes away every edge to some outputs.
func (g *Graph) RemoveOutputs(outputs bitset.Set) {
	if g.small != nil {
		g.small.RemoveOutputs(outputs[0])
		return
	}
	kernel.RemoveColumns(g.Edges, outputs)
}
