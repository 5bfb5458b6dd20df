package switchsim

import (
	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/switchsim/internal/tally"
)

// A window holds the sums over the measured slots of a run, or of several.
type window struct {
	ports         int
	warmup, slots int64
	before        Cells // the engine's counts when it opened

	delays     *tally.ByPort
	delivered  int64
	delaySum   float64
	backlogSum float64
	peak       int64
	effort     effort
	changes    changes
	packets    packetCounts
	flows      flowCounts
	clusters   clusterSigns
	occupancy  *occupancy // nil unless asked for

	// Of the output queues behind a crossbar with speedup.
	outputBacklog float64
	longestOutput int

	// By queue. The counts of accepted and departed cells hold minus their
	// values at the start, until closeWindow adds those at the end.
	accepted, departed []int64
	dropped            []int64   // nil until a cell is dropped
	queueDelay         []float64 // nil without Config.PerQueue
}

// openWindow drops what has been measured so far, and measures from now on.
func (e *engine) openWindow() {
	n := e.config.Ports
	w := &window{ports: n, warmup: e.slot, before: e.cells}
	if old := e.window; old != nil {
		w.delays, w.accepted, w.departed = old.delays, old.accepted, old.departed
		w.delays.Reset()
		clear(w.accepted)
		clear(w.departed)
		e.addQueueCounts(w, -1)
	} else {
		w.delays, w.accepted, w.departed = tally.NewByPort(n), make([]int64, n*n), make([]int64, n*n)
	}
	if e.config.PerQueue {
		w.queueDelay = make([]float64, n*n)
	}
	if e.config.WithOccupancy {
		w.occupancy = newOccupancy(n)
	}
	e.takeChanges()
	e.window = w
}

func (e *engine) closeWindow() *window {
	e.addQueueCounts(e.window, +1)
	e.window.changes = e.takeChanges()
	e.window.slots = e.slot - e.window.warmup
	if f := e.flows; f != nil {
		e.window.flows.arrived, e.window.flows.completed = f.arrived, f.completed
	}
	return e.window
}

func (e *engine) addQueueCounts(w *window, sign int64) {
	for i := range w.ports {
		for j := range w.ports {
			accepted := sign * e.inputs.Accepted(i, j)
			w.accepted[i*w.ports+j] += accepted
			w.departed[i*w.ports+j] += accepted
		}
	}
	e.eachWaiting(func(i, j, cells int, _ int64) { w.departed[i*w.ports+j] -= sign * int64(cells) })
}

// eachWaiting visits the queues that hold cells, with the age of the oldest.
// Under speedup a queue may come twice, the second time with its older cells.
func (e *engine) eachWaiting(visit func(input, output, cells int, age int64)) {
	for _, q := range e.stages() {
		for i := range bitset.Set(q.BusyInputs()).All() {
			for j := range bitset.Set(q.Row(i)).All() {
				visit(i, j, q.Len(i, j), e.slot-q.HeadArrival(i, j))
			}
		}
	}
}

// count takes in a slot's departures and the backlog that they leave.
func (w *window) count(slot int64, left []queues.Cell, backlog int64) {
	w.delaySum += float64(w.delays.Add(slot, left))
	w.delivered += int64(len(left))
	w.backlogSum += float64(backlog)
	w.peak = max(w.peak, backlog)
	if w.queueDelay != nil {
		for _, c := range left {
			w.queueDelay[int(c.Input)*w.ports+int(c.Output)] += float64(slot - c.Arrival)
		}
	}
}

func (w *window) drop(p queues.Pair) {
	if w.dropped == nil {
		w.dropped = make([]int64, len(w.accepted))
	}
	w.dropped[int(p.Input)*w.ports+int(p.Output)]++
}

func (w *window) droppedAt(queue int) int64 {
	if w.dropped == nil {
		return 0
	}
	return w.dropped[queue]
}

// merge adds the closed window of another replication.
func (w *window) merge(other *window) {
	w.warmup += other.warmup
	w.slots += other.slots
	w.delays.Merge(other.delays)
	w.delivered += other.delivered
	w.delaySum += other.delaySum
	w.backlogSum += other.backlogSum
	w.peak = max(w.peak, other.peak)
	w.effort.add(other.effort)
	w.changes.add(other.changes)
	w.packets.merge(&other.packets)
	w.flows.merge(&other.flows)
	w.clusters.merge(other.clusters)
	if w.occupancy != nil {
		w.occupancy.merge(other.occupancy)
	}
	w.outputBacklog += other.outputBacklog
	w.longestOutput = max(w.longestOutput, other.longestOutput)
	w.accepted = addEach(w.accepted, other.accepted)
	w.departed = addEach(w.departed, other.departed)
	w.dropped = addEach(w.dropped, other.dropped)
	w.queueDelay = addEach(w.queueDelay, other.queueDelay)
}

func addEach[T int64 | float64](to, from []T) []T {
	if to == nil {
		return from
	}
	for k, n := range from {
		to[k] += n
	}
	return to
}
