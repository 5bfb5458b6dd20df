// Package sample draws ports and queues at random.
package sample

import (
	"math/bits"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// A Proportional does queue-proportional sampling: it draws one of an input's
// queues with a chance in proportion to its weight. An update or a draw takes
// log N steps.
type Proportional struct {
	Weights *weight.Matrix
	leaves  int // the port count, rounded up to a power of two
	// sums has a binary tree for each input. Node 1 is the root, node k is the
	// sum of nodes 2k and 2k+1, and node leaves+j is the weight for output j.
	sums []int64
}

// NewProportional takes over the updating of weights, which must be new.
func NewProportional(ports int, weights *weight.Matrix) *Proportional {
	leaves := 1 << bits.Len(uint(ports-1))
	return &Proportional{Weights: weights, leaves: leaves, sums: make([]int64, 2*leaves*ports)}
}

func (s *Proportional) tree(input int) []int64 { return s.sums[2*s.leaves*input:][:2*s.leaves] }

// Update brings the weights and their sums up to date.
func (s *Proportional) Update(q *queues.Queues) {
	for _, changed := range s.Weights.Update(q) {
		s.reweigh(changed)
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

// CanDraw reports whether any queue of an input has a weight.
func (s *Proportional) CanDraw(input int) bool { return s.sums[2*s.leaves*input+1] > 0 }

// Draw returns an output for an input that can draw.
func (s *Proportional) Draw(input int, random *rng.Stream) int {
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
