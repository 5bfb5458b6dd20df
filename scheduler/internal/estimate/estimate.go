// Package estimate turns the estimate that min-sum messages give into a valid matching.
package estimate

import (
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/merge"
	"github.com/switchsim/switchsim/scheduler/internal/message"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// A Rounder makes matchings of the estimates of one graph.
type Rounder struct {
	graph    *message.Graph
	complete bool
	merger   *merge.Partial // nil if merging is off

	// Scratch.
	free       pairs.FreePorts
	candidates []candidate
}

// NewRounder returns a rounder that may also complete each matching greedily,
// and merge it with the last.
func NewRounder(graph *message.Graph, complete, merging bool) *Rounder {
	r := &Rounder{graph: graph, complete: complete, free: pairs.NewFreePorts(graph.Ports), candidates: make([]candidate, 0, 32*graph.Ports)}
	if merging {
		r.merger = merge.NewPartial(graph.Ports)
	}
	return r
}

// Matching overwrites an estimate, in which a port may appear twice, with a
// matching. It also reports whether the estimate was one already.
func (r *Rounder) Matching(q *queues.Queues, estimate []queues.Pair) (match []queues.Pair, raw bool) {
	match = estimate
	r.candidates = r.candidates[:0]
	if raw = r.claim(estimate); !raw {
		// Keep the edges that both their ports chose. The rest must compete.
		match = estimate[:0]
		for _, p := range estimate {
			if r.graph.Inputs.From[p.Input] == p.Output && r.graph.Outputs.From[p.Output] == p.Input {
				match = append(match, p)
			} else if !r.complete {
				r.propose(p.Input, p.Output)
			}
		}
		r.claim(match)
	}
	if r.complete {
		if r.graph.Floor == message.NoIdling { // the estimate may spend ports on empty queues
			match = r.graph.Weights.DropEmpty(match)
			r.claim(match)
		}
		for i := range r.free.Inputs.All() {
			for j := range bitset.Both(q.Row(i), r.free.Outputs) {
				r.propose(int32(i), int32(j))
			}
		}
	}
	return r.Merge(r.accept(match)), raw
}

// Merge is the last step of Matching, and all that is left to do for a maximal matching.
func (r *Rounder) Merge(match []queues.Pair) []queues.Pair {
	if r.merger == nil {
		return match
	}
	return r.merger.Merge(r.graph.Weights, match)
}

// claim marks as free the busy ports that the pairs leave out, and reports
// whether the pairs are a matching.
func (r *Rounder) claim(list []queues.Pair) bool {
	copy(r.free.Inputs, r.graph.Inputs.Busy)
	copy(r.free.Outputs, r.graph.Outputs.Busy)
	for _, p := range list {
		r.free.Inputs.Remove(int(p.Input))
		r.free.Outputs.Remove(int(p.Output))
	}
	return r.graph.Inputs.Busy.Count()-r.free.Inputs.Count() == len(list) && r.graph.Outputs.Busy.Count()-r.free.Outputs.Count() == len(list)
}

// propose adds an edge to the candidates. Its belief is its weight less the
// best that each of its ports has elsewhere.
func (r *Rounder) propose(i, j int32) {
	g := r.graph
	belief := int64(g.Weight(int(i), int(j))) - int64(g.Inputs.Others(i, j)) - int64(g.Outputs.Others(j, i))
	r.candidates = append(r.candidates, newCandidate(belief, i, j))
}

// accept appends each candidate, in order of belief, whose ports are still free.
func (r *Rounder) accept(match []queues.Pair) []queues.Pair {
	slices.Sort(r.candidates)
	for _, c := range r.candidates {
		if i, j := c.ports(); r.free.Inputs.Has(i) && r.free.Outputs.Has(j) {
			match = r.free.Join(match, i, j)
		}
	}
	return match
}

// A candidate is an edge as one number, which sorts by falling belief, then by
// input and then by output.
type candidate int64

const (
	portBits = 10
	portMask = 1<<portBits - 1
)

func newCandidate(belief int64, input, output int32) candidate {
	return candidate(-belief<<(2*portBits) | int64(input)<<portBits | int64(output))
}

func (c candidate) ports() (input, output int) {
	return int(c >> portBits & portMask), int(c & portMask)
}
