// Package augment grows a matching to the maximum size by augmenting paths,
// in a bipartite graph that is held as bitsets.
package augment

import (
	"slices"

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

	search      kernel.Search
	waiting     []int32 // the unmatched inputs, in their turn
	levels      []int   // where each level of the search starts
	firstOutput int
}

// New returns a graph with no edges.
func New(ports int) *Graph {
	g := &Graph{StuckInputs: bitset.New(ports), StuckOutputs: bitset.New(ports)}
	if ports <= 64 {
		g.small = kernel.NewSearch64()
		g.Edges, g.OutputOf = g.small.Edges[:ports], g.small.OutputOf[:ports]
		return g
	}
	g.search, g.waiting, g.levels = kernel.NewSearch(ports), make([]int32, 2*ports), make([]int, ports)
	g.Edges, g.OutputOf = g.search.Edges, slices.Repeat([]int32{-1}, ports)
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
	g.firstOutput = firstOutput
	free := g.search.Free
	copy(free, outputs)
	waiting, late := g.waiting[:0], 0
	for i := range inputs.All() {
		if j := int(g.OutputOf[i]); j >= 0 && g.row(i).Has(j) && free.Has(j) {
			g.join(i, j)
			free.Remove(j)
			continue
		}
		if waiting = append(waiting, int32(i)); i < firstInput {
			late++
		}
	}
	// Taking any free output settles most of the others, and shortens the searches.
	g.waiting = g.waiting[:0]
	for _, i := range append(waiting, waiting[:late]...)[late:] {
		if j := bitset.NextInBoth(g.row(int(i)), free, firstOutput); j >= 0 {
			g.join(int(i), j)
			free.Remove(j)
		} else {
			g.OutputOf[i] = -1
			g.waiting = append(g.waiting, i)
		}
	}
}

func (g *Graph) row(input int) bitset.Set {
	words := len(g.StuckInputs)
	return g.Edges[input*words : (input+1)*words]
}

func (g *Graph) join(input, output int) {
	g.OutputOf[input], g.search.InputOf[output] = int32(output), int32(input)
}

// Grow makes the matching as large as the edges allow, and reports whether
// every input is matched.
func (g *Graph) Grow() bool {
	if g.small != nil {
		g.StuckInputs[0], g.StuckOutputs[0] = g.small.Grow()
		return g.StuckInputs[0] == 0
	}
	clear(g.StuckInputs)
	clear(g.StuckOutputs)
	stuck := g.waiting[:0]
	for _, root := range g.waiting {
		if !g.augment(root) {
			stuck = append(stuck, root)
		}
	}
	g.waiting = stuck
	return len(stuck) == 0
}

// augment looks, level by level, for an augmenting path from a free input. If
// there is none, all that it reached is stuck, and later searches skip it.
func (g *Graph) augment(root int32) bool {
	s := &g.search
	copy(s.Seen, g.StuckOutputs)
	s.Visited[0], g.levels = root, g.levels[:0]
	start, end := 0, 1
	for start < end {
		g.levels = append(g.levels, start)
		if start, end = end, s.Level(start, end); end < 0 {
			g.flip(bitset.NextInBoth(s.Reached, s.Free, g.firstOutput))
			return true
		}
	}
	copy(g.StuckOutputs, s.Seen)
	for _, i := range s.Visited[:end] {
		g.StuckInputs.Add(int(i))
	}
	return false
}

// flip gives the free output j to an input of the last level, and that one's
// old output to an input of the level before, and so on back to the root.
func (g *Graph) flip(j int) {
	g.search.Free.Remove(j)
	visited, words := g.search.Visited, len(g.StuckInputs)
	for _, k := range slices.Backward(g.levels) {
		edges, bit := g.Edges[j>>6:], uint64(1)<<(j&63)
		for edges[int(visited[k])*words]&bit == 0 {
			k++
		}
		i, old := int(visited[k]), int(g.OutputOf[visited[k]])
		g.join(i, j)
		j = old
	}
}

// RemoveOutputs takes away every edge to some outputs. Only the rows of the
// given inputs need be right afterwards.
func (g *Graph) RemoveOutputs(inputs, outputs bitset.Set) {
	if g.small != nil {
		edges, kept := g.Edges, ^outputs[0]
		for i := range edges {
			edges[i] &= kept
		}
		return
	}
	for w, gone := range outputs {
		if edges := g.Edges[w:]; gone != 0 {
			for i := range inputs.All() {
				edges[i*len(outputs)] &^= gone
			}
		}
	}
}
