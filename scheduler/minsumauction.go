package scheduler

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
)

func init() {
	Register(Registration{
		Name:     "minsum-auction",
		Summary:  "min-sum auction: every input bids for every output in every round",
		Citation: paper + ", sections V-B and V-C",
		style:    3,
		Options: withWeights(append(minSumOptions(24, 0.5, false, 0.125),
			FloatOption("delta", "how far, in cells, a winning bid may fall short of the old price", 0.05, 0, 1000))...),
		New: func(s Setup) Scheduler { return newMinSumAuction(s) },
	})
}

// minSumAuction iterates equation (19), written with the bids b and prices p of
// the paper's second form:
//
//	b(αi→βj) = w(i,j) − max over ℓ≠j of (w(i,ℓ) − p(ℓ))
//	p(j)     = max over ℓ of b(αℓ→βj)
//
// That is [minSum], but for outputs that subtract their best message on every
// edge. An input's Best, Second and From are vᵢ, uᵢ and jᵢ of (20); an output's
// Best is its price, and From its highest bidder. matching/minsumauction.go has
// both forms as printed.
//
// The paper adds δ to every bid, which raises all prices alike in each round.
// Here that common rise is left out, so that it cannot price ports into
// idleness, and δ appears only where it makes a difference: in the tests of steps 4 and 5.
type minSumAuction struct {
	messagePassing
	delta    int32
	slack    int32 // the most that a damped price falls when the bid is δ short
	oldPrice []int32
	losers   int                // in the last Rising round: the inputs that won nothing, and could gain more than δ
	won      bitset.Set         // scratch
	told     *toldMinSumAuction // nil unless it is watched
}

func newMinSumAuction(s Setup) *minSumAuction {
	a := &minSumAuction{messagePassing: newMessagePassing(s), won: bitset.New(s.Ports)}
	a.delta = int32(math.Round(s.Float("delta") * float64(a.Weights.Unit)))
	a.slack = -kernel.Damped(-a.delta, 0, a.damping)
	a.oldPrice = make([]int32, a.Weights.Stride)
	a.Rising = !a.memory && a.damping > 0 && a.Floor == 0 // kernel.Bids says why that opens a quicker way to the same prices
	return a
}

func (a *minSumAuction) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	a.Begin(q, a.memory) // step 2: without memory, each price is 0
	for a.used = 1; ; a.used++ {
		a.round()                                             // step 3
		if a.used == a.iterations || a.early && a.cleared() { // step 5
			break
		}
	}
	a.CopyOutputs(a.Outputs.Second, a.Outputs.Best) // for the beliefs
	match = a.winners(match)                        // step 4
	match, a.raw = a.rounder.Matching(q, match)
	return match
}

// round is (19). Damping, which the paper lacks, moves each price back towards the old one.
func (a *minSumAuction) round() {
	price := a.Outputs.Best
	if !a.Rising || a.told != nil {
		a.CopyOutputs(a.oldPrice, price)
	}
	a.PassPrices() // (20): each input finds its two best benefits, w − p
	if a.Rising {
		a.losers = a.RaisePrices(a.delta, a.damping)
	} else {
		a.PassBids() // each price becomes the highest bid
		a.DampOutputs(price, a.oldPrice, a.damping)
	}
	a.told.bidsAndPrices()
}

// winners appends each output's highest bidder, if the price held.
func (a *minSumAuction) winners(match []queues.Pair) []queues.Pair {
	n := len(match)
	match = slices.Grow(match, len(a.Outputs.List))[:n+len(a.Outputs.List)]
	for _, j := range a.Outputs.List {
		i := a.Outputs.From[j]
		match[n] = queues.Pair{Input: i, Output: j}
		n += branchless.Above(i, -1) & branchless.Bit(a.priceHolds(j))
	}
	return match[:n]
}

// priceHolds is the test of step 4: the highest bid, with δ, reaches the old price.
func (a *minSumAuction) priceHolds(output int32) bool {
	return a.Outputs.Best[output]+a.slack >= a.oldPrice[output]
}

// cleared is step 5, for ports that may idle: no input that won nothing could
// gain more than δ, every price held, and no input won two outputs.
func (a *minSumAuction) cleared() bool {
	if a.Rising {
		return a.losers == 0
	}
	if a.Unchosen(a.delta) {
		return false
	}
	clear(a.won)
	for _, j := range a.Outputs.List {
		i := int(a.Outputs.From[j])
		if !a.priceHolds(j) || i >= 0 && a.won.Has(i) {
			return false
		}
		if i >= 0 {
			a.won.Add(i)
		}
	}
	return true
}
