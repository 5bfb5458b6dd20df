package merge

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

func TestFullMatchesItsPlainTwin(t *testing.T) {
	for _, ports := range []int{1, 2, 3, 13, 32, 64, 65, 200, 1024} {
		for _, rotate := range []bool{true, false} {
			t.Run(fmt.Sprintf("ports=%d/rotate=%t", ports, rotate), func(t *testing.T) { compareWithPlain(t, ports, rotate) })
		}
	}
}

// compareWithPlain goes from an empty switch, through a few long queues, to one with every port busy.
func compareWithPlain(t *testing.T, ports int, rotate bool) {
	random := rand.New(rand.NewPCG(1, uint64(ports)))
	q := queues.New(ports, queues.Limits{})
	w := weight.New(ports, weight.Rule{OfLength: func(n, _ float64) float64 { return n }}, 1)
	full, plain := NewFull(ports, rotate), newPlainFull(ports, rotate)
	const slots = 600
	for slot := range slots {
		most := min(ports, []int{1, 3, ports / 12, ports}[4*slot/slots])
		var partial, cells []queues.Pair
		outputs := random.Perm(ports)
		for k, i := range random.Perm(ports)[:random.IntN(most+1)] {
			partial = append(partial, pairs.Of(i, outputs[k]))
			cells = append(cells, slices.Repeat(partial[k:], []int{0, 1, 1, 1, 2, 5}[random.IntN(6)])...)
		}
		q.Arrive(int64(slot), cells, nil)
		w.Update(q)
		q.Forget()
		got, want := full.Improve(q, w, slices.Clone(partial)), plain.improve(q, w, partial)
		if !slices.Equal(got, want) {
			t.Fatalf("slot %d: got %v, want %v", slot, got, want)
		}
		if !slices.EqualFunc(full.old, plain.outputOf, func(a uint16, b int) bool { return int(a) == b }) {
			t.Fatalf("slot %d: remembers %v, want %v", slot, full.old, plain.outputOf)
		}
		q.Depart(got, nil)
	}
}

// Every port is busy, and two in three come matched.
func BenchmarkImproveWhenCrowded(b *testing.B) {
	const ports = 32
	random, q, w := rand.New(rand.NewPCG(1, 1)), queues.New(ports, queues.Limits{}), weight.New(ports, weight.Rules[0], 1)
	partials := make([][]queues.Pair, 1024)
	for k := range partials {
		outputs := random.Perm(ports)
		for _, i := range random.Perm(ports)[:2*ports/3] {
			partials[k] = append(partials[k], pairs.Of(i, outputs[i]))
		}
		q.Arrive(0, partials[k][:2], nil)
	}
	w.Update(q)
	run := func(form string, improve func(*queues.Queues, *weight.Matrix, []queues.Pair) []queues.Pair) {
		b.Run("form="+form, func(b *testing.B) {
			match := make([]queues.Pair, ports)
			for k := 0; b.Loop(); k++ {
				improve(q, w, append(match[:0], partials[k%len(partials)]...))
			}
		})
	}
	run("tuned", NewFull(ports, true).Improve)
	run("plain", newPlainFull(ports, true).improve)
}

// A plainFull is the specification of Full: it visits every port in every call.
type plainFull struct {
	outputOf []int // by input
	rotate   bool
	turn     uint64 // of the round robin

	// Scratch.
	fresh        []int // by input: its output in the new matching, or -1
	freshInputOf []int
	spare        []int
}

func newPlainFull(ports int, rotate bool) *plainFull {
	f := &plainFull{
		rotate: rotate, outputOf: make([]int, ports), fresh: make([]int, ports), freshInputOf: make([]int, ports), spare: make([]int, ports),
	}
	for i := range f.outputOf {
		f.outputOf[i] = i
	}
	return f
}

func (f *plainFull) improve(q *queues.Queues, w *weight.Matrix, match []queues.Pair) []queues.Pair {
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

func (f *plainFull) complete(partial []queues.Pair) {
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
func (f *plainFull) merge(w *weight.Matrix) {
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
