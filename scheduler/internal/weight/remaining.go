package weight

import (
	"cmp"
	"math"
	"slices"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// A ranking holds the weights of the rule "remaining":
//
//	(remaining cells of the first flow)^−alpha + backlog × length
//
// They span more powers of two than an integer has, so rounding alone would make
// long flows tie. The busy queues are therefore kept in order of exact weight,
// and each integer is raised, where it must be, above the one before.
type ranking struct {
	power *InversePower
	order []rankedQueue // the lightest first
	spare []queues.Pair
}

type rankedQueue struct {
	queues.Pair
	remaining, length int32 // that the weight is of
	weight            float64
}

// rankedTop is the integer for a weight of 1. The other half of the range is room for raising.
const rankedTop = Max / 2

// rank is Update.
func (m *Matrix) rank(q *queues.Queues) [2][]queues.Pair {
	r := m.ranking
	m.queues, m.cleared, m.busy = q, m.cleared[:0], m.busy[:0]
	arrived, _, ok := m.cursor.Advance(q)
	known := len(r.order)
	if !ok || len(arrived) > 0 || m.booked != nil {
		m.rebooked, m.released = m.rebooked[:0], m.released[:0]
		r.spare = pairs.AppendBusy(r.spare[:0], q)
		for _, p := range r.spare {
			if m.At(int(p.Input), int(p.Output)) == 0 {
				r.order = append(r.order, rankedQueue{Pair: p})
			}
		}
	}
	const few = 16
	many := len(r.order) > known+few
	m.reweighRanked(!many)
	if many {
		slices.SortStableFunc(r.order, func(a, b rankedQueue) int { return cmp.Compare(a.weight, b.weight) })
	}
	m.roundRanked()
	return [2][]queues.Pair{m.cleared, m.busy}
}

// reweighRanked brings the exact weights up to date, and drops the empty queues.
// With insert it also restores the order, which is quick if little has changed.
func (m *Matrix) reweighRanked(insert bool) {
	r, q, kept := m.ranking, m.queues, 0
	order := r.order
	for _, e := range order {
		i, j := int(e.Input), int(e.Output)
		remaining, length := int32(q.Remaining(i, j)), int32(q.Len(i, j))
		if m.booked != nil {
			booked := int32(m.booked[i*m.Stride+j])
			remaining, length = max(1, remaining-booked), length-booked
		}
		if length <= 0 {
			m.Values[i*m.Stride+j], m.cleared = 0, append(m.cleared, e.Pair)
			continue
		}
		if remaining != e.remaining || length != e.length {
			e.remaining, e.length = remaining, length
			e.weight = float64(r.power.Of(remaining)) + float64(m.rule.Backlog*float64(length))
		}
		at := kept
		for ; insert && at > 0 && order[at-1].weight > e.weight; at-- {
			order[at] = order[at-1]
		}
		order[at] = e
		kept++
	}
	r.order = order[:kept]
}

// roundRanked makes the integers, and lists in m.busy those that changed.
func (m *Matrix) roundRanked() {
	order := m.ranking.order
	if len(order) == 0 {
		return
	}
	scale := float64(rankedTop)
	if heaviest := order[len(order)-1].weight; heaviest > 1 {
		_, halvings := math.Frexp(heaviest)
		scale = math.Ldexp(scale, -halvings)
	}
	gap, value, before := max(1, min(m.Gap, int32(rankedTop/len(order)))), int32(0), -1.0
	for _, e := range order {
		if e.weight != before {
			value, before = max(int32(e.weight*scale), value+gap), e.weight
		}
		if at := &m.Values[int(e.Input)*m.Stride+int(e.Output)]; *at != value {
			*at, m.busy = value, append(m.busy, e.Pair)
		}
	}
}
