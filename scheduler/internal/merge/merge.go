// Package merge keeps a scheduler's matching from getting lighter than its last
// one, as SERENA does. Two matchings together fall into alternating paths and
// cycles, and each of those can take its edges from either.
package merge

import (
	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// A Partial remembers a matching of queues that hold cells.
type Partial struct {
	last        []queues.Pair
	old, fresh  *partners
	inputs      bitset.Set // those in either matching
	seen        bitset.Set
	alternation []int32 // the inputs of one path or cycle
}

// partners is a matching that can be read from both sides; -1 is unmatched.
type partners struct{ outputOf, inputOf [queues.MaxPorts]int32 }

// lastPort is a mask that saves a bounds check.
const lastPort = queues.MaxPorts - 1

func newPartners() *partners {
	p := new(partners)
	for k := range p.outputOf {
		p.outputOf[k], p.inputOf[k] = -1, -1
	}
	return p
}

func (p *partners) set(match []queues.Pair) {
	for _, e := range match {
		p.outputOf[e.Input&lastPort], p.inputOf[e.Output&lastPort] = e.Output, e.Input
	}
}

func (p *partners) unset(match []queues.Pair) {
	for _, e := range match {
		p.outputOf[e.Input&lastPort], p.inputOf[e.Output&lastPort] = -1, -1
	}
}

func (p *partners) weight(w *weight.Matrix, input int32) int64 {
	if j := p.outputOf[input]; j >= 0 {
		return int64(w.At(int(input), int(j)))
	}
	return 0
}

// NewPartial returns one that remembers nothing yet.
func NewPartial(ports int) *Partial {
	return &Partial{
		last: make([]queues.Pair, 0, ports), old: newPartners(), fresh: newPartners(),
		inputs: bitset.New(ports), seen: bitset.New(ports), alternation: make([]int32, 0, ports),
	}
}

// Merge overwrites match with the heavier side of each path and cycle that it
// forms with the busy edges of the matching that Merge last returned. Ties go
// to match.
func (m *Partial) Merge(w *weight.Matrix, match []queues.Pair) []queues.Pair {
	m.last = w.DropEmpty(m.last)
	clear(m.seen)
	m.old.set(m.last)
	m.fresh.set(match)

	// The old side can win only where one of its edges is the heavier at its input.
	swapped := false
	for _, e := range m.last {
		if m.old.weight(w, e.Input) > m.fresh.weight(w, e.Input) && !m.seen.Has(int(e.Input)) && m.follow(w, e.Input) < 0 {
			for _, i := range m.alternation {
				m.fresh.outputOf[i] = m.old.outputOf[i]
			}
			swapped = true
		}
	}
	m.old.unset(m.last)
	if swapped {
		clear(m.inputs)
		for _, list := range [][]queues.Pair{m.last, match} {
			for _, e := range list {
				m.inputs.Add(int(e.Input))
			}
		}
		m.last = m.last[:0]
		for i := range m.inputs.All() {
			if j := m.fresh.outputOf[i]; j >= 0 {
				m.last = append(m.last, pairs.Of(i, int(j)))
			}
		}
		m.fresh.unset(m.last)
	} else {
		m.last = append(m.last[:0], match...)
	}
	m.fresh.unset(match)
	return append(match[:0], m.last...)
}

// follow collects the path or cycle through an input, and returns how much
// heavier its fresh edges are than its old ones.
func (m *Partial) follow(w *weight.Matrix, start int32) (gain int64) {
	m.alternation = m.alternation[:0]
	for i := start; i >= 0 && !m.seen.Has(int(i)); i = rival(m.fresh, m.old, i) {
		gain += m.visit(w, i)
	}
	for i := rival(m.old, m.fresh, start); i >= 0 && !m.seen.Has(int(i)); i = rival(m.old, m.fresh, i) {
		gain += m.visit(w, i)
	}
	return gain
}

func (m *Partial) visit(w *weight.Matrix, input int32) (gain int64) {
	m.seen.Add(int(input))
	m.alternation = append(m.alternation, input)
	return m.fresh.weight(w, input) - m.old.weight(w, input)
}

// rival returns the input that has, in b, the output that an input has in a.
func rival(a, b *partners, input int32) int32 {
	if j := a.outputOf[input]; j >= 0 {
		return b.inputOf[j]
	}
	return -1
}
