package scheduler_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/matching"
)

// A history is what a test knows of the queues without asking them.
type history struct {
	slot    int64
	cells   [][][]int64   // by input and output: the arrival slots
	arrived []queues.Pair // since the last call
	missed  bool          // a change since the last call has left the logs
}

// erratically calls a scheduler seldom, often and twice in a row, first when
// cells are already queued. It empties the logs at any time, and uses the newest
// matching, an old one, none, or one that the scheduler never gave.
func erratically(t *testing.T, name string, n int, check func(h *history, outputOf []int)) {
	t.Helper()
	s, err := scheduler.New(name, n, 7)
	if err != nil {
		t.Fatal(err)
	}
	q, random, h := queues.New(n, queues.Limits{}), rand.New(rand.NewPCG(7, uint64(n))), &history{}
	for range n {
		h.cells = append(h.cells, make([][]int64, n))
	}
	unread, given := false, [][]queues.Pair{nil}
	slots := 60 + 2400/n
	for slot := range slots {
		var cells []queues.Pair
		for range random.IntN(1 + []int{n, 2 * n, 0, 1, 0}[10*slot/slots%5]) {
			p := pairs.Of(random.IntN(n), random.IntN(1+random.IntN(n)))
			cells, h.cells[p.Input][p.Output] = append(cells, p), append(h.cells[p.Input][p.Output], int64(slot))
		}
		q.Arrive(int64(slot), cells, nil)
		h.slot, h.arrived, unread = int64(slot), append(h.arrived, cells...), unread || len(cells) > 0
		calls := random.IntN(3)
		if slot/16%2 == 1 { // a stretch in which no log is missed
			calls = max(1, calls)
		}
		for ; calls > 0 && slot > 3 && q.Total() > 0; calls-- {
			match, outputOf := s.Schedule(q, nil), slices.Repeat([]int{-1}, n)
			for _, p := range match {
				outputOf[p.Input] = int(p.Output)
			}
			check(h, outputOf)
			given, h.arrived, h.missed, unread = append(given, match), nil, false, false
		}
		if random.IntN(4) > 0 {
			q.Forget()
			h.missed = h.missed || unread
		}
		used := given[max(0, len(given)-1-random.IntN(2)*random.IntN(4))]
		switch random.IntN(8) {
		case 0:
			used = nil
		case 1:
			used = nil
			for i, j := range random.Perm(n) {
				used = append(used, pairs.Of(i, j))
			}
		}
		for _, c := range q.Depart(used, nil) {
			h.cells[c.Input][c.Output], unread = h.cells[c.Input][c.Output][1:], true
		}
	}
}

// see replaces all that a twin knows of the cells, less those in its calendar.
func (t *twin) see(h *history) {
	t.slot = h.slot
	for i := range t.cells {
		copy(t.cells[i], h.cells[i])
	}
	for _, booked := range t.calendar {
		for i, j := range booked {
			if j >= 0 && len(t.cells[i][j]) > 0 {
				t.cells[i][j] = t.cells[i][j][1:]
			}
		}
	}
	t.outputOf, t.inputOf = t.unmatched(), t.unmatched()
}

// recent returns the busy queues that SERENA takes to have had an arrival.
func (h *history) recent(missedBefore bool) []queues.Pair {
	list := slices.Clone(h.arrived)
	if h.missed {
		set := map[queues.Pair]bool{}
		for _, p := range list {
			set[p] = true
		}
		for k := 0; !missedBefore && k < len(h.cells)*len(h.cells); k++ {
			set[pairs.Of(k/len(h.cells), k%len(h.cells))] = true
		}
		list = slices.SortedFunc(maps.Keys(set), func(a, b queues.Pair) int { return int(cmp.Or(a.Input-b.Input, a.Output-b.Output)) })
	}
	return slices.DeleteFunc(list, func(p queues.Pair) bool { return len(h.cells[p.Input][p.Output]) == 0 })
}

