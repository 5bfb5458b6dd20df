package trace

import (
	"io"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
)

// A flowSource puts each flow straight into its queue, whole.
type flowSource struct {
	arrivals
	batch []queues.Flow
	pairs []queues.Pair
}

func (s *flowSource) NextFlows() (int64, []queues.Flow, error) {
	if s.ended {
		return 0, nil, io.EOF
	}
	slot := s.due
	for s.batch = s.batch[:0]; !s.ended && s.due == slot; {
		if int64(len(s.batch)) == maxWaiting {
			return 0, nil, usage.Errorf("slot %d has more than the limit of %d flows", slot, maxWaiting)
		}
		s.batch = append(s.batch, queues.Flow{Pair: s.queue, Cells: int(s.cells)})
		if err := s.advance(); err != nil {
			return 0, nil, err
		}
	}
	return slot, s.batch, nil
}

func (s *flowSource) Next() (int64, []queues.Pair, error) {
	slot, flows, err := s.NextFlows()
	s.pairs = queues.AppendCells(s.pairs[:0], flows)
	return slot, s.pairs, err
}
