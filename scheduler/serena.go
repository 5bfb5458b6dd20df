package scheduler

import (
	"slices"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/merge"
	"github.com/switchsim/switchsim/scheduler/internal/offer"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

func init() {
	Register(Registration{
		Name:     "serena",
		Summary:  "merges the last matching with one made from the slot's arrivals",
		Citation: "Giaccone, Prabhakar and Shah, IEEE J. Selected Areas in Communications, 2003",
		style:    5,
		Options:  withWeights(rotateOption()),
		New: func(s Setup) Scheduler {
			return &serena{
				weights: s.weights(), random: s.stream(),
				atInput: offer.NewInbox(s.Ports), atOutput: offer.NewInbox(s.Ports), memory: merge.NewFull(s.Ports, s.Bool("rotate")),
			}
		},
	})
}

// serena starts from the queues that have just had an arrival, since those are
// likely to be heavy. Where they share a port, the heaviest stays.
type serena struct {
	weights           *weight.Matrix
	random            rng.Stream
	atInput, atOutput offer.Inbox
	memory            *merge.Full

	cursor queues.Cursor
	// accepted has each queue's count of arrivals at the last call. It is nil
	// until arrivals are first missed.
	accepted []int64
	recent   []queues.Pair // scratch
}

func (s *serena) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	s.weights.Update(q)
	for _, p := range s.arrivals(q) {
		i, j := int(p.Input), int(p.Output)
		if w := s.weights.At(i, j); w > 0 {
			s.atInput.Add(i, offer.New(j, w, &s.random))
		}
	}
	for i, j := range s.atInput.Take() {
		s.atOutput.Add(j, offer.New(i, s.weights.At(i, j), &s.random))
	}
	for j, i := range s.atOutput.Take() {
		match = append(match, pairs.Of(i, j))
	}
	return s.memory.Improve(q, s.weights, match)
}

// arrivals returns the queues that have had an arrival since the last call. The
// first time that it misses some, it must take all that hold cells.
func (s *serena) arrivals(q *queues.Queues) []queues.Pair {
	n := q.Ports()
	arrived, _, ok := s.cursor.Advance(q)
	if !ok {
		if s.accepted == nil {
			s.accepted = make([]int64, n*n)
		}
		s.recent = pairs.AppendBusy(s.recent[:0], q)
		arrived = slices.DeleteFunc(s.recent, func(p queues.Pair) bool {
			return s.accepted[int(p.Input)*n+int(p.Output)] == q.Accepted(int(p.Input), int(p.Output))
		})
	}
	if s.accepted != nil {
		for _, p := range arrived {
			s.accepted[int(p.Input)*n+int(p.Output)] = q.Accepted(int(p.Input), int(p.Output))
		}
	}
	return arrived
}
