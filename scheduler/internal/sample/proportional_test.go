package sample

import (
	"math/bits"
	"testing"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

func (s *Proportional) plainDraw(input int, random *rng.Stream) int {
	tree := s.tree(input)
	high, _ := bits.Mul64(random.Uint64(), uint64(tree[1]))
	k, point := 1, int64(high)
	for k < s.leaves {
		if k *= 2; point >= tree[k] {
			point -= tree[k]
			k++
		}
	}
	return k - s.leaves
}

func BenchmarkDraw(b *testing.B) {
	defer simd.Off()()
	s, q := NewProportional(32, weight.New(32, weight.Rules[0], 1)), queues.New(32, queues.Limits{})
	for j := range int32(32) {
		q.Arrive(0, []queues.Pair{{Output: j}}, nil)
	}
	s.Update(q)
	run := func(form string, draw func(int, *rng.Stream) int) {
		b.Run("form="+form, func(b *testing.B) {
			for random := rng.New(1, rng.Scheduler); b.Loop(); {
				draw(0, &random)
			}
		})
	}
	run("tuned", s.Draw)
	run("plain", s.plainDraw)
}
