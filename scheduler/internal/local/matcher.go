package local

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/branchless"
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

	first    int // the port that wins ties
	firstBid int // in bids: the first from that input or a later one

	// By input.
	bestGrant      []rank
	choice, before []int32    // the output that it chose, or none, and its choice before that
	changed        bitset.Set // where those differ
	choosers       []int32    // scratch
}

// NewMatcher returns the scheduler of an empty switch.
func NewMatcher(ports int, rule Rule, seeds rng.Stream) *Matcher {
	m := &Matcher{
		layout: layout{weights: newWeights(ports, rule, seeds), firstEdge: make([]int32, ports)},
		free:   pairs.NewFreePorts(ports), wasBusy: bitset.New(ports),
		bestGrant: make([]rank, ports), changed: bitset.New(ports),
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
	if m.lay(q); !m.inLanes {
		m.findFirstBid()
	}
	m.free.Reset(q)
	for w, busy := range m.free.Outputs {
		m.wasBusy[w] = busy &^ m.wasBusy[w]
	}
	for j := range m.wasBusy.All() { // an output that had no bids sent prices of 0
		m.remembered.Best[j], m.remembered.Second[j] = 0, 0
	}
	copy(m.wasBusy, m.free.Outputs)
}

// A rank orders an input's grants: by gain, and then by the turning priority.
// 0 is no grant.
type rank uint64

func newRank(gain int32, output, first int) rank {
	return rank(int64(gain)-math.MinInt32)<<17 | rank(branchless.Bit(output >= first))<<16 | rank(^uint16(output))
}

// output is none for no grant.
func (r rank) output() int32 { return int32(^int16(r)) }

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
		kernel.PassEdges(m.answers, m.free.Inputs, m.remembered, m.gains, 0)
		m.bidAlongEdges(prices)
		m.takeGrants(prices)
	}
	for i := range m.changed.All() {
		if j := m.before[i]; j != none {
			m.set(int32(i), j, m.at(int32(i), j))
		}
	}
}

// bidAlongEdges sends the listed bids, those of the inputs that win ties first.
func (m *Matcher) bidAlongEdges(bids *kernel.Tops) {
	kernel.PassEdges(m.bids[m.firstBid:], m.free.Outputs, m.gains, bids, math.MinInt32)
	kernel.PassEdges(m.bids[:m.firstBid], nil, m.gains, bids, math.MinInt32)
}

// findFirstBid must follow each listing of the bids.
func (m *Matcher) findFirstBid() {
	m.firstBid, _ = slices.BinarySearchFunc(m.bids, m.first, func(e kernel.Edge, first int) int { return int(e.Sender) - first })
}

// takeGrants is kernel.TakeGrants and kernel.Differ for the free ports alone.
// Every free output must have a bid.
func (m *Matcher) takeGrants(bids *kernel.Tops) {
	n := m.ports
	bestGrant, best, second, from := m.bestGrant[:n], bids.Best[:n], bids.Second[:n], bids.From[:n]
	gain, secondGain, gainFrom := m.gains.Best[:n], m.gains.Second[:n], m.gains.From[:n]
	for j := range m.free.Outputs.All() {
		i, bid, price := from[j], best[j], max(0, second[j])
		best[j], second[j] = max(0, bid), price
		weight := bid + branchless.If(gainFrom[i] == int32(j), secondGain[i], gain[i])
		bestGrant[i] = max(bestGrant[i], newRank(weight-price, j, m.first))
	}
	for i := range m.free.Inputs.All() {
		m.before[i], m.choice[i], bestGrant[i] = m.choice[i], bestGrant[i].output(), 0
		m.changed.AddIf(i, m.choice[i] != m.before[i])
	}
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
	m.choosers = m.free.Inputs.Append(m.choosers[:0])
	match = pairs.AppendChoices(match, m.choosers, m.choice)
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
			bid, answer := edges(i, j, m.at(int32(i), int32(j)))
			if m.answers = append(m.answers, answer); m.free.Outputs.Has(j) {
				m.bids = append(m.bids, bid)
			}
		}
	}
	clear(m.free.Outputs)
	for _, e := range m.bids {
		m.free.Outputs.Add(int(e.Receiver))
	}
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
	m.findFirstBid()
	m.bidAlongEdges(prices)
	m.takeGrants(prices)
}
