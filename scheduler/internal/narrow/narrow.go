// Package narrow has AVX2 forms of QPS and of the auction for up to 64 ports,
// where a set of ports is a word and a row of weights fits the registers. Their
// plain twins are the loops in qps.go, auction.go and package sample.
package narrow

import (
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/offer"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/prices"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

//go:generate go run -C asm . -out ../narrow_amd64.s

func fits(ports int) bool { return simd.AVX2 && ports <= 64 }

// Rows draws from the weights as they stand. It adds up a row for each draw,
// which costs less than keeping sums up to date.
type Rows struct {
	weights *int32
	ports   int
}

// NewRows returns nil if the assembly cannot serve. It needs the weights to be
// lengths, whose sums fit 32 bits.
func NewRows(ports int, w *weight.Matrix) *Rows {
	if !fits(ports) || !w.IsLength() {
		return nil
	}
	return &Rows{&w.Values[0], ports}
}

// Weighted returns those of some inputs that have a queue with a weight.
func (r *Rows) Weighted(inputs uint64) uint64 {
	if inputs == 0 {
		return 0
	}
	return weightedAVX2(r.weights, r.ports, inputs)
}

// DrawEach draws an output for each of some inputs that have a weight.
func (r *Rows) DrawEach(inputs, outputs []int, random *rng.Stream) {
	if len(inputs) > 0 {
		drawEachAVX2(r.weights, r.ports, inputs, outputs[:len(inputs)], random)
	}
}

// QPS runs one iteration or more on the free ports, which must be the busy ones.
// It appends the pairs to match, and returns the heaviest proposal to a free output.
func (r *Rows) QPS(match []queues.Pair, free *pairs.FreePorts, iterations int, random *rng.Stream) (_ []queues.Pair, heaviest int32) {
	inputs := free.Inputs[0]
	if inputs == 0 {
		return match, 0
	}
	match = slices.Grow(match, r.ports)
	greatest := qpsAVX2(r.weights, r.ports, iterations, &free.Inputs[0], &free.Outputs[0], random, end(match))
	return match[:len(match)+bits.OnesCount64(inputs^free.Inputs[0])], offer.Offer(greatest).Weight()
}

// An Auction has the rules of the scheduler of that name.
type Auction struct {
	iterations int
	delta      int32
	share      int64
}

// NewAuction returns nil if the assembly cannot serve. Iterations and delta are at least 1.
func NewAuction(ports, iterations int, delta int32, share int64) *Auction {
	if !fits(ports) {
		return nil
	}
	return &Auction{iterations, delta, share}
}

// Run holds the rounds of a slot, and appends the pairs to match. It raises the
// prices, and leaves in bidders those that hold no output.
func (a *Auction) Run(match []queues.Pair, t *prices.Table, bidders bitset.Set, random *rng.Stream) (_ []queues.Pair, used int) {
	all := bidders[0]
	if all == 0 {
		return match, 0
	}
	match = slices.Grow(match, t.Ports)
	used = auctionAVX2(&t.Weights.Values[0], &t.Price[0], t.Ports, a.iterations, a.delta, prices.Barred, a.share, &bidders[0], random, end(match))
	return match[:len(match)+bits.OnesCount64(all^bidders[0])], used
}

// end returns where the next pair goes.
func end(match []queues.Pair) *queues.Pair { return &match[:len(match)+1][len(match)] }
