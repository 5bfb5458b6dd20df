// Package sample draws ports and queues at random.
package sample

import (
	"math/bits"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/narrow"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// A Proportional does queue-proportional sampling: it draws one of an input's
// queues with a chance in proportion to its weight. An update or a draw takes
// log N steps.
type Proportional struct {
	Weights *weight.Matrix
	// Narrow, unless it is nil, takes the place of the trees.
	Narrow *narrow.Rows

	leaves int // the port count, rounded up to a power of two
	// sums has a binary tree for each input. Node 1 is the root, node k is the
	// sum of nodes 2k and 2k+1, and node leaves+j is the weight for output j.
	sums []int64
}

// NewProportional takes over the updating of weights, which must be new.
func NewProportional(ports int, weights *weight.Matrix) *Proportional {
	if rows := narrow.NewRows(ports, weights); rows != nil {
		return &Proportional{Weights: weights, Narrow: rows}
	}
	leaves := 1 << bits.Len(uint(ports-1))
	return &Proportional{Weights: weights, leaves: leaves, sums: make([]int64, 2*leaves*ports)}
}

func (s *Proportional) tree(input int) []int64 { return s.sums[2*s.leaves*input:][:2*s.leaves] }

// Update brings the weights and their sums up to date.
func (s *Proportional) Update(q *queues.Queues) {
	if changed := s.Weights.Update(q); s.Narrow == nil {
		s.reweigh(changed[0])
		s.reweigh(changed[1])
	}
}

func (s *Proportional) reweigh(changed []queues.Pair) {
	values, stride, sums, leaves := s.Weights.Values, s.Weights.Stride, s.sums, s.leaves
	for _, p := range changed {
		i, j := int(p.Input), int(p.Output)
		start, leaf := 2*leaves*i, leaves+j
		tree := sums[start : start+leaf+1]
		change := int64(values[i*stride+j]) - tree[leaf]
		for k := len(tree) - 1; k > 0; k >>= 1 {
			tree[k] += change
		}
	}
}

// CanDraw sets can to those of the busy inputs that have a queue with a weight.
func (s *Proportional) CanDraw(can, busy bitset.Set) {
	if s.Narrow != nil {
		can[0] = s.Narrow.Weighted(busy[0])
		return
	}
	for w, word := range busy {
		var found uint64
		for k := bits.Len64(word) - 1; k >= 0; k-- {
			found = found<<1 | uint64(branchless.Bit(s.sums[2*s.leaves*(w<<6+k)+1] > 0))
		}
		can[w] = found
	}
}

// DrawEach sets each of the first outputs to a Draw for the input in its place.
func (s *Proportional) DrawEach(inputs, outputs []int, random *rng.Stream) {
	if s.Narrow != nil {
		s.Narrow.DrawEach(inputs, outputs, random)
		return
	}
	for k, i := range inputs {
		outputs[k] = s.Draw(i, random)
	}
}

// Draw returns an output for an input that can draw.
func (s *Proportional) Draw(input int, random *rng.Stream) int {
	if s.Narrow != nil {
		var output [1]int
		s.Narrow.DrawEach([]int{input}, output[:], random)
		return output[0]
	}
	tree := s.tree(input)
	high, _ := bits.Mul64(random.Uint64(), uint64(tree[1]))
	k, point := 1, int64(high)
	for k < s.leaves {
		left := tree[2*k]
		goesLeft := (point - left) >> 63 // all ones, or none
		point -= left &^ goesLeft
		k = 2*k + 1 + int(goesLeft)
	}
	return k - s.leaves
}
