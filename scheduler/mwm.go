package scheduler

import (
	"math"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/augment"
	"github.com/switchsim/switchsim/scheduler/internal/prices"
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

// mwm is the Hungarian method, started from the prices and the matching of
// the slot before. Weights move little in a slot, so few prices have to.
//
// The duals keep profit[i] + price[j] ≥ w[i][j]. An edge where they are equal
// is tight, and a perfect matching of tight edges has the maximum weight.
type mwm struct {
	prices.Table
	random rng.Stream
	profit []int32
	tight  *augment.Graph

	// Scratch.
	runnerUp     []int32
	runnerUpTies []uint64
}

func newMWM(s Setup) *mwm {
	n := s.Ports
	m := &mwm{
		Table: prices.New(n, s.weights()), random: s.stream(), tight: augment.New(n),
		profit: make([]int32, n), runnerUp: make([]int32, n), runnerUpTies: make([]uint64, n*bitset.Words(n)),
	}
	m.AllowBytes()
	return m
}

func (m *mwm) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	m.Begin(q)
	m.Scan(q, m.Inputs, m.profit, m.tight.Edges)
	// The search starts at random ports, so that ties favour none.
	m.tight.Start(m.Inputs, m.Outputs, m.random.Below(m.Ports), m.random.Below(m.Ports))
	for stuck := 0; !m.tight.Grow(); {
		wasStuck := stuck
		stuck = m.tight.StuckOutputs.Count()
		// With weights in whole cells, a step of 1 is never too far, and usually far enough.
		if m.Weights.Unit == 1 && stuck != wasStuck {
			m.raise(q, 1)
		} else {
			m.raise(q, m.leastSlack(q))
		}
	}
	return m.AppendBusy(match, q, m.tight.OutputOf)
}

// raise makes the stuck outputs dearer. The stuck inputs' profits fall by as
// much, and the other inputs lose their tight edges to those outputs.
func (m *mwm) raise(q *queues.Queues, step int32) {
	m.AddToPrices(m.tight.StuckOutputs, step)
	m.tight.RemoveOutputs(m.tight.StuckOutputs)
	m.Scan(q, m.tight.StuckInputs, m.profit, m.tight.Edges)
}

// leastSlack returns the smallest step that opens a way out.
func (m *mwm) leastSlack(q *queues.Queues) int32 {
	m.AddToPrices(m.tight.StuckOutputs, prices.Barred)
	m.Scan(q, m.tight.StuckInputs, m.runnerUp, m.runnerUpTies)
	m.AddToPrices(m.tight.StuckOutputs, -prices.Barred)
	least := int32(math.MaxInt32)
	for i := range m.tight.StuckInputs.All() {
		least = min(least, m.profit[i]-m.runnerUp[i])
	}
	return least
}
