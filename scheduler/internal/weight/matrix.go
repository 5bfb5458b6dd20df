package weight

import (
	"fmt"
	"math"

	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// Max bounds every weight, so that prices and messages, which are sums of a
// few weights, fit 32 bits. No queue is longer than this.
const Max = queues.MaxCells

// A Matrix holds the weight of every queue as an integer from 1 to Max, or 0
// if it is empty.
type Matrix struct {
	Values []int32 // by input, then output
	Stride int     // the port count, rounded up for the vector kernels
	Unit   int     // the integer that stands for a weight of 1
	// Gap is the least by which Rule.OfFlows parts unequal weights, so that noise below it keeps their order.
	Gap int32

	rule  Rule
	table []int32 // by length, for short queues; nil if more than length matters
	// scaledDown is set while the heaviest weight times Unit would pass Max,
	// and all are divided by a power of two.
	scaledDown bool

	queues *queues.Queues // those of the last update
	cursor queues.Cursor
	// While listed is set, busy has every queue that has a weight, and maybe others.
	busy    []queues.Pair
	listed  bool
	cleared []queues.Pair // scratch
	ports   portBacklogs
	bookings
	ranking *ranking // nil unless Rule.OfFlows
}

// New returns the weights of an empty switch. The unit is a power of two.
func New(ports int, rule Rule, unit int) *Matrix {
	m := &Matrix{Stride: (ports + 31) / 32 * 32, Unit: unit, rule: rule}
	m.Values = make([]int32, ports*m.Stride)
	if rule.OfFlows {
		m.ranking = &ranking{power: NewInversePower(rule.Alpha)}
		return m
	}
	if rule.OfLength == nil {
		m.ports.atInput, m.ports.forOutput = make([]int, ports), make([]int, ports)
		return m
	}
	m.rule.OfQueue = func(q Queue) float64 { return rule.OfLength(float64(q.Len()), rule.Alpha) }
	m.table = []int32{0}
	for n := 1.0; n < 4096; n++ {
		weight := rule.OfLength(n, rule.Alpha) * float64(unit)
		if weight > Max {
			break
		}
		m.table = append(m.table, round(weight))
	}
	return m
}

// round takes a weight from 0 to Max to the nearest positive integer.
func round(weight float64) int32 { return max(1, int32(float64(weight)+0.5)) }

// At returns the weight of a queue.
func (m *Matrix) At(input, output int) int32 { return m.Values[input*m.Stride+output] }

// IsLength reports whether each integer is its queue's length.
func (m *Matrix) IsLength() bool { return m.rule.linear && m.Unit == 1 }

// Local reports whether each input could have worked out its weights alone.
func (m *Matrix) Local() bool { return m.rule.Local && !m.scaledDown }

// DropEmpty removes the pairs whose queues are empty.
func (m *Matrix) DropEmpty(list []queues.Pair) []queues.Pair {
	values, stride, kept := m.Values, int32(m.Stride), 0
	for _, p := range list {
		list[kept] = p
		kept += branchless.Above(values[p.Input*stride+p.Output], 0)
	}
	return list[:kept]
}

// Update brings the weights up to date, whatever has happened to the queues
// since it last ran. It returns two lists that hold every queue whose weight
// may have changed. It panics if the rule gives a number that is no weight.
func (m *Matrix) Update(q *queues.Queues) [2][]queues.Pair {
	if m.ranking != nil {
		return m.rank(q)
	}
	arrived, departed, ok := m.cursor.Advance(q)
	if m.queues = q; m.booked != nil {
		departed = m.withBookings(departed)
	}
	switch {
	case !ok:
		departed, m.strayed = m.clearAll(), m.booked != nil
	case m.follow(departed, arrived):
		if m.listed { // until clearAll would be no slower without the list
			m.busy = append(append(m.busy, arrived...), departed...) // an ended booking adds weight too
			m.listed = len(m.busy) < len(m.Values)/4
		}
		return [2][]queues.Pair{departed, arrived}
	default:
		for _, p := range departed {
			m.Values[int(p.Input)*m.Stride+int(p.Output)] = 0
		}
	}
	m.weighAll()
	return [2][]queues.Pair{departed, m.busy}
}

// follow weighs only the queues that moved, and reports whether that was enough.
func (m *Matrix) follow(departed, arrived []queues.Pair) bool {
	switch {
	case m.table == nil || m.scaledDown:
		return false
	case m.rule.linear && !m.strayed && int64(m.queues.Total())*int64(m.Unit) <= Max:
		m.add(departed, -int32(m.Unit))
		m.add(arrived, int32(m.Unit))
		return true
	}
	return m.reweigh(departed) && m.reweigh(arrived)
}

func (m *Matrix) add(list []queues.Pair, weight int32) {
	values, stride := m.Values, uint32(m.Stride)
	for _, p := range list {
		values[uint32(p.Input)*stride+uint32(p.Output)] += weight
	}
}

// reweigh reports false if a weight does not fit.
func (m *Matrix) reweigh(list []queues.Pair) bool {
	for rest := m.lookUp(list); len(rest) > 0; rest = m.lookUp(rest[1:]) {
		i, j := int(rest[0].Input), int(rest[0].Output)
		weight := m.rule.OfQueue(Queue{m, i, j}) * float64(m.Unit)
		if weight > Max {
			return false
		}
		m.Values[i*m.Stride+j] = round(weight)
	}
	return true
}

// lookUp weighs queues until one is too long for the table, and returns the rest.
func (m *Matrix) lookUp(list []queues.Pair) []queues.Pair {
	q, values, stride, table, booked := m.queues, m.Values, m.Stride, m.table, m.booked
	for k, p := range list {
		at, n := int(p.Input)*stride+int(p.Output), q.Len(int(p.Input), int(p.Output))
		if at < len(booked) {
			n -= int(booked[at])
			n &^= n >> 63 // max(0, n) would branch
		}
		if uint(n) >= uint(len(table)) {
			return list[k:]
		}
		values[at] = table[n]
	}
	return nil
}

// clearAll sets every weight to 0, and returns the queues that had one and are
// now empty. It searches the matrix only the first time, or after so many
// changes that they pay for it.
func (m *Matrix) clearAll() []queues.Pair {
	if !m.listed {
		m.busy = m.busy[:0]
		for at, weight := range m.Values {
			if weight != 0 {
				m.busy = append(m.busy, pairs.Of(at/m.Stride, at%m.Stride))
			}
		}
	}
	m.cleared = m.cleared[:0]
	for _, p := range m.busy {
		i, j := int(p.Input), int(p.Output)
		if m.Values[i*m.Stride+j] = 0; m.length(i, j) == 0 {
			m.cleared = append(m.cleared, p)
		}
	}
	return m.cleared
}

// weighAll weighs every queue that holds cells which are not booked.
func (m *Matrix) weighAll() {
	m.busy, m.listed, m.ports.current = pairs.AppendBusy(m.busy[:0], m.queues), true, false
	if m.booked != nil {
		m.busy = m.dropBooked(m.busy)
	}
	unit := float64(m.Unit)
	excess := m.fill(unit) / Max * unit
	if m.scaledDown = excess > 1; m.scaledDown {
		_, halvings := math.Frexp(excess)
		m.fill(math.Ldexp(unit, -halvings))
	}
}

// fill weighs the busy queues, and returns the heaviest as the rule gave it.
func (m *Matrix) fill(unit float64) (heaviest float64) {
	for _, p := range m.busy {
		i, j := int(p.Input), int(p.Output)
		weight := m.rule.OfQueue(Queue{m, i, j})
		if !(weight >= 0 && weight <= heaviest) {
			m.check(weight, p)
			heaviest = weight
		}
		if weight *= unit; weight > Max {
			weight = Max
		}
		m.Values[i*m.Stride+j] = round(weight)
	}
	return heaviest
}

func (m *Matrix) check(weight float64, p queues.Pair) {
	if weight < 0 || math.IsNaN(weight) || math.IsInf(weight, 0) {
		panic(fmt.Errorf("weight=%s gave %v for the queue from input %d to output %d, and a weight must be finite and not negative",
			m.rule.Name, weight, p.Input, p.Output))
	}
}
