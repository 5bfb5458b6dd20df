package local

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// A Matcher gives the matchings of the nodes in nodes.go. It stores no
// message: all that a port sends follows from the top two that it received.
type Matcher struct {
	layout
	gains      *kernel.Tops // of the inputs
	remembered *kernel.Tops // the outputs' prices in the last round
	stepPrices *kernel.Tops // and in the last step

	free    pairs.FreePorts
	wasBusy bitset.Set // the outputs, in the last matching

	first int // the port that wins ties

	// Scratch.
	inputs, outputs []int32       // the free ones
	bids, answers   []kernel.Edge // of a later step: from the inputs, and from the outputs

	// By input.
	grants         kernel.Grants
	choice, before []int32    // the output that it chose, or none, and its choice before that
	changed        bitset.Set // where those differ
}

// NewMatcher returns the scheduler of an empty switch.
func NewMatcher(ports int, rule Rule, seeds rng.Stream) *Matcher {
	m := &Matcher{
		layout: layout{weights: newWeights(ports, rule, seeds), sparse: kernel.NewSparseBids(ports, rule.heaviest)},
		free:   pairs.NewFreePorts(ports), wasBusy: bitset.New(ports),
		changed: bitset.New(ports),
	}
	m.gains, m.remembered, m.stepPrices = kernel.NewTops(m.stride), kernel.NewTops(m.stride), kernel.NewTops(m.stride)
	m.choice, m.before = slices.Repeat([]int32{none}, m.stride), make([]int32, m.stride)
	return m
}

// Schedule appends a matching to match, which is empty.
func (m *Matcher) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	m.begin(q)
	for range m.rule.Rounds {
		m.round(m.remembered)
		m.hold()
	}
	m.round(m.stepPrices)
	match = m.join(match)
	for step, told := 1, 0; step < m.rule.Steps && m.listFreeEdges(q); step++ {
		m.laterStep(match[told:])
		told, match = len(match), m.join(match)
	}
	m.remember(match)
	return match
}

func (m *Matcher) begin(q *queues.Queues) {
	if m.first++; m.first == m.ports {
		m.first = 0
	}
	m.free.Reset(q)
	if m.lay(q); !m.inLanes {
		m.listFreePorts()
		m.sparse.Arrange(m.inputs, m.outputs, m.first)
	}
	for w, busy := range m.free.Outputs {
		m.wasBusy[w] = busy &^ m.wasBusy[w]
	}
	for j := range m.wasBusy.All() { // an output that had no bids sent prices of 0
		m.remembered.Best[j], m.remembered.Second[j] = 0, 0
	}
	copy(m.wasBusy, m.free.Outputs)
}

func (m *Matcher) listFreePorts() {
	m.inputs, m.outputs = m.free.Inputs.Append(m.inputs[:0]), m.free.Outputs.Append(m.outputs[:0])
}

// round is a round or the first step. It leaves the outputs' prices, and takes
// the bonus from the queues that are no longer chosen.
func (m *Matcher) round(prices *kernel.Tops) {
	clear(m.changed)
	if m.inLanes {
		kernel.PassFrom(m.columns, m.ports, 0, m.remembered, m.gains, 0)
		kernel.PassFrom(m.rows, m.ports, m.first, m.gains, prices, empty)
		copy(m.before, m.choice)
		kernel.TakeGrants(m.columns, m.ports, m.first, prices, m.choice)
		kernel.Differ(m.choice, m.before, m.changed)
	} else {
		m.sparse.Round(m.remembered, m.gains, prices)
		m.takeGrants(prices)
	}
	for i := range m.changed.All() {
		if j := m.before[i]; j != none {
			m.set(int32(i), j, m.at(int32(i), j))
		}
	}
}

// takeGrants lets the listed inputs choose among the grants of the listed outputs.
func (m *Matcher) takeGrants(bids *kernel.Tops) {
	m.grants.Give(m.outputs, m.first, m.gains, bids)
	m.grants.Take(m.inputs, m.first, m.choice, m.before, m.changed)
}

// hold gives the bonus to the queues that are newly chosen.
func (m *Matcher) hold() {
	for i := range m.changed.All() {
		if j := m.choice[i]; j != none {
			m.set(int32(i), j, m.rule.held(m.at(int32(i), j)))
		}
	}
}

// join makes the choices final.
func (m *Matcher) join(match []queues.Pair) []queues.Pair {
	before := len(match)
	m.inputs = m.free.Inputs.Append(m.inputs[:0])
	match = pairs.AppendChoices(match, m.inputs, m.choice)
	for _, p := range match[before:] {
		m.choice[p.Input] = none
		m.free.Inputs.Remove(int(p.Input))
		m.free.Outputs.Remove(int(p.Output))
	}
	return match
}

// listFreeEdges readies a later step, and reports whether it can match any
// ports. It drops the free ports that have no queue to another.
func (m *Matcher) listFreeEdges(q *queues.Queues) bool {
	m.bids, m.answers = m.bids[:0], m.answers[:0]
	for i := range m.free.Inputs.All() {
		if bitset.NextInBoth(q.Row(i), m.free.Outputs, 0) == none {
			m.free.Inputs.Remove(i)
			continue
		}
		for j := range bitset.Set(q.Row(i)).All() {
			weight := m.at(int32(i), int32(j))
			if m.answers = append(m.answers, kernel.Edge{Sender: uint16(j), Receiver: uint16(i), Weight: weight}); m.free.Outputs.Has(j) {
				m.bids = append(m.bids, kernel.Edge{Sender: uint16(i), Receiver: uint16(j), Weight: weight})
			}
		}
	}
	clear(m.free.Outputs)
	for _, e := range m.bids {
		m.free.Outputs.Add(int(e.Receiver))
	}
	m.listFreePorts()
	return len(m.bids) > 0
}

// laterStep is a step after the first, along the queues of the few free
// inputs. The outputs of the step before hear their accepts only now, after
// the inputs have made their bids.
func (m *Matcher) laterStep(accepted []queues.Pair) {
	prices := m.stepPrices
	kernel.PassEdges(m.answers, m.free.Inputs, prices, m.gains, 0)
	for _, p := range accepted {
		prices.Best[p.Output], prices.Second[p.Output] = m.rule.heaviest, m.rule.heaviest
	}
	// The inputs that win ties bid first.
	first, _ := slices.BinarySearchFunc(m.bids, m.first, func(e kernel.Edge, first int) int { return int(e.Sender) - first })
	kernel.PassEdges(m.bids[first:], m.free.Outputs, m.gains, prices, math.MinInt32)
	kernel.PassEdges(m.bids[:first], nil, m.gains, prices, math.MinInt32)
	m.takeGrants(prices)
}
