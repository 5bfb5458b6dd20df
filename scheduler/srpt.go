package scheduler

import (
	"cmp"
	"slices"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

func init() {
	Register(Registration{
		Name:     "srpt",
		Summary:  "shortest remaining flow first: takes each flow whose ports are free; without flows, oldest cell first",
		Citation: "Alizadeh et al., pFabric, SIGCOMM 2013",
		style:    24,
		New:      func(s Setup) Scheduler { return &srpt{random: s.stream(), free: pairs.NewFreePorts(s.Ports)} },
	})
}

// srpt goes through the first flows of the queues by their remaining cells, the
// earlier among equals, and takes each whose ports are both free.
//
// Service only moves the flows that it took further ahead, so the matching
// stands until a flow joins or finishes.
type srpt struct {
	random rng.Stream
	cursor queues.Cursor
	last   []queues.Pair // the matching
	flows  int           // that were queued then

	// Scratch.
	free  pairs.FreePorts
	busy  []queues.Pair
	order []contender
}

type contender struct {
	queues.Pair
	remaining int32
	lot       uint32 // for cells, which have no serial
	earliness int64
}

func (s *srpt) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	arrived, departed, ok := s.cursor.Advance(q)
	if !ok || len(arrived) > 0 || q.Flows() == 0 || q.Flows() != s.flows || !slices.Equal(departed, s.last) {
		s.choose(q)
	}
	return append(match, s.last...)
}

func (s *srpt) choose(q *queues.Queues) {
	salt := uint32(s.random.Uint64())
	s.busy, s.order, s.flows = pairs.AppendBusy(s.busy[:0], q), s.order[:0], q.Flows()
	for _, p := range s.busy {
		i, j := int(p.Input), int(p.Output)
		f := q.FirstFlow(i, j)
		// Both rise with time, so their sum orders flows as the serial does, and cells by their slots.
		s.order = append(s.order, contender{p, int32(f.Remaining), queueLot(i, j, salt), f.Arrival + f.Serial})
	}
	slices.SortFunc(s.order, func(a, b contender) int {
		if a.remaining != b.remaining {
			return int(a.remaining - b.remaining)
		}
		return cmp.Or(cmp.Compare(a.earliness, b.earliness), cmp.Compare(a.lot, b.lot))
	})
	s.free.Reset(q)
	s.last = s.last[:0]
	for _, c := range s.order {
		if i, j := int(c.Input), int(c.Output); s.free.Inputs.Has(i) && s.free.Outputs.Has(j) {
			s.last = s.free.Join(s.last, i, j)
		}
	}
}
