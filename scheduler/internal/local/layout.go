package local

import (
	"math"
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// A layout has the weights, bonuses included, in a form that a kernel reads:
// two matrices of 16-bit lanes, or two lists of the busy queues.
type layout struct {
	weights
	inLanes       bool
	rows, columns []int16       // by input and by output
	bids, answers []kernel.Edge // from the inputs and from the outputs, in one order
	firstEdge     []int32       // by input: where its queues start in those
}

// empty is an empty queue in rows and columns.
const empty = math.MinInt16

// lay follows the queues, in whichever form is cheaper for this matching.
func (l *layout) lay(q *queues.Queues) {
	moved, wasInLanes := l.update(q), l.inLanes
	switch l.inLanes = l.lanesAreCheaper(); {
	case !l.inLanes:
		l.listEdges(q)
		return
	case !wasInLanes:
		l.fillLanes(q)
	default:
		if !slices.Equal(moved[0], l.last) {
			l.copyToLanes(moved[0])
		}
		l.copyToLanes(moved[1])
		l.copyToLanes(l.beforeLast)
	}
	for _, p := range l.last {
		l.setLanes(p.Input, p.Output, l.rule.stuck(l.noisy(p.Input, p.Output)))
	}
}

// lanesAreCheaper compares rough costs of a pass, in cycles. It leans to the
// lanes while they are in use, since a return to them must fill them.
func (l *layout) lanesAreCheaper() bool {
	cost := 3 * l.ports * l.ports
	if simd.Vector {
		cost = simd.Cost(l.ports * l.stride / 5)
	}
	if l.inLanes {
		cost -= cost / 4
	}
	return l.rule.Bits <= 16 && cost < 10*l.edges+60
}

func (l *layout) fillLanes(q *queues.Queues) {
	if l.rows == nil {
		l.rows, l.columns = make([]int16, len(l.entries)), make([]int16, len(l.entries))
	}
	for at := range l.rows {
		l.rows[at] = empty
	}
	copy(l.columns, l.rows)
	l.stale = pairs.AppendBusy(l.stale[:0], q)
	l.copyToLanes(l.stale)
}

// copyToLanes writes the weights of some queues, without their bonuses.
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

func (l *layout) listEdges(q *queues.Queues) {
	bids, answers, n := slices.Grow(l.bids[:0], l.edges)[:l.edges], slices.Grow(l.answers[:0], l.edges)[:l.edges], 0
	for i := range bitset.Set(q.BusyInputs()).All() {
		l.firstEdge[i] = int32(n)
		// A second iterator here would not be inlined.
		for w, word := range q.Row(i) {
			for ; word != 0; word &= word - 1 {
				j := w<<6 + bits.TrailingZeros64(word)
				bids[n], answers[n] = edges(i, j, l.at(int32(i), int32(j)))
				n++
			}
		}
	}
	l.bids, l.answers = bids, answers
}

func edges(input, output int, weight int32) (bid, answer kernel.Edge) {
	i, j := uint16(input), uint16(output)
	return kernel.Edge{Sender: i, Receiver: j, Weight: weight}, kernel.Edge{Sender: j, Receiver: i, Weight: weight}
}

// set changes the weight of a busy queue. In the lanes that lasts until the
// queue next moves, or is in the last matching.
func (l *layout) set(input, output, weight int32) {
	if l.inLanes {
		l.setLanes(input, output, weight)
		return
	}
	k := l.firstEdge[input]
	for int32(l.bids[k].Receiver) != output {
		k++
	}
	l.bids[k].Weight, l.answers[k].Weight = weight, weight
}
