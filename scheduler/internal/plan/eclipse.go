package plan

import (
	"cmp"
	"math/bits"
	"slices"
)

// eclipse takes as each step the matching M and the time a that maximise
//
//	Σ over M of min(a, demand) / (a + cost),
//
// which is the cells moved per unit of time. For one a, that is a matching of
// maximum weight. The best a is an entry of the demand, since between two
// entries the ratio only rises or only falls. Of equals it takes the longest.
type eclipse struct {
	solve  Solver
	demand Demand
	cost   int64

	times   []int64 // the distinct entries above 0, rising
	best    trial
	columns []int32 // of best
	weights [][]float64
}

// A trial is a time, by its place in times, with the most cells that a matching moves in it.
type trial struct {
	at          int
	time, moved int64
}

// NewEclipse returns Eclipse, with its matchings from solve.
func NewEclipse(solve Solver) Rule { return &eclipse{solve: solve} }

func (e *eclipse) Start(d Demand, cost int64) {
	e.demand, e.cost = d, cost
	e.weights = slices.Collect(slices.Chunk(make([]float64, len(d.Cells)), d.Size))
}

func (e *eclipse) Next() (Step, bool) {
	e.times = slices.DeleteFunc(append(e.times[:0], e.demand.Cells...), func(cells int64) bool { return cells == 0 })
	if len(e.times) == 0 {
		return Step{}, false
	}
	slices.Sort(e.times)
	e.times, e.best = slices.Compact(e.times), trial{}
	if longest := e.try(len(e.times) - 1); longest.at > 0 {
		e.search(e.try(0), longest)
	}
	for i, j := range e.columns {
		if j >= 0 {
			e.demand.Row(i)[j] -= min(e.best.time, e.demand.Row(i)[j])
		}
	}
	return Step{e.columns, e.best.time}, true
}

// try solves for one time, and keeps the matching if it is the best so far.
func (e *eclipse) try(at int) trial {
	t := trial{at: at, time: e.times[at]}
	for i, row := range e.weights {
		for j, cells := range e.demand.Row(i) {
			row[j] = float64(min(cells, t.time))
		}
	}
	columns := e.solve(e.weights)
	for i, j := range columns {
		if j >= 0 {
			t.moved += min(t.time, e.demand.Row(i)[j])
		}
	}
	if e.beatsBest(t) {
		e.best, e.columns = t, e.columns[:0]
		for _, j := range columns {
			e.columns = append(e.columns, int32(j))
		}
	}
	return t
}

// beatsBest compares the ratios exactly.
func (e *eclipse) beatsBest(t trial) bool {
	high, low := bits.Mul64(uint64(t.moved), uint64(e.best.time+e.cost))
	bestHigh, bestLow := bits.Mul64(uint64(e.best.moved), uint64(t.time+e.cost))
	return cmp.Or(cmp.Compare(high, bestHigh), cmp.Compare(low, bestLow), cmp.Compare(t.time, e.best.time)) > 0
}

// search finds the best time by branch and bound. It always goes on with the
// gap between two trials that promises most, and ends when none promises more
// than the best.
func (e *eclipse) search(short, long trial) {
	type gap struct {
		short, long trial
		promise     float64
	}
	var gaps []gap
	add := func(short, long trial) {
		if long.at-short.at > 1 {
			gaps = append(gaps, gap{short, long, e.promise(short, long)})
		}
	}
	for add(short, long); len(gaps) > 0; {
		g := slices.MaxFunc(gaps, func(a, b gap) int { return cmp.Or(cmp.Compare(a.promise, b.promise), a.short.at-b.short.at) })
		if best := e.ratio(e.best.moved, e.best.time); g.promise < best || g.promise == best && g.long.time <= e.best.time {
			return
		}
		gaps = slices.DeleteFunc(gaps, func(other gap) bool { return other == g })
		middle := e.try((g.short.at + g.long.at) / 2)
		add(g.short, middle)
		add(middle, g.long)
	}
}

func (e *eclipse) ratio(moved, time int64) float64 { return float64(moved) / float64(time+e.cost) }

// promise bounds the ratio of the times between two trials. The cells moved never
// fall with the time, and never grow faster than in proportion to it. So the bound
// is highest where those two limits meet.
func (e *eclipse) promise(short, long trial) float64 {
	most := func(time int64) float64 {
		high, low := bits.Mul64(uint64(short.moved), uint64(time))
		inProportion, _ := bits.Div64(high, low, uint64(short.time))
		return e.ratio(min(int64(inProportion), long.moved), time)
	}
	between := e.times[short.at+1 : long.at]
	at, _ := slices.BinarySearch(between, int64(float64(short.time)*float64(long.moved)/float64(short.moved)))
	promise := 0.0
	for _, time := range between[max(at-1, 0):min(at+2, len(between))] {
		promise = max(promise, most(time))
	}
	return promise
}
