package local

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// A layout has the weights, bonuses included, in a form that a kernel reads:
// two matrices of 16-bit lanes, or a sparse one.
type layout struct {
	weights
	inLanes       bool
	rows, columns []int16 // by input and by output
	sparse        kernel.SparseBids
	values        []int32 // scratch
}

// empty is an empty queue in rows and columns.
const empty = math.MinInt16

// lay follows the queues, in whichever form is cheaper for this matching.
func (l *layout) lay(q *queues.Queues) {
	moved, wasInLanes := l.update(q), l.inLanes
	if l.inLanes = l.lanesAreCheaper(); l.inLanes != wasInLanes {
		l.clear()
		l.stale = pairs.AppendBusy(l.stale[:0], q)
		l.copy(l.stale, false)
	} else {
		if !slices.Equal(moved[0], l.last) {
			l.copy(moved[0], false)
		}
		l.copy(moved[1], false)
		l.copy(l.beforeLast, false)
	}
	l.copy(l.last, true)
}

// lanesAreCheaper compares rough costs of a pass, in cycles. It leans to the
// form that is in use, since a change must fill the other.
func (l *layout) lanesAreCheaper() bool {
	cost, sparse := 7*l.ports*l.ports+200, 10*l.edges+60
	if simd.Vector {
		cost = simd.Cost(l.ports * l.stride / 5)
	}
	if simd.AVX2 {
		sparse = min(sparse, 3*l.edges+14*l.ports)
	}
	if l.inLanes {
		cost -= cost / 4
	}
	return l.rule.Bits <= 16 && cost < sparse
}

func (l *layout) clear() {
	if !l.inLanes {
		l.sparse.Clear()
		return
	}
	if l.rows == nil {
		l.rows, l.columns = make([]int16, len(l.entries)), make([]int16, len(l.entries))
	}
	for at := range l.rows {
		l.rows[at] = empty
	}
	copy(l.columns, l.rows)
}

// copy writes the weights of some queues, with the bonus for the last matching or with none.
func (l *layout) copy(list []queues.Pair, stuck bool) {
	switch {
	case !l.inLanes:
		l.values = slices.Grow(l.values[:0], len(list))[:len(list)]
		for k, p := range list {
			if l.values[k] = l.noisy(p.Input, p.Output); stuck {
				l.values[k] = l.rule.stuck(l.values[k])
			}
		}
		l.sparse.Set(list, l.values)
	case stuck:
		for _, p := range list {
			l.setLanes(p.Input, p.Output, l.rule.stuck(l.noisy(p.Input, p.Output)))
		}
	default:
		l.copyToLanes(list)
	}
}

func (l *layout) copyToLanes(list []queues.Pair) {
	entries, stride := l.entries, l.stride
	rows, columns := l.rows[:len(entries)], l.columns
	for _, p := range list {
		at := int(p.Input)*stride + int(p.Output)
		weight := lane(entries[at].noisy)
		rows[at], columns[int(p.Output)*stride+int(p.Input)] = weight, weight
	}
}

func (l *layout) setLanes(input, output, weight int32) {
	narrow := lane(weight)
	l.rows[int(input)*l.stride+int(output)], l.columns[int(output)*l.stride+int(input)] = narrow, narrow
}

func lane(weight int32) int16 { return int16(weight) | int16(branchless.Bit(weight == 0))*empty }

// set changes the weight of a busy queue, until it next moves or is in the last matching.
func (l *layout) set(input, output, weight int32) {
	if l.inLanes {
		l.setLanes(input, output, weight)
	} else {
		l.sparse.Reweigh(input, output, weight)
	}
}
