package merge

import (
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// A Full is SERENA's memory. Unlike a Partial, it matches every port,
// through empty queues too, as the paper does. Its plain twin is in the test.
type Full struct {
	old    []uint16 // by input: its output
	rotate bool
	turn   uint64 // of the round robin

	// Scratch.
	fresh        []uint16 // by input: its output in the new matching
	freshInputOf []uint16
	gain         []int32 // by input: how much heavier its fresh edge is than its old one; 0 between calls
	completion   completion
	crowded      crowded
}

// NewFull starts from the identity. Rotate turns the round robin that completes a matching.
func NewFull(ports int, rotate bool) *Full {
	c := newCompletion(ports)
	return &Full{
		old: slices.Clone(c.identity), rotate: rotate, completion: c,
		fresh: make([]uint16, ports), freshInputOf: make([]uint16, ports), gain: make([]int32, ports),
	}
}

// Improve completes a partial matching, merges it into the memory, and
// overwrites it with the pairs of the result that have a cell.
func (f *Full) Improve(q *queues.Queues, w *weight.Matrix, match []queues.Pair) []queues.Pair {
	busy := bitset.Set(q.BusyInputs())
	turn := f.turn
	f.turn += uint64(branchless.Bit(f.rotate))
	if isCrowded(len(f.old), busy) {
		return f.crowded.improve(f.old, turn, w, match)
	}
	f.completion.set(match, turn)
	f.completion.outputs(f.fresh)
	// Each alternating cycle keeps its heavier side, the fresh one on a tie. So the
	// old side can win only in a cycle where one of its edges is the heavier at its input.
	if f.compare(w, busy) {
		f.completion.inputs(f.freshInputOf)
		for i := range busy.All() {
			if f.gain[i] < 0 {
				f.settle(uint16(i))
			}
		}
	}
	f.old, f.fresh = f.fresh, f.old
	return f.appendBusy(match[:0], w, busy)
}

// appendBusy appends the remembered pairs that have a cell, and clears the gains.
func (f *Full) appendBusy(match []queues.Pair, w *weight.Matrix, busy bitset.Set) []queues.Pair {
	old, gain := f.old, f.gain
	for k, word := range busy {
		// Finding them first saves a branch that would follow the traffic.
		served := uint64(0)
		for ; word != 0; word &= word - 1 {
			i := k<<6 + bits.TrailingZeros64(word)
			served |= word & -word & -uint64(branchless.Bit(w.At(i, int(old[i])) > 0))
			gain[i] = 0
		}
		for ; served != 0; served &= served - 1 {
			i := k<<6 + bits.TrailingZeros64(served)
			match = append(match, pairs.Of(i, int(old[i])))
		}
	}
	return match
}

// compare sets the gains, and reports whether any is negative.
func (f *Full) compare(w *weight.Matrix, busy bitset.Set) bool {
	old, fresh, gain, least := f.old, f.fresh, f.gain, int32(0)
	for i := range busy.All() {
		gain[i] = w.At(i, int(fresh[i])) - w.At(i, int(old[i]))
		least = min(least, gain[i])
	}
	return least < 0
}

// settle leaves in fresh the heavier side of the cycle through an input, and
// clears its gains. The old side mostly wins, so it goes in first.
func (f *Full) settle(start uint16) {
	old, fresh, freshInputOf, gain, sum := f.old, f.fresh, f.freshInputOf, f.gain, int64(0)
	for i := start; ; {
		j := old[i]
		sum += int64(gain[i])
		next := freshInputOf[j]
		fresh[i], gain[i] = j, 0
		if i = next; i == start {
			break
		}
	}
	if sum < 0 {
		return
	}
	for i := start; ; {
		j := old[i]
		i = freshInputOf[j]
		if fresh[i] = j; i == start {
			return
		}
	}
}
