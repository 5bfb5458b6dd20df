package message

import (
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
)

// This file has the tests that end a slot. They fail in most rounds, so each looks first for a quick reason to.

// Agreed reports whether every port's best message came from a port whose best message came from it.
func (g *Graph) Agreed() bool {
	if g.layout == Sparse && g.sparse.SurelyDisputed() || g.layout != Sparse && g.fitsFewVectors() && g.Unchosen(0) {
		return false
	}
	g.Flush()
	return g.Inputs.chosenBack(&g.Outputs) && g.Outputs.chosenBack(&g.Inputs)
}

func (s *Side) chosenBack(other *Side) bool {
	if s.FirstNotChosenBack([]int32{s.disputed}, other.Tops) >= 0 { // most disputes last several rounds
		return false
	}
	port := s.FirstNotChosenBack(s.List, other.Tops)
	s.disputed = max(0, port)
	return port < 0
}

// With a floor of 0, the lanes past the last port hold no message.
func (g *Graph) fitsFewVectors() bool { return simd.Vector && g.Weights.Stride <= 64 && g.Floor == 0 }

// Unchosen reports whether some input has a best message more than a margin above the floor, and no output chose it.
func (g *Graph) Unchosen(margin int32) bool {
	if g.fitsFewVectors() {
		return kernel.Unchosen(g.Inputs.Best, g.Outputs.From, margin)
	}
	g.looks++
	looks, from, best, threshold := g.looks, g.Outputs.From, g.Inputs.Best, g.Floor+margin
	for _, j := range g.Outputs.List {
		g.chosenIn[from[j]&(2*queues.MaxPorts-1)] = looks
	}
	for _, i := range g.Inputs.List {
		if branchless.Above(best[i], threshold)&int((g.chosenIn[i&(queues.MaxPorts-1)]-looks)>>63) != 0 {
			return true
		}
	}
	return false
}
