package kernel

import (
	"math/bits"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
)

// A Search64 grows a matching of up to 64 ports by augmenting paths, with
// every set in one word. Package augment says what its methods do.
//
// The time of a search goes mostly to missed branch predictions, so only the
// ends of its loops are branches that depend on the graph. The choices are made
// with masks, since the compiler keeps a branch whose result is used as an index.
type Search64 struct { // the assembly knows this layout
	Edges    [64]uint64
	found    [64]uint64 // the outputs that step k of a search reached,
	OutputOf [64]int32
	visited  [64]int32  // and the input that it reached them from
	inputOf  [128]int32 // writes for no output land, unused, in the upper half

	freeInputs, freeOutputs uint64
	firstInput, firstOutput int

	ports int
	// Here the assembly keeps each matched output's input's edges, which spares a step of the search one of its two loads.
	_ [65]uint64
}

// NewSearch64 returns a graph with no edges and no matching.
func NewSearch64(ports int) *Search64 {
	s := &Search64{ports: ports}
	for i := range s.OutputOf {
		s.OutputOf[i] = -1
	}
	return s
}

// Start begins a matching.
func (s *Search64) Start(inputs, outputs uint64, firstInput, firstOutput int) {
	s.freeInputs, s.freeOutputs, s.firstInput, s.firstOutput = inputs, outputs, firstInput, firstOutput
	if simd.AVX2 {
		startBMI(&s.Edges[0])
	} else {
		s.keep()
		s.takeFree()
	}
}

// Grow makes it as large as the edges allow.
func (s *Search64) Grow() (stuckInputs, stuckOutputs uint64) {
	if simd.AVX2 {
		return growBMI(&s.Edges[0])
	}
	return s.growGo()
}

// keep leaves each input its output, if that is still possible.
func (s *Search64) keep() {
	outputs, inputs := s.freeOutputs, s.freeInputs
	for i := range s.OutputOf[:bits.Len64(inputs)] {
		j := s.OutputOf[i]
		kept := s.Edges[i] & outputs >> (j & 63) & (inputs >> (i & 63)) & uint64(uint32(^j)>>31)
		outputs &^= kept << (j & 63)
		inputs &^= kept << (i & 63)
		s.inputOf[(j|int32(kept-1))&127] = int32(i)
	}
	s.freeInputs, s.freeOutputs = inputs, outputs
}

// takeFree gives each free input any free output that it has an edge to, which
// settles most of them. It turns the sets so that the first port is bit 0.
func (s *Search64) takeFree() {
	outputs, unmatched := bits.RotateLeft64(s.freeOutputs, -s.firstOutput), uint64(0)
	for left := bits.RotateLeft64(s.freeInputs, -s.firstInput); left != 0; left &= left - 1 {
		i := (bits.TrailingZeros64(left) + s.firstInput) & 63
		choice := bits.RotateLeft64(s.Edges[i], -s.firstOutput) & outputs
		outputs &^= choice & -choice
		at := bits.TrailingZeros64(choice)
		none := -(at >> 6)
		j := (at+s.firstOutput)&63 | none
		s.OutputOf[i], s.inputOf[j&127] = int32(j), int32(i)
		unmatched |= left & -left & uint64(none)
	}
	s.freeInputs, s.freeOutputs = bits.RotateLeft64(unmatched, s.firstInput), bits.RotateLeft64(outputs, s.firstOutput)
}

func (s *Search64) growGo() (stuckInputs, stuckOutputs uint64) {
	for left := bits.RotateLeft64(s.freeInputs, -s.firstInput); left != 0; left &= left - 1 {
		root := (bits.TrailingZeros64(left) + s.firstInput) & 63
		if inputs, outputs := s.search(int32(root), stuckOutputs); inputs == 0 {
			s.freeInputs &^= 1 << root
		} else {
			stuckInputs, stuckOutputs = stuckInputs|inputs, outputs
		}
	}
	return stuckInputs, stuckOutputs
}

// search matches a free input by an augmenting path that avoids the outputs
// in seen. If there is none, it returns the inputs that it reached, and seen
// with the outputs that it reached.
func (s *Search64) search(i int32, seen uint64) (inputs, outputs uint64) {
	free, waiting := s.freeOutputs, uint64(0)
	for k := 0; ; k++ {
		found := s.Edges[i&63] &^ seen
		s.visited[k&63], s.found[k&63] = i, found
		if found&free != 0 {
			s.flip(k, int32(bitset.NextInWord(found&free, s.firstOutput)))
			return 0, 0
		}
		inputs |= 1 << (i & 63)
		seen |= found
		if waiting |= found; waiting == 0 {
			return inputs, seen
		}
		i = s.inputOf[bits.TrailingZeros64(waiting)&63]
		waiting &= waiting - 1
	}
}

// flip walks back from step k, which found the free output j, and gives each
// input on the path the output that it found.
func (s *Search64) flip(k int, j int32) {
	s.freeOutputs &^= 1 << (j & 63)
	for ; k >= 0; k-- {
		i, onPath := s.visited[k&63], -int32(s.found[k&63]>>(j&63)&1)
		swap := (s.OutputOf[i&63] ^ j) & onPath
		s.inputOf[(j|^onPath)&127] = i
		s.OutputOf[i&63] ^= swap
		j ^= swap
	}
}

// RemoveOutputs takes away every edge to some outputs.
func (s *Search64) RemoveOutputs(outputs uint64) {
	if simd.AVX2 && s.ports > 16 {
		removeAVX2(s.Edges[:(s.ports+3)&^3], []uint64{outputs, outputs, outputs, outputs})
		return
	}
	for i := range s.Edges[:s.ports] {
		s.Edges[i] &^= outputs
	}
}
