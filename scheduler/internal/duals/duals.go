// Package duals keeps the dual variables of maximum weight matching, one for each
// port, and finds the edges on which they are tight.
package duals

import (
	"math"
	"math/bits"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// A Table is the weights, seen from both sides, and the duals.
type Table struct {
	Inputs, Outputs Side

	ports   int
	queues  *queues.Queues // those of the last update
	weights *weight.Matrix // stale while inBytes
	bytes   *byteLengths   // nil unless the weights are lengths, and there are vectors
	inBytes bool

	// Scratch.
	gains []int32
	ties  []uint64
}

// A Side is the inputs or the outputs. A port's gain on an edge is the
// weight less the dual at the other end.
type Side struct {
	Dual     []int32    // from 0 to weight.Max
	Positive bitset.Set // the ports whose dual is not 0

	table   *Table
	other   *Side
	weights []int32 // a row for each port of this side
	lacks   []uint8 // the same, for kernel.ScanBytes
	narrow  []uint8 // Dual, likewise
}

// New returns a table with every dual at 0. It takes over the updating of the weights.
func New(ports int, w *weight.Matrix) *Table {
	t := &Table{ports: ports, weights: w, gains: make([]int32, ports), ties: make([]uint64, ports*bitset.Words(ports))}
	t.Inputs = Side{other: &t.Outputs, weights: w.Values}
	t.Outputs = Side{other: &t.Inputs, weights: make([]int32, len(w.Values))}
	for _, s := range []*Side{&t.Inputs, &t.Outputs} {
		s.table, s.Dual, s.Positive, s.narrow = t, make([]int32, w.Stride), bitset.New(ports), make([]uint8, kernel.ByteStride(ports))
	}
	if simd.Vector && w.IsLength() {
		t.bytes = newByteLengths(ports)
		t.Inputs.lacks, t.Outputs.lacks = t.bytes.rows, t.bytes.columns
	}
	return t
}

// Update brings the weights up to date, and leaves the duals.
func (t *Table) Update(q *queues.Queues) {
	t.queues = q
	if t.inBytes = t.bytes != nil && t.bytes.update(q); t.inBytes {
		return
	}
	rows, columns, stride := t.Inputs.weights, t.Outputs.weights, int32(t.weights.Stride)
	for _, changed := range t.weights.Update(q) {
		for _, p := range changed {
			columns[p.Output*stride+p.Input] = rows[p.Input*stride+p.Output]
		}
	}
}

// Add changes a port's dual.
func (s *Side) Add(port int, amount int32) {
	dual := s.Dual[port] + amount
	s.Dual[port], s.narrow[port] = dual, uint8(min(dual, math.MaxUint8))
	s.Positive[port>>6] = s.Positive[port>>6]&^(1<<(port&63)) | uint64(branchless.Above(dual, 0))<<(port&63)
}

// Lower gives some ports the least duals that are feasible: their best gains, or 0.
// It sets the row of tight for each whose dual is then positive.
func (s *Side) Lower(ports bitset.Set, tight []uint64) {
	if s.scan(ports, s.Dual[:s.table.ports], tight); simd.Vector {
		kernel.Narrow(s.Dual, s.narrow, s.Positive)
		return
	}
	for w, word := range ports {
		positive := s.Positive[w] &^ word
		for ; word != 0; word &= word - 1 {
			positive |= word & -word & -uint64(branchless.Above(s.Dual[w<<6+bits.TrailingZeros64(word)], 0))
		}
		s.Positive[w] = positive
	}
}

// FindTight is Lower for ports whose duals are already the least.
func (s *Side) FindTight(ports bitset.Set, tight []uint64) { s.scan(ports, s.table.gains, tight) }

// LeastSlack returns how far the duals of some ports can fall together before one
// reaches 0, or has a tight edge to a port that is not barred.
func (s *Side) LeastSlack(ports, barred bitset.Set) int32 {
	for port := range barred.All() {
		s.other.Add(port, weight.Max)
	}
	s.scan(ports, s.table.gains, s.table.ties)
	for port := range barred.All() {
		s.other.Add(port, -weight.Max)
	}
	least := int32(weight.Max)
	for port := range ports.All() {
		least = min(least, s.Dual[port]-max(0, s.table.gains[port]))
	}
	return least
}

// scan is kernel.Scan, but for ports that can gain nothing: their best is 0 or less, and
// their ties mean nothing. Where most queues are empty it visits only the others.
func (s *Side) scan(ports bitset.Set, best []int32, ties []uint64) {
	switch t := s.table; {
	case t.inBytes:
		kernel.ScanBytes(s.lacks, s.other.narrow, ports, best, ties)
	case t.denseIsCheaper():
		kernel.Scan(s.weights, s.other.Dual, ports, best, ties)
	default:
		for port := range ports.All() {
			best[port] = scanBusy(s.busy(port), s.weights[port*len(s.Dual):], s.other.Dual, ties[port*len(ports):])
		}
	}
}

// busy returns the other ends of a port's busy queues.
func (s *Side) busy(port int) bitset.Set {
	if s == &s.table.Inputs {
		return s.table.queues.Row(port)
	}
	return s.table.queues.Column(port)
}

// denseIsCheaper compares rough costs of a row, in cycles.
func (t *Table) denseIsCheaper() bool {
	return simd.Vector && simd.Cost(t.weights.Stride/3) < 40+4*bitset.Words(t.ports)+6*t.queues.Total()/t.ports
}

// scanBusy returns a port's best gain, or 0, and sets the ports that give it.
func scanBusy(busy bitset.Set, weights, dual []int32, tied bitset.Set) (best int32) {
	weights, tied = weights[:len(dual)], tied[:len(busy)]
	first := 0 // the word in which the best was found
	for w, word := range busy {
		before, ties := best, uint64(0)
		for ; word != 0; word &= word - 1 {
			port := w<<6 + bits.TrailingZeros64(word)
			gain, tie := weights[port]-dual[port], word&-word
			if gain > best {
				ties = 0
			}
			if gain < best {
				tie = 0
			}
			best, ties = max(best, gain), ties|tie
		}
		if tied[w] = ties; best > before {
			first = w
		}
	}
	for w := range first {
		tied[w] = 0
	}
	return best
}
