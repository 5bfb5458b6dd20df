package local

import (
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// weights does input.begin for all inputs, and visits only the queues that moved.
type weights struct {
	rule          Rule
	ports, stride int
	table         []int32 // rule.weigh of the low levels
	entries       []entry // by input, then output
	edges         int     // the queues that hold cells

	random []rng.Stream // by input, as before the first matching
	drawn  uint64       // from each since then
	cursor queues.Cursor

	last, beforeLast []queues.Pair // matchings
	lastOf           []int32       // by input

	// While listed is set, busy has every queue whose level is above 0, and maybe others.
	busy, stale []queues.Pair
	listed      bool
}

// An entry is an input's registers for one queue. Both are 0 if it is empty.
type entry struct{ level, noisy int32 }

func newWeights(ports int, rule Rule, seeds rng.Stream) weights {
	w := weights{
		rule: rule, ports: ports, stride: (ports + 31) / 32 * 32, table: make([]int32, 1024),
		random: streams(ports, seeds), lastOf: slices.Repeat([]int32{none}, ports),
	}
	w.entries = make([]entry, ports*w.stride)
	for level := 1; level < len(w.table); level++ {
		w.table[level] = rule.weigh(int32(level))
	}
	return w
}

// noisy returns a queue's weight, or 0 if it is empty.
func (w *weights) noisy(input, output int32) int32 {
	return w.entries[int(input)*w.stride+int(output)].noisy
}

// at returns a queue's weight, with the bonus for the last matching.
func (w *weights) at(input, output int32) int32 {
	weight := w.noisy(input, output)
	stuck := w.rule.stuck(weight)
	if w.lastOf[input] == output {
		weight = stuck
	}
	return weight
}

// update follows the queues, and returns two lists that hold all that moved.
func (w *weights) update(q *queues.Queues) (moved [2][]queues.Pair) {
	arrived, departed, ok := w.cursor.Advance(q)
	if ok && !w.rule.byAge {
		moved, w.listed = [2][]queues.Pair{departed, arrived}, false
	} else {
		moved = w.listAll(q)
	}
	w.reweigh(q, moved[0])
	w.reweigh(q, moved[1])
	w.drawn += uint64(w.ports)
	return moved
}

// listAll returns the queues that held cells and are now empty, and those that hold cells.
func (w *weights) listAll(q *queues.Queues) [2][]queues.Pair {
	if !w.listed {
		w.busy = w.busy[:0]
		for at, e := range w.entries {
			if e.level > 0 {
				w.busy = append(w.busy, pairs.Of(at/w.stride, at%w.stride))
			}
		}
	}
	w.stale = w.stale[:0]
	for _, p := range w.busy {
		if q.Len(int(p.Input), int(p.Output)) == 0 {
			w.stale = append(w.stale, p)
		}
	}
	w.busy, w.listed = pairs.AppendBusy(w.busy[:0], q), true
	return [2][]queues.Pair{w.stale, w.busy}
}

func (w *weights) reweigh(q *queues.Queues, list []queues.Pair) {
	entries, table, edges := w.entries, w.table, w.edges
	for _, p := range list {
		i, j := int(p.Input), int(p.Output)
		level := int32(q.Len(i, j))
		if w.rule.byAge || w.rule.power != nil {
			level = w.rule.level(q, i, j)
		}
		var weight int32
		if uint(level) < uint(len(table)) {
			weight = table[level]
		} else {
			weight = w.rule.weigh(level)
		}
		// An input draws a number for each queue in turn. Skip to this one's.
		draw := (w.random[i] + rng.Stream(w.drawn+uint64(j)+1)*rng.Step).Last()
		noise, _ := bits.Mul64(draw, uint64(w.rule.noise))
		e := &entries[i*w.stride+j]
		edges += branchless.Bit(level > 0) - branchless.Bit(e.level > 0)
		weight += branchless.If(level > 0, int32(noise), 0)
		*e = entry{level, branchless.If(level != e.level, weight, e.noisy)}
	}
	w.edges = edges
}

// remember moves the bonus to a new matching.
func (w *weights) remember(match []queues.Pair) {
	for _, p := range w.last {
		w.lastOf[p.Input] = none
	}
	for _, p := range match {
		w.lastOf[p.Input] = p.Output
	}
	w.last, w.beforeLast = w.beforeLast[:0], w.last
	w.last = append(w.last, match...)
}
