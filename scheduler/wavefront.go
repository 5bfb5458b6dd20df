package scheduler

import (
	"math/bits"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

func init() {
	Register(Registration{
		Name:     "wavefront",
		Summary:  "wrapped wave front arbiter: sweeps the diagonals, from one that rotates",
		Citation: "Tamir and Chi, IEEE Trans. Parallel and Distributed Systems, 1993",
		style:    15,
		New:      func(s Setup) Scheduler { return newWavefront(s.Ports) },
	})
}

// wavefront sweeps the wrapped diagonals of the request matrix. Diagonal d has
// the queues with input + output ≡ d (mod N), of which no two share a port,
// and each of them that has a cell and two free ports is matched. The sweep
// starts one diagonal further on in each matching.
type wavefront struct {
	first     int
	cursor    queues.Cursor
	diagonals []bitset.Set // by diagonal: the inputs whose queue on it has a cell
	requests  []int        // by diagonal: the size of its set
	busy      bitset.Set   // the diagonals with a request

	// Scratch.
	waiting    bitset.Set // the busy diagonals that the sweep has yet to reach
	freeInputs bitset.Set
	// takenOutputs runs backwards, twice: output j is members N−j and 2N−j. So
	// from member N−d on, it lines up with the inputs of diagonal d.
	takenOutputs bitset.Set
	occupied     []queues.Pair
}

func newWavefront(ports int) *wavefront {
	w := &wavefront{
		requests: make([]int, ports), busy: bitset.New(ports),
		waiting: bitset.New(ports), freeInputs: bitset.New(ports), takenOutputs: bitset.New(2*ports + 128),
	}
	for range ports {
		w.diagonals = append(w.diagonals, bitset.New(ports))
	}
	return w
}

func (w *wavefront) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	w.follow(q)
	copy(w.waiting, w.busy)
	copy(w.freeInputs, q.BusyInputs())
	clear(w.takenOutputs)
	n, most := q.Ports(), min(w.freeInputs.Count(), bitset.Set(q.BusyOutputs()).Count())
	for d := w.first; len(match) < most; {
		if d = bitset.NextInBoth(w.waiting, w.waiting, d); d < 0 {
			break
		}
		w.waiting.Remove(d)
		for k, word := range w.diagonals[d] {
			word &= w.freeInputs[k] &^ wordFrom(w.takenOutputs, n-d+k<<6)
			for w.freeInputs[k] &^= word; word != 0; word &= word - 1 {
				i := k<<6 + bits.TrailingZeros64(word)
				j := wrap(d+n-i, n)
				w.takenOutputs.Add(n - j)
				w.takenOutputs.Add(2*n - j)
				match = append(match, pairs.Of(i, j))
			}
		}
	}
	w.first = wrap(w.first+1, n)
	return match
}

// wordFrom returns 64 bits of a set, from any member on.
func wordFrom(s bitset.Set, from int) uint64 {
	return s[from>>6]>>(from&63) | s[from>>6+1]<<1<<(^from&63)
}

// follow brings the diagonals up to date.
func (w *wavefront) follow(q *queues.Queues) {
	if arrived, departed, ok := w.cursor.Advance(q); ok {
		w.track(q, departed)
		w.track(q, arrived)
		return
	}
	for d := range w.busy.All() {
		clear(w.diagonals[d])
		w.requests[d] = 0
	}
	clear(w.busy)
	w.occupied = pairs.AppendBusy(w.occupied[:0], q)
	w.track(q, w.occupied)
}

// track enters the state of queues that may have changed.
func (w *wavefront) track(q *queues.Queues, changed []queues.Pair) {
	for _, p := range changed {
		i, j := int(p.Input), int(p.Output)
		d := wrap(i+j, q.Ports())
		word := &w.diagonals[d][i>>6]
		was, is := int(*word>>(i&63)&1), branchless.Bit(q.Len(i, j) > 0)
		*word ^= uint64(was^is) << (i & 63)
		w.requests[d] += is - was
		w.busy[d>>6] = w.busy[d>>6]&^(1<<(d&63)) | uint64(branchless.Bit(w.requests[d] > 0))<<(d&63)
	}
}

// wrap returns k mod n, for k below 2n.
func wrap(k, n int) int { return branchless.If(k >= n, k-n, k) }
