package scheduler

import (
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

const paper = "Bayati, Shah and Sharma, IEEE Trans. Information Theory, 2008"

func init() {
	Register(Registration{
		Name:     "minsum",
		Summary:  "simplified min-sum belief propagation",
		Citation: paper + ", section IV-A",
		style:    2,
		Options:  withWeights(minSumOptions(16, 0.25, true, 0)...),
		New:      func(s Setup) Scheduler { return newMinSum(s) },
	})
}

// minSum is the simplified min-sum algorithm, with the inputs as the paper's α
// and the outputs as its β. It iterates equation (11):
//
//	m(αi→βj) = w(i,j) − max over ℓ≠j of m(βℓ→αi)
//	m(βj→αi) = w(i,j) − max over ℓ≠i of m(αℓ→βj)
//
// By (17), a port need keep only the two largest messages that it received and
// the sender of the first: Best, Second and From are the paper's Mx₁, Mx₂ and
// i₁. One Pass is one line of (11) on every edge, and passGo in
// internal/kernel/pass.go is that loop in plain Go.
//
// As printed, (11) is two interleaved chains of messages that never meet, and
// this computes one of them: round k has the paper's messages to the outputs of
// iteration 2k-2, and its messages to the inputs and its estimate of iteration
// 2k-1. matching/minsum.go has both chains, and nothing that the paper lacks.
type minSum struct {
	messagePassing
	oldBest, oldSecond []int32     // of the outputs, for damping
	told               *toldMinSum // nil unless it is watched
}

func newMinSum(s Setup) *minSum {
	m := &minSum{messagePassing: newMessagePassing(s)}
	m.oldBest, m.oldSecond = make([]int32, m.Weights.Stride), make([]int32, m.Weights.Stride)
	return m
}

func (m *minSum) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	m.Begin(q, m.memory) // step 2: without memory, each message is w(i,j)
	for m.used = 1; ; m.used++ {
		m.round()                                                              // step 3
		if agreed := m.early && m.Agreed(); agreed || m.used == m.iterations { // step 5: "till π converges"
			return m.estimate(q, match, agreed)
		}
	}
}

// estimate is step 4, π(i) = arg max over j of m(βj→αi), made a matching.
func (m *minSum) estimate(q *queues.Queues, match []queues.Pair, agreed bool) []queues.Pair {
	m.Flush()
	match = pairs.AppendChoices(match, m.Inputs.List, m.Inputs.From)
	// An output that chose nobody offers its whole weight, so no input with a cell for it stays idle.
	if m.raw = agreed && m.Floor == 0 && m.damping == 0; m.raw {
		return m.rounder.Merge(match)
	}
	match, m.raw = m.rounder.Matching(q, match)
	return match
}

// round is (11). Damping, which the paper lacks, moves what the outputs keep
// back towards what they had.
func (m *minSum) round() {
	in, out := &m.Inputs, &m.Outputs
	if m.damping > 0 {
		m.CopyOutputs(m.oldBest, out.Best)
		m.CopyOutputs(m.oldSecond, out.Second)
	}
	m.Pass(in, out) // m(αi→βj)
	if m.damping > 0 {
		m.DampOutputs(out.Best, m.oldBest, m.damping)
		m.DampOutputs(out.Second, m.oldSecond, m.damping)
	}
	m.told.messagesToOutputs()
	m.Pass(out, in) // m(βj→αi)
	m.told.messagesToInputs()
}