func TestErraticallyCalledBaselinesMatchTheirPlainTwins(t *testing.T) {
	window := func(t *twin) { t.swQPS(16, 3) }
	for _, c := range []struct {
		name    string
		rule    func(*twin)
		weighBy string
	}{
		{"islip:iterations=2", (*twin).islip, ""},
		{"pim:iterations=2", (*twin).pim, ""},
		{"ilqf:iterations=2", (*twin).ilqf, ""},
		{"wavefront", (*twin).wavefront, ""},
		{"greedy:weight=sqrt", (*twin).greedy, "sqrt"},
		{"serena", (*twin).serena, ""},
		{"qps:iterations=2", (*twin).qps, ""},
		{"qps:iterations=2,weight=age", (*twin).qps, "age"},
		{"qps-islip:iterations=2", (*twin).qpsISLIP, ""},
		{"qps-serena", (*twin).qpsSerena, ""},
		{"sw-qps", window, ""},
		{"sw-qps:weight=age", window, "age"},
		{"sw-qps:weight=port", window, "port"},
	} {
		for _, n := range []int{1, 5, 66} {
			t.Run(fmt.Sprintf("%s/%d", c.name, n), func(t *testing.T) {
				if c.weighBy == "port" && n > 5 {
					n = 12 // the twin takes N steps for a weight
				}
				plain, missedBefore := newTwin(n, 2, c.weighBy, 7), false
				erratically(t, c.name, n, func(h *history, got []int) {
					plain.see(h)
					plain.news, missedBefore = h.recent(missedBefore), missedBefore || h.missed
					c.rule(plain)
					if plain.calls++; !slices.Equal(got, plain.outputOf) {
						t.Fatalf("slot %d: outputs by input are\n%v, want\n%v", h.slot, got, plain.outputOf)
					}
				})
			})
		}
	}
}

func TestErraticallyCalledSolversFindTheMaximum(t *testing.T) {
	for _, c := range []struct {
		name, weighBy string
		ports         int
	}{
		{"mwm", "", 5}, {"mwm", "", 66}, {"mwm:weight=sqrt", "sqrt", 9}, {"mwm:weight=age", "age", 9}, {"mwm:weight=port", "port", 9},
		{"auction:delta=0.1", "", 9},
		{"minsum:noise=0.19,iterations=20000,early=false,memory=false,merge=false", "", 5},
	} {
		plain := newTwin(c.ports, 1, c.weighBy, 7)
		erratically(t, c.name, c.ports, func(h *history, outputOf []int) {
			plain.see(h)
			weights, got := make([][]float64, c.ports), 0.0
			for i, matched := range outputOf {
				for j := range c.ports {
					weights[i] = append(weights[i], float64(plain.weight(i, j)))
				}
				if matched >= 0 {
					got += weights[i][matched]
				}
			}
			best, err := matching.Solve(t.Context(), weights, matching.Options{})
			if err != nil || got != best.Weight {
				t.Fatalf("%s, %d ports, slot %d: weight %v, want %v; %v", c.name, c.ports, h.slot, got, best.Weight, err)
			}
		})
	}
}

// Without noise or memory, the messages depend on the queues alone.
func TestErraticallyCalledMinSumEqualsANewOne(t *testing.T) {
	for _, name := range []string{"minsum:noise=0,memory=false,merge=false", "minsum-auction:noise=0,merge=false"} {
		for _, n := range []int{5, 66} {
			erratically(t, name, n, func(h *history, got []int) {
				q, want := queues.New(n, queues.Limits{}), slices.Repeat([]int{-1}, n)
				for k := range n * n {
					q.Arrive(0, slices.Repeat([]queues.Pair{pairs.Of(k/n, k%n)}, len(h.cells[k/n][k%n])), nil)
				}
				fresh, err := scheduler.New(name, n, 7)
				if err != nil {
					t.Fatal(err)
				}
				for _, p := range fresh.Schedule(q, nil) {
					want[p.Input] = int(p.Output)
				}
				if !slices.Equal(got, want) {
					t.Fatalf("%s, slot %d: outputs by input are\n%v, want\n%v", name, h.slot, got, want)
				}
			})
		}
	}
}

func TestErraticallyCalledFIFOOffersEachOldestCell(t *testing.T) {
	for _, n := range []int{1, 5, 66} {
		erratically(t, "fifo", n, func(h *history, outputOf []int) {
			for i, row := range h.cells {
				var oldest []int // outputs
				for j, cells := range row {
					switch {
					case len(cells) == 0:
					case oldest == nil || cells[0] < row[oldest[0]][0]:
						oldest = []int{j}
					case cells[0] == row[oldest[0]][0]:
						oldest = append(oldest, j)
					}
				}
				blocked := oldest == nil || slices.ContainsFunc(oldest, func(j int) bool { return slices.Contains(outputOf, j) })
				if j := outputOf[i]; j >= 0 && !slices.Contains(oldest, j) || !blocked {
					t.Fatalf("%d ports, slot %d: input %d has output %d, and its oldest cells are for %v", n, h.slot, i, j, oldest)
				}
			}
		})
	}
}

func TestHeldMWMCarriesItsLoad(t *testing.T) {
	r := newRig(t, "mwm", 8, queues.Limits{})
	var held []queues.Pair
	for slot := range 20_000 {
		if r.offer(0.7); slot%2 == 0 {
			held = r.decide()
		}
		r.move(held)
	}
	if left := r.queues.Total(); left > 200 {
		t.Errorf("%d of about 112,000 cells are still queued", left)
	}
}
