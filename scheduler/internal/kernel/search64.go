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
	InputOf  [128]int32 // writes for no output land, unused, in the upper half

	waiting                 uint64
	Free                    [1]uint64
	firstInput, firstOutput int

	ports int
}

// NewSearch64 returns a graph with no edges and no matching.
func NewSearch64(ports int) *Search64 {
	return &Search64{ports: ports}
}

// Start begins a matching.
func (s *Search64) Start(inputs, outputs uint64, firstInput, firstOutput int) {
	s.waiting, s.Free[0], s.firstInput, s.firstOutput = inputs, outputs, firstInput, firstOutput
	if simd.AVX2 {
		startBMI(&s.Edges[0])
	} else {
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

// takeFree gives each waiting input any free output that it has an edge to, which
// settles most of them. It turns the sets so that the first port is bit 0.
func (s *Search64) takeFree() {
	outputs, unmatched := bits.RotateLeft64(s.Free[0], -s.firstOutput), uint64(0)
	for left := bits.RotateLeft64(s.waiting, -s.firstInput); left != 0; left &= left - 1 {
		i := (bits.TrailingZeros64(left) + s.firstInput) & 63
		choice := bits.RotateLeft64(s.Edges[i], -s.firstOutput) & outputs
		outputs &^= choice & -choice
		at := bits.TrailingZeros64(choice)
		none := -(at >> 6)
		j := (at+s.firstOutput)&63 | none
		s.OutputOf[i], s.InputOf[j&127] = int32(j), int32(i)
		unmatched |= left & -left & uint64(none)
	}
	s.waiting, s.Free[0] = bits.RotateLeft64(unmatched, s.firstInput), bits.RotateLeft64(outputs, s.firstOutput)
}

func (s *Search64) growGo() (stuckInputs, stuckOutputs uint64) {
	for left := bits.RotateLeft64(s.waiting, -s.firstInput); left != 0; left &= left - 1 {
		root := (bits.TrailingZeros64(left) + s.firstInput) & 63
		if inputs, outputs := s.search(int32(root), stuckOutputs); inputs == 0 {
			s.waiting &^= 1 << root
		} else {
			stuckInputs, stuckOutputs = stuckInputs|inputs, outputs
		}
	}
	return stuckInputs, stuckOutputs
}

// search matches a waiting input by an augmenting path that avoids the outputs
// in seen. If there is none, it returns the inputs that it reached, and seen
// with the outputs that it reached.
func (s *Search64) search(i int32, seen uint64) (inputs, outputs uint64) {
	free, waiting := s.Free[0], uint64(0)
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
		i = s.InputOf[bits.TrailingZeros64(waiting)&63]
		waiting &= waiting - 1
	}
}

// flip walks back from step k, which found the free output j, and gives each
// input on the path the output that it found.
func (s *Search64) flip(k int, j int32) {
	s.Free[0] &^= 1 << (j & 63)
	for ; k >= 0; k-- {
		i, onPath := s.visited[k&63], -int32(s.found[k&63]>>(j&63)&1)
		swap := (s.OutputOf[i&63] ^ j) & onPath
		s.InputOf[(j|^onPath)&127] = i
		s.OutputOf[i&63] ^= swap
		j ^= swap
	}
}

// Release frees the outputs of some inputs, and lets them wait no longer.
func (s *Search64) Release(inputs uint64) {
	free := s.Free[0]
	for left := inputs &^ s.waiting; left != 0; left &= left - 1 {
		free |= 1 << (s.OutputOf[bits.TrailingZeros64(left)&63] & 63)
	}
	s.Free[0], s.waiting = free, s.waiting&^inputs
}

// Done reports whether no input waits.
func (s *Search64) Done() bool { return s.waiting == 0 }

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
