package scheduler

import (
	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/augment"
	"github.com/switchsim/switchsim/scheduler/internal/duals"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

func init() {
	Register(Registration{
		Name:     "mwm",
		Summary:  "exact maximum weight matching in every slot",
		Citation: "McKeown, Mekkittikul, Anantharam and Walrand, IEEE Trans. Communications, 1999",
		style:    1,
		Options:  withWeights(),
		New:      func(s Setup) Scheduler { return newMWM(s) },
	})
}

// mwm is the Hungarian method, run from the inputs and then from the outputs.
//
// Each port has a dual of 0 or more, and those at the ends of an edge add up to at
// least its weight. Where they add up to just that, the edge is tight. A matching of
// tight edges that covers every port with a positive dual has the maximum weight.
//
// The outputs' duals start from those of the slot before. Weights move little in a
// slot, so few duals have to. A path may end at any port that is unmatched or has a
// dual of 0, so a search is short however large the switch.
type mwm struct {
	table           *duals.Table
	inputs, outputs mwmSide
	ports           int
	whole           bool // the weights are whole cells
	random          rng.Stream

	all bitset.Set

	// Scratch.
	changed, uncovered, free, spare, matched bitset.Set
}

type mwmSide struct {
	*duals.Side
	tight *augment.Graph // its inputs are this side's ports
}

func newMWM(s Setup) *mwm {
	n, weights := s.Ports, s.weights()
	m := &mwm{table: duals.New(n, weights), ports: n, whole: weights.Unit == 1, random: s.stream()}
	for _, set := range []*bitset.Set{&m.all, &m.changed, &m.uncovered, &m.free, &m.spare, &m.matched} {
		*set = bitset.New(n)
	}
	m.inputs, m.outputs = mwmSide{&m.table.Inputs, augment.New(n)}, mwmSide{&m.table.Outputs, augment.New(n)}
	m.all.Fill(n)
	return m
}

func (m *mwm) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	m.table.Update(q)
	// The searches start at random ports, so that no port always wins a tie.
	firstInput, firstOutput := m.random.Below(m.ports), m.random.Below(m.ports)
	m.coverInputs(q, firstInput, firstOutput)
	inputs, outputOf := m.coverOutputs(firstInput, firstOutput)
	return pairs.AppendMatched(match, inputs, outputOf)
}

// coverInputs starts from an empty matching, and leaves just the inputs with positive duals matched.
func (m *mwm) coverInputs(q *queues.Queues, firstInput, firstOutput int) {
	in := m.inputs
	for w, busy := range q.BusyInputs() {
		m.changed[w] = busy | in.Positive[w]
	}
	in.Lower(m.changed, in.tight.Edges)
	in.tight.Start(in.Positive, m.all, firstInput, firstOutput)
	m.cover(in, m.outputs)
}

// coverOutputs goes on from there, and returns the matching. Its paths move inputs, but never unmatch one.
func (m *mwm) coverOutputs(firstInput, firstOutput int) (inputs bitset.Set, outputOf []int32) {
	in, out := m.inputs, m.outputs
	out.Lower(out.Positive, out.tight.Edges)
	var anyUncovered uint64
	for w, unmatched := range in.tight.Free {
		m.uncovered[w] = out.Positive[w] & unmatched
		m.spare[w] = m.all[w] &^ unmatched &^ out.Positive[w] // these outputs may give up their inputs
		m.free[w] = m.all[w] &^ in.Positive[w]
		anyUncovered |= m.uncovered[w]
	}
	if anyUncovered == 0 {
		return in.Positive, in.tight.OutputOf
	}
	out.tight.Transpose(in.tight)
	if out.tight.Start(m.uncovered, m.free, firstOutput, firstInput); !out.tight.Done() {
		out.tight.Release(m.spare)
		m.cover(out, in)
	}
	for w, free := range out.tight.Free { // an input that was released is free, and still matched
		m.matched[w] = in.Positive[w] | m.all[w]&^free
	}
	return m.matched, out.tight.InputOf
}

// cover matches every port of one side whose dual is positive, or lowers that to 0. Where the
// search is stuck, the duals of the ports that it reached fall on that side, and rise on the other.
func (m *mwm) cover(s, other mwmSide) {
	for stuck := 0; !s.tight.Grow(); {
		ours, theirs, wasStuck := s.tight.StuckInputs, s.tight.StuckOutputs, stuck
		// With weights in whole cells, a step of 1 is never too far, and usually far enough.
		step := int32(1)
		if stuck = ours.Count(); !m.whole || stuck == wasStuck {
			step = s.LeastSlack(ours, theirs)
		}
		for port := range ours.All() {
			s.Add(port, -step)
		}
		for port := range theirs.All() {
			other.Add(port, step)
		}
		for w := range ours {
			m.spare[w], ours[w] = ours[w]&^s.Positive[w], ours[w]&s.Positive[w]
		}
		if s.tight.Release(m.spare); s.tight.Done() {
			return
		}
		s.tight.RemoveOutputs(theirs)
		s.FindTight(ours, s.tight.Edges)
	}
}
