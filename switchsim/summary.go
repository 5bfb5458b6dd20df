package switchsim

import (
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/switchsim/internal/tally"
)

// summarise turns sums into figures. The sums may cover several replications;
// what describes the end of a run comes from e, the last of them.
func summarise(e *engine, w *window, cells Cells, verdict Verdict) Result {
	r := Result{
		Options: e.config.options(), Verdict: verdict, Cells: cells,
		WarmupSlots: w.warmup, MeasuredSlots: w.slots,
		Backlog:     Backlog{Mean: ratio(w.backlogSum, w.slots), Peak: w.peak},
		PacketsLost: w.packets.lost,
	}
	r.addTraffic(w)
	r.addEffort(e, w.effort)
	r.addReconfigurations(e, w)
	all := w.delays.Overall()
	if verdict != Unstable {
		r.Delay, r.Tail = summariseDelay(all), tail(all)
		r.PacketDelay = summariseDelay(&w.packets.delays)
		for k := range w.ports {
			r.Inputs[k].Delay = summariseDelay(w.delays.Input(k))
			r.Outputs[k].Delay = summariseDelay(w.delays.Output(k))
		}
	}
	if e.flows != nil {
		r.addFlows(&w.flows)
	}
	if w.occupancy != nil && verdict != Unstable {
		r.Occupancy = w.occupancy.summary(w.slots)
	}
	r.addWaiting(e, w, all.Summary().P999)
	r.warnOfOutputQueues(e.config, w.longestOutput)
	if e.config.PerQueue {
		r.addQueues(e, w)
	}
	if e.config.Series {
		r.Series = e.series.samples(e.slot)
	}
	return r
}

func ratio[T int64 | float64](sum T, count int64) float64 {
	if count == 0 {
		return 0
	}
	return float64(sum) / float64(count)
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// addTraffic fills in what was offered and delivered, and how fairly.
func (r *Result) addTraffic(w *window) {
	r.Inputs, r.Outputs = make([]Port, w.ports), make([]Port, w.ports)
	var offered, dropped, used int64
	var shares, squares float64
	for at, accepted := range w.accepted {
		arrived, departed := accepted+w.droppedAt(at), w.departed[at]
		if arrived == 0 && departed == 0 {
			continue
		}
		offered += arrived
		dropped += w.droppedAt(at)
		for _, p := range []*Port{&r.Inputs[at/w.ports], &r.Outputs[at%w.ports]} {
			p.Offered += float64(arrived)
			p.Throughput += float64(departed)
		}
		share := ratio(departed, max(arrived, departed))
		shares += share
		squares += float64(share * share)
		used++
	}
	for _, ports := range [][]Port{r.Inputs, r.Outputs} {
		for k, p := range ports {
			ports[k] = Port{Offered: ratio(p.Offered, w.slots), Throughput: ratio(p.Throughput, w.slots)}
		}
	}
	r.Offered = ratio(offered, w.slots) / float64(w.ports)
	r.Throughput = ratio(w.delivered, w.slots) / float64(w.ports)
	r.OfferedCells, r.LossRate = offered, ratio(dropped, offered)
	r.Fairness = 1
	if squares > 0 {
		r.Fairness = min(1, shares*shares/squares/float64(used))
	}
}

func (r *Result) addEffort(e *engine, sums effort) {
	if sums.matchings == 0 {
		return
	}
	r.MatchingSize = ratio(sums.moved, sums.matchings)
	if e.crossbar.iterative != nil {
		r.Iterations = &Iterations{
			Mean: ratio(sums.iterations, sums.matchings), Max: sums.maxIterations,
			RawMatching: ratio(sums.rawMatching, sums.matchings),
		}
	}
	if sums.exchanges > 0 && sums.central == 0 {
		r.Exchanges = &Exchanges{Mean: ratio(sums.exchanges, sums.matchings), Max: sums.maxExchanges, Bits: sums.bits}
	}
	if e.config.Audit {
		r.MaxWeight = &MaxWeight{Reached: ratio(sums.heaviest, sums.matchings), MeanShare: ratio(sums.weightShare, sums.matchings)}
	}
}

// addWaiting finds the oldest cell left, and warns of starved queues: those
// whose head cell has waited ten times as long as all but a thousandth of the
// delivered cells did, or which sent nothing although it waited half the run.
func (r *Result) addWaiting(e *engine, w *window, p999 int64) {
	const leastAge = 1000
	starved := 0
	e.eachWaiting(func(i, j, _ int, age int64) {
		if r.Backlog.Oldest == nil || age > r.Backlog.Oldest.Age {
			r.Backlog.Oldest = &Waiting{Input: i, Output: j, Age: age}
		}
		if age >= leastAge && (age > 10*p999 || w.departed[i*w.ports+j] == 0 && age > e.slot/2) {
			starved++
		}
	})
	if old := r.Backlog.Oldest; starved > 0 {
		r.warn("starved queues: %d; the oldest cell, at input %d for output %d, had waited %d slots at the end, and no delay figure counts it",
			starved, old.Input, old.Output, old.Age)
	}
}

func (r *Result) addQueues(e *engine, w *window) {
	queued, ages := make([]int64, len(w.accepted)), make([]int64, len(w.accepted))
	e.eachWaiting(func(i, j, cells int, age int64) {
		queued[i*w.ports+j] += int64(cells)
		ages[i*w.ports+j] = age
	})
	seen := func(at int) bool { return w.accepted[at]+w.droppedAt(at)+w.departed[at]+queued[at] > 0 }
	count := 0
	for at := range w.accepted {
		if seen(at) {
			count++
		}
	}
	r.Queues = slices.Grow(r.Queues, count) // there may be a million
	for at, accepted := range w.accepted {
		q := Queue{
			Input: at / w.ports, Output: at % w.ports,
			Arrived: accepted + w.droppedAt(at), Departed: w.departed[at], Dropped: w.droppedAt(at),
			Queued: queued[at], OldestAge: ages[at],
		}
		if q.Departed > 0 && r.Verdict != Unstable {
			q.MeanDelay = new(ratio(w.queueDelay[at], q.Departed))
		}
		if seen(at) {
			r.Queues = append(r.Queues, q)
		}
	}
}

func summariseDelay(h *tally.Histogram) *Delay {
	s := h.Summary()
	if s.Count == 0 {
		return nil
	}
	return &Delay{Mean: s.Mean, P50: s.P50, P90: s.P90, P99: s.P99, P999: s.P999, Max: s.Max}
}

// tail returns points of the delay distribution's tail: each short delay, and
// then about six to an octave.
func tail(h *tally.Histogram) []TailPoint {
	var points []TailPoint
	total := h.Summary().Count
	longer, next := total, int64(0)
	for delay, count := range h.All() {
		if longer -= count; longer > 0 && delay >= next {
			points = append(points, TailPoint{Delay: delay, Share: ratio(longer, total)})
			next = delay + 1 + delay/8
		}
	}
	return points
}
