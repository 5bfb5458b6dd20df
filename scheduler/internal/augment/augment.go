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
	// OutputOf and InputOf are the matching. A waiting input has -1, and the
	// entries of other ports that are not matched mean nothing.
	OutputOf, InputOf []int32
	// Free has the outputs at which a path may end.
	Free bitset.Set
	// After Grow, StuckInputs and StuckOutputs are the ports that alternating
	// paths reach from the waiting inputs.
	StuckInputs, StuckOutputs bitset.Set

	small *kernel.Search64 // takes over up to 64 ports

	search *kernel.Search
}

// New returns a graph with no edges.
func New(ports int) *Graph {
	g := &Graph{StuckInputs: bitset.New(ports)}
	if ports <= 64 {
		s := kernel.NewSearch64(ports)
		g.small, g.Edges, g.OutputOf, g.InputOf, g.Free, g.StuckOutputs = s, s.Edges[:ports], s.OutputOf[:ports], s.InputOf[:ports], s.Free[:], bitset.New(ports)
		return g
	}
	s := kernel.NewSearch(ports)
	g.search, g.Edges, g.OutputOf, g.InputOf, g.Free, g.StuckOutputs = s, s.Edges, s.OutputOf[:ports], s.InputOf[:ports], s.Free(), s.StuckOutputs()
	return g
}

// Transpose takes over the matching of a graph whose outputs are this one's inputs.
func (g *Graph) Transpose(other *Graph) {
	copy(g.OutputOf, other.InputOf)
	copy(g.InputOf, other.OutputOf)
}

// Start sets the inputs that wait for an output and the outputs that are free, and matches
// them greedily. Any other output that an edge leads to must be matched. Where there is
// a choice, ports are taken in rising order from firstInput and firstOutput, going round.
func (g *Graph) Start(waiting, free bitset.Set, firstInput, firstOutput int) {
	if g.small != nil {
		g.small.Start(waiting[0], free[0], firstInput, firstOutput)
		return
	}
	g.search.Start(waiting, free, firstInput, firstOutput)
}

// Grow matches as many waiting inputs as the edges allow, and reports whether that was all.
func (g *Graph) Grow() bool {
	if g.small != nil {
		g.StuckInputs[0], g.StuckOutputs[0] = g.small.Grow()
		return g.StuckInputs[0] == 0
	}
	return g.search.Grow(g.StuckInputs)
}

// Release lets some inputs, waiting or matched, do without an output. Their outputs
// become free, but keep their InputOf until a path ends there.
func (g *Graph) Release(inputs bitset.Set) {
	if g.small != nil {
		g.small.Release(inputs[0])
		return
	}
	g.search.Release(inputs)
}

// Done reports whether no input waits.
func (g *Graph) Done() bool {
	if g.small != nil {
		return g.small.Done()
	}
	return g.search.Done()
}

// RemoveOutputs takes away every edge to some outputs.
func (g *Graph) RemoveOutputs(outputs bitset.Set) {
	if g.small != nil {
		g.small.RemoveOutputs(outputs[0])
		return
	}
	kernel.RemoveColumns(g.Edges, outputs)
}
