package queues_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
)

// plainFlows is the queues as slices of flows in order of arrival.
type plainFlows map[queues.Pair][]queues.QueuedFlow

func (p plainFlows) first(pair queues.Pair, order queues.FlowOrder) int {
	if order == queues.OldestFirst {
		return 0
	}
	return slices.Index(p[pair], slices.MinFunc(p[pair], func(a, b queues.QueuedFlow) int { return cmp.Compare(a.Remaining, b.Remaining) }))
}

func (p plainFlows) cells() (cells plain, flows int) {
	cells = plain{}
	for pair, list := range p {
		cells[pair], flows = nil, flows+len(list)
		for _, f := range list {
			cells[pair] = append(cells[pair], slices.Repeat([]int64{f.Arrival}, f.Remaining)...)
		}
	}
	return cells, flows
}

func TestFlowsMatchPlainSlices(t *testing.T) {
	for _, n := range []int{1, 3, 130} {
		for _, order := range []queues.FlowOrder{queues.ShortestFirst, queues.OldestFirst} {
			random := rand.New(rand.NewPCG(2, uint64(n)))
			ports := []int32{0, int32(n / 2), int32(n - 1)}
			pair := func() queues.Pair { return queues.Pair{Input: ports[random.IntN(3)], Output: ports[random.IntN(3)]} }
			q, want, serial := queues.NewForFlows(n, order), plainFlows{}, int64(0)
			var joined []queues.Pair
			for slot := range int64(900) {
				var flows []queues.Flow
				for range random.IntN([]int{6, 1, 2}[slot/100%3]) {
					f := queues.Flow{Pair: pair(), Cells: 1 + random.IntN(6)}
					flows, joined = append(flows, f), append(joined, slices.Repeat([]queues.Pair{f.Pair}, f.Cells)...)
					want[f.Pair] = append(want[f.Pair], queues.QueuedFlow{Flow: f, Arrival: slot, Serial: serial, Remaining: f.Cells})
					serial++
				}
				if !q.ArriveFlows(slot, flows) || slot%3 > 0 && !slices.Equal(q.Arrived(), joined) {
					t.Fatalf("slot %d: %v arrived, want %v", slot, q.Arrived(), joined)
				}
				if slot%4 == 0 {
					q.Forget()
					joined = nil
				}
				var served []queues.Pair
				var left []queues.Cell
				var finished []queues.QueuedFlow
				for range random.IntN(10) {
					p := pair()
					if served = append(served, p); len(want[p]) == 0 {
						continue
					}
					k := want.first(p, order)
					f := &want[p][k]
					left = append(left, queues.Cell{Pair: p, Arrival: f.Arrival})
					if f.Remaining--; f.Remaining == 0 {
						finished = append(finished, *f)
						want[p] = slices.Delete(want[p], k, k+1)
					}
				}
				if got := q.Depart(served, nil); !slices.Equal(got, left) || !slices.Equal(q.Finished(), finished) {
					t.Fatalf("slot %d: %v left and %v finished, want %v and %v", slot, got, q.Finished(), left, finished)
				}
				compareFlows(t, q, want, order)
			}
		}
	}
}

func compareFlows(t *testing.T, q *queues.Queues, want plainFlows, order queues.FlowOrder) {
	t.Helper()
	cells, flows := want.cells()
	if compare(t, q, cells); q.Flows() != flows {
		t.Fatalf("%d flows are queued, want %d", q.Flows(), flows)
	}
	for p, list := range want {
		var first queues.QueuedFlow
		i, j := int(p.Input), int(p.Output)
		if len(list) > 0 {
			first = list[want.first(p, order)]
		}
		if q.Remaining(i, j) != first.Remaining || len(list) > 0 && q.FirstFlow(i, j) != first {
			t.Fatalf("the first flow of queue %v is not %v", p, first)
		}
	}
}

func TestAPortTakesFlowsUpToItsLimit(t *testing.T) {
	flow := func(input, output int32, cells int) queues.Flow {
		return queues.Flow{Pair: queues.Pair{Input: input, Output: output}, Cells: cells}
	}
	q := queues.NewForFlows(3, queues.ShortestFirst)
	if !q.ArriveFlows(0, []queues.Flow{flow(0, 0, queues.MaxPortCells-1), flow(1, 1, queues.MaxPortCells)}) {
		t.Fatal("flows that fit were refused")
	}
	for _, flows := range [][]queues.Flow{{flow(0, 2, 2)}, {flow(2, 0, 1), flow(2, 0, 1)}, {flow(2, 2, 1), flow(2, 1, 1)}} {
		if q.ArriveFlows(1, flows) || q.Flows() != 2 || q.InputLen(2) != 0 || q.OutputLen(0) != queues.MaxPortCells-1 {
			t.Errorf("%v were not refused whole", flows)
		}
	}
}

func TestACursorListsFlowsWhileTheirCellsAreFew(t *testing.T) {
	q, a, b := queues.NewForFlows(2, queues.ShortestFirst), queues.Pair{Output: 1}, queues.Pair{Input: 1}
	var cursor queues.Cursor
	for slot, c := range []struct {
		flows  []queues.Flow
		listed bool
	}{
		{[]queues.Flow{{Pair: a, Cells: 4}}, true},
		{[]queues.Flow{{Pair: a, Cells: 2}, {Pair: b, Cells: 3}}, false},
		{[]queues.Flow{{Pair: a, Cells: 2}, {Pair: b, Cells: 2}, {Pair: a, Cells: 1}}, true},
		{[]queues.Flow{{Pair: a, Cells: 1 << 30}, {Pair: b, Cells: 2}}, false},
		{[]queues.Flow{{Pair: b, Cells: 3}}, true},
	} {
		q.ArriveFlows(int64(slot), c.flows)
		var want []queues.Pair
		if c.listed {
			want = queues.AppendCells(nil, c.flows)
		}
		if arrived, _, ok := cursor.Advance(q); ok != c.listed || !slices.Equal(arrived, want) {
			t.Errorf("after %v the cursor gives %v, %v", c.flows, arrived, ok)
		}
		q.Forget()
	}
}

func TestACursorSaysThatAFlowCame(t *testing.T) {
	q, p := queues.NewForFlows(2, queues.ShortestFirst), queues.Pair{Output: 1}
	var cursor queues.Cursor
	for slot, cells := range []int{1, 5, 1} {
		q.ArriveFlows(int64(slot), []queues.Flow{{Pair: p, Cells: cells}})
		if arrived, _, ok := cursor.Advance(q); ok != (cells == 1) || ok && !slices.Equal(arrived, []queues.Pair{p}) {
			t.Errorf("after a flow of %d the cursor gives %v, %v", cells, arrived, ok)
		}
	}
}
