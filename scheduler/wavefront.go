package scheduler

import (
	"github.com/switchsim/switchsim/internal/bitset"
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
	free      pairs.FreePorts

	requests      []int         // by diagonal: the size of its set
	busy, waiting bitset.Set    // diagonals with a request; those that the sweep has yet to reach
	occupied      []queues.Pair // scratch
}

func newWavefront(ports int) *wavefront {
	w := &wavefront{free: pairs.NewFreePorts(ports), requests: make([]int, ports), busy: bitset.New(ports), waiting: bitset.New(ports)}
	for range ports {
		w.diagonals = append(w.diagonals, bitset.New(ports))
	}
	return w
}

func (w *wavefront) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	w.follow(q)
	w.free.Reset(q)
	copy(w.waiting, w.busy)
	n, most := q.Ports(), min(w.free.Inputs.Count(), w.free.Outputs.Count())
	for d := w.first; len(match) < most; {
		if d = bitset.NextInBoth(w.waiting, w.waiting, d); d < 0 {
			break
		}
		w.waiting.Remove(d)
		for i := range bitset.Both(w.diagonals[d], w.free.Inputs) {
			if j := wrap(d+n-i, n); w.free.Outputs.Has(j) {
				match = w.free.Join(match, i, j)
			}
		}
	}
	w.first = wrap(w.first+1, n)
	return match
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
		switch was, is := w.diagonals[d].Has(i), q.Len(i, j) > 0; {
		case is && !was:
			w.diagonals[d].Add(i)
			w.busy.Add(d)
			w.requests[d]++
		case was && !is:
			w.diagonals[d].Remove(i)
			if w.requests[d]--; w.requests[d] == 0 {
				w.busy.Remove(d)
			}
		}
	}
}

// wrap returns k mod n, for k below 2n.
func wrap(k, n int) int {
	if k >= n {
		k -= n
	}
	return k
}
