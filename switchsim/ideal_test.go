package switchsim

import (
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/queues"
)

// Every cell is for one output, so the forced backlog is one recursion over the
// batches. Some have more cells than the switch has queues, and some fewer.
func TestTheIdealIsTheSameWhetherItCountsOrReads(t *testing.T) {
	const ports, longest = 3, 16
	random, source := rand.New(rand.NewPCG(1, 1)), &script{}
	cellsBefore := []int{0}
	for slot := range 400 {
		cells := make([]queues.Pair, random.IntN(3+slot/50%2))
		for k := range cells {
			cells[k] = queues.Pair{Input: random.Int32N(ports), Output: 1}
		}
		source.rest, cellsBefore = append(source.rest, arrivals{slot: int64(slot), cells: cells}), append(cellsBefore, cellsBefore[slot]+len(cells))
	}
	config, _ := Config{Scheduler: "islip", Ports: ports, Slots: 400}.Normalised()
	observed := 0
	e, err := newEngine(config, source, Observer{Arrivals: func(_ int64, cells []queues.Pair) error {
		observed += len(cells)
		return nil
	}}, maxRunBacklog)
	if err != nil {
		t.Fatal(err)
	}
	r, ways := newRun(e, nil), map[bool]int{}
	for start, want := 0, 0; start < 400-longest; {
		end := start + random.IntN(longest)
		if err := r.reach(t.Context(), int64(end)); err != nil {
			t.Fatal(err)
		}
		want = max(0, want+cellsBefore[end]-cellsBefore[start]-(end-start))
		if got := r.ideal.backlog(); got != float64(want) || observed != cellsBefore[end] {
			t.Fatalf("slot %d: a backlog of %g after %d cells, want %d after %d", end, got, observed, want, cellsBefore[end])
		}
		ways[r.ideal.counting]++
		start = end
	}
	if len(ways) != 2 {
		t.Errorf("the batches, by whether they were counted: %v", ways)
	}
}

func TestTheIdealLeavesOutTheCellsThatWereDropped(t *testing.T) {
	config, _ := Config{Scheduler: "islip", Ports: 9, Slots: 1, Buffer: 2}.Normalised()
	e, err := newEngine(config, &script{rest: []arrivals{{slot: 0, cells: make([]queues.Pair, 5)}}}, Observer{}, maxRunBacklog)
	if err != nil {
		t.Fatal(err)
	}
	r := newRun(e, nil)
	if err := r.reach(t.Context(), 1); err != nil || r.ideal.backlog() != 1 {
		t.Errorf("two cells were accepted and one could leave, and the backlog is %g; %v", r.ideal.backlog(), err)
	}
}
