package kernel

import (
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
)

// SLIP is iSLIP for up to 64 ports, with every set in one word, and a port held as a word
// with one bit. Only the ends of its loops are branches that depend on the traffic.
type SLIP struct { // the assembly knows this layout
	grantFrom, acceptAt [64]uint64 // one bit each; past the last port is as good as at the first
	grants              [65]uint64 // by input; the assembly puts those for none in the last
}

// NewSLIP returns the state with every pointer at port 0.
func NewSLIP() *SLIP {
	s := new(SLIP)
	for k := range 64 {
		s.grantFrom[k], s.acceptAt[k] = 1, 1
	}
	return s
}

// RoundRobin returns the first bit of set at or after the one bit of pointer,
// going round, or 0 if set is. Subtracting the pointer borrows from just that
// bit, if a borrow off the top comes in again at the bottom.
func RoundRobin(set, pointer uint64) uint64 {
	difference, borrow := bits.Sub64(set, pointer, 0)
	difference, _ = bits.Sub64(difference, 0, borrow)
	return set &^ difference
}

// Extend runs the iterations on some of the ports, and appends the pairs to match.
func (s *SLIP) Extend(q *queues.Queues, match []queues.Pair, inputs, outputs uint64, iterations int) []queues.Pair {
	columns := q.Column(0)[:q.Ports()] // one word each, end to end
	match = slices.Grow(match, bits.OnesCount64(inputs))
	if !simd.AVX2 || inputs == 0 || outputs == 0 || iterations < 1 {
		return s.extendGo(columns, match, inputs, outputs, iterations)
	}
	room := match[len(match):cap(match)]
	return match[:len(match)+slipBMI(&s.grantFrom[0], columns[:bits.Len64(outputs)], &room[0].Input, inputs, outputs, iterations)]
}

func (s *SLIP) extendGo(columns []uint64, match []queues.Pair, inputs, outputs uint64, iterations int) []queues.Pair {
	for iteration := 0; iteration < iterations && outputs != 0; iteration++ {
		granted, granting := s.grant(columns, inputs, outputs)
		size := len(match)
		match = match[:size+bits.OnesCount64(granted)]
		// An output that had no request will have none later.
		inputs, outputs = inputs&^granted, granting&^s.accept(match[size:], granted)
		if iteration == 0 {
			for _, p := range match[size:] {
				s.grantFrom[p.Output&63], s.acceptAt[p.Input&63] = 1<<((p.Input+1)&63), 1<<((p.Output+1)&63)
			}
		}
	}
	return match
}

// grant returns the inputs that were given a grant, and the outputs that gave one.
func (s *SLIP) grant(columns []uint64, inputs, outputs uint64) (granted, granting uint64) {
	for outputs != 0 {
		output := outputs & -outputs
		outputs &= outputs - 1
		j := portOf(output)
		input := RoundRobin(columns[j]&inputs, s.grantFrom[j])
		output &= uint64(int64(-input) >> 63) // 0 if there was no request
		s.grants[portOf(input)] |= output
		granted |= input
		granting |= output
	}
	return granted, granting
}

// accept fills in a pair for each granted input, and returns their outputs.
func (s *SLIP) accept(pairs []queues.Pair, granted uint64) (accepted uint64) {
	for k := range pairs {
		i := portOf(granted & -granted)
		granted &= granted - 1
		output := RoundRobin(s.grants[i], s.acceptAt[i])
		s.grants[i] = 0
		accepted |= output
		pairs[k] = queues.Pair{Input: int32(i), Output: int32(portOf(output))}
	}
	return accepted
}

// portOf returns the number of a word's one bit, or 0 if it has none.
func portOf(bit uint64) int { return bits.TrailingZeros64(bit) & 63 }
