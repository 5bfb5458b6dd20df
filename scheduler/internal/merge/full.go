package merge

import (
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// A Full is SERENA's memory. Unlike a Partial, it matches every port,
// through empty queues too, as the paper does.
type Full struct {
	outputOf []int // by input
	rotate   bool
	turn     uint64 // of the round robin

	// Scratch.
	fresh        []int // by input: its output in the new matching, or -1
	freshInputOf []int
	spare        []int
}

// NewFull starts from the identity. Rotate turns the round robin that completes a matching.
func NewFull(ports int, rotate bool) *Full {
	f := &Full{
		rotate: rotate, outputOf: make([]int, ports), fresh: make([]int, ports), freshInputOf: make([]int, ports), spare: make([]int, ports),
	}
	for i := range f.outputOf {
		f.outputOf[i] = i
	}
	return f
}

// Improve completes a partial matching, merges it into the memory, and
// overwrites it with the pairs of the result that have a cell.
func (f *Full) Improve(q *queues.Queues, w *weight.Matrix, match []queues.Pair) []queues.Pair {
	f.complete(match)
	f.merge(w)
	match = match[:0]
	for i, j := range f.outputOf {
		if q.Len(i, j) > 0 {
			match = append(match, pairs.Of(i, j))
		}
	}
	return match
}

// complete pairs the k-th unmatched input with the (k+turn)-th unmatched
// output. Once arrivals stop, N turns try every queue, so none is stranded;
// without rotation, one can be.
func (f *Full) complete(partial []queues.Pair) {
	for k := range f.fresh {
		f.fresh[k], f.freshInputOf[k] = -1, -1
	}
	for _, p := range partial {
		f.fresh[p.Input], f.freshInputOf[p.Output] = int(p.Output), int(p.Input)
	}
	spare := f.spare[:0]
	for j, i := range f.freshInputOf {
		if i < 0 {
			spare = append(spare, j)
		}
	}
	k := int(f.turn % uint64(max(1, len(spare))))
	if f.rotate {
		f.turn++
	}
	for i, j := range f.fresh {
		if j < 0 {
			f.fresh[i], f.freshInputOf[spare[k]] = spare[k], i
			if k++; k == len(spare) {
				k = 0
			}
		}
	}
}

// merge takes the heavier side of each alternating cycle, the fresh one on a tie.
func (f *Full) merge(w *weight.Matrix) {
	for start := range f.fresh {
		cycle, gain := f.spare[:0], int64(0)
		for i := start; f.freshInputOf[f.outputOf[i]] >= 0; {
			j := f.outputOf[i]
			cycle = append(cycle, i)
			gain += int64(w.At(i, f.fresh[i]) - w.At(i, j))
			i, f.freshInputOf[j] = f.freshInputOf[j], -1
		}
		if gain >= 0 {
			for _, i := range cycle {
				f.outputOf[i] = f.fresh[i]
			}
		}
	}
}
