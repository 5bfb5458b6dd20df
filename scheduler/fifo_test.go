package scheduler_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
)

func TestFIFOOffersTheOldestCellOfFlows(t *testing.T) {
	const ports = 4
	for _, order := range []queues.FlowOrder{queues.ShortestFirst, queues.OldestFirst} {
		s, err := scheduler.New("fifo", ports, 1)
		if err != nil {
			t.Fatal(err)
		}
		q, random := queues.NewForFlows(ports, order), rand.New(rand.NewPCG(1, 2))
		for call := range int64(5000) {
			var flows []queues.Flow
			if q.Total() == 0 || random.IntN(5) == 0 {
				flows = append(flows, queues.Flow{Pair: queues.Pair{Output: random.Int32N(ports)}, Cells: 1 + random.IntN(6)})
			}
			q.ArriveFlows(call/2, flows) // two calls in each slot
			oldest := -1
			for j := range ports {
				if q.Len(0, j) > 0 && (oldest < 0 || q.HeadArrival(0, j) < q.HeadArrival(0, oldest)) {
					oldest = j
				}
			}
			match := s.Schedule(q, nil)
			if !slices.Equal(match, []queues.Pair{{Output: int32(oldest)}}) {
				t.Fatalf("order %d, call %d: matched %v, but the oldest cell is for output %d", order, call, match, oldest)
			}
			q.Forget()
			q.Depart(match, nil)
		}
	}
}
