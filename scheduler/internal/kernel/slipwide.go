package kernel

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/queues"
)

// WideSLIP is iSLIP in AVX2, for any number of ports. Its plain twin is the loop in scheduler/islip.go.
type WideSLIP struct { // the assembly knows this layout
	inputs, outputs, room wideSet
	// The entries past the last port take the grants to none.
	_       [len(wideSet{}) + 2]uint64  // the inputs that have a grant
	_       [queues.MaxPorts]uint32     // the outputs' pointers
	_       [queues.MaxPorts + 1]uint32 // the inputs' pointers
	nearest [queues.MaxPorts + 1]uint32 // by input: how far past its pointer its first grant is
}

// NewWideSLIP returns the state with every pointer at port 0.
func NewWideSLIP() *WideSLIP {
	s := new(WideSLIP)
	for i := range s.nearest {
		s.nearest[i] = math.MaxUint32
	}
	return s
}

// Extend runs the iterations on some of the ports, and appends the pairs to match.
func (s *WideSLIP) Extend(q *queues.Queues, match []queues.Pair, inputs, outputs bitset.Set, iterations int) []queues.Pair {
	if iterations < 1 {
		return match
	}
	words := len(inputs)
	copy(s.inputs[:], inputs)
	copy(s.outputs[:], outputs)
	columns := q.Column(0)[:q.Ports()*words+len(s.room)] // end to end, and with room to load a whole set from the last
	match = slices.Grow(match, max(1, inputs.Count()))
	slip, room := slip1024AVX2, match[len(match):cap(match)]
	if words <= 4 {
		slip = slip256AVX2
	} else if words <= 8 {
		slip = slip512AVX2
	}
	return match[:len(match)+slip(&s.inputs[0], &columns[0], words, &room[0].Input, iterations)]
}
