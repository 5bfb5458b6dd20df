package scheduler

import (
	"math"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/narrow"
	"github.com/switchsim/switchsim/scheduler/internal/prices"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

func init() {
	Register(Registration{
		Name:     "auction",
		Summary:  "Bertsekas's auction, keeping its prices between slots; within N·delta of the maximum weight",
		Citation: paper + ", section V-A",
		style:    8,
		Options: withWeights(
			FloatOption("delta", "the least rise of a price, in cells; below 1/N, whole weights give the exact maximum", 0.25, 1.0/auctionUnit, 1000),
			IntOption("iterations", "the most rounds of bidding in a slot", 10_000, 1, 1_000_000_000),
			BoolOption("memory", "start from the last slot's prices", true)),
		New: func(s Setup) Scheduler { return newAuction(s) },
	})
}

// auctionUnit is the integer that stands for a weight of 1.
const auctionUnit = 2048

// auction is the paper's section V-A: the inputs that hold no output bid at
// once, and each output goes to its highest bidder.
type auction struct {
	prices.Table
	random     rng.Stream
	delta      int32
	iterations int
	memory     bool
	share      int64 // of the weight, in 2¹⁶ths, that a bid adds to delta

	used          int
	bidders, sold bitset.Set
	owner         []int32         // of each sold output
	narrow        *narrow.Auction // takes over up to 64 ports, with AVX2
	told          *toldAuction    // nil unless it is watched

	// Scratch for a round.
	wanted, one bitset.Set
	bid, bidder []int32 // the highest, for each wanted output
	benefit     []int32
	ties        []uint64
}

func newAuction(s Setup) *auction {
	n := s.Ports
	a := &auction{
		Table: prices.New(n, weight.New(n, s.weightRule(), auctionUnit)), random: s.stream(),
		delta: int32(math.Floor(s.Float("delta") * auctionUnit)), iterations: s.Int("iterations"), memory: s.Bool("memory"),
		bidders: bitset.New(n), sold: bitset.New(n), owner: make([]int32, n),
		wanted: bitset.New(n), one: bitset.New(n), bid: make([]int32, n), bidder: make([]int32, n),
		benefit: make([]int32, n), ties: make([]uint64, n*bitset.Words(n)),
	}
	// The weights of flows are no numbers of cells. They jump, and lie so far
	// apart that steps of delta would never catch up with an old price.
	if s.weightRule().OfFlows {
		a.memory, a.share = false, int64(min(s.Float("delta")/64, 0.125)*(1<<16))
	}
	a.narrow = narrow.NewAuction(n, a.iterations, a.delta, a.share)
	return a
}

// LastEffort counts an auction that ended before its cap as a raw matching.
func (a *auction) LastEffort() (iterations int, rawMatching bool) {
	return a.used, a.bidders.Count() == 0
}

func (a *auction) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	a.Begin(q)
	if !a.memory {
		a.SetPrices(a.Outputs, 0)
	}
	copy(a.bidders, a.Inputs)
	if a.narrow != nil {
		match, a.used = a.narrow.Run(match, &a.Table, a.bidders, &a.random)
		return match
	}
	clear(a.sold)
	for a.used = 0; a.used < a.iterations && a.bidders.Count() > 0; a.used++ {
		a.takeBids(q)
		a.told.bids()
		a.assign()
		a.told.prices()
	}
	for j := range a.sold.All() {
		match = append(match, queues.Pair{Input: a.owner[j], Output: int32(j)})
	}
	return match
}

// takeBids is phase 1. Ties, among outputs and among bids, fall at random.
func (a *auction) takeBids(q *queues.Queues) {
	clear(a.wanted)
	a.Scan(q, a.bidders, a.benefit, a.ties)
	words, first := len(a.one), a.random.Below(a.Ports)
	for i := range a.bidders.All() {
		tied := bitset.Set(a.ties[i*words:][:words])
		j := bitset.NextInBoth(tied, tied, a.random.Below(a.Ports))
		if tied.Count() == 1 { // (18): the best benefit without j
			a.one.Add(i)
			a.Price[j] += prices.Barred
			a.Scan(q, a.one, a.benefit, a.ties)
			a.Price[j] -= prices.Barred
			a.one.Remove(i)
		}
		w := a.Weights.At(i, j)
		bid := w - a.benefit[i] + a.delta + int32(int64(w)*a.share>>16)
		a.told.bid(i, j, bid)
		if !a.wanted.Has(j) || bid > a.bid[j] || bid == a.bid[j] && int(a.bidder[j]) < first && i >= first {
			a.wanted.Add(j)
			a.bid[j], a.bidder[j] = bid, int32(i)
		}
	}
}

// assign is phase 2.
func (a *auction) assign() {
	for j := range a.wanted.All() {
		if a.sold.Has(j) {
			a.bidders.Add(int(a.owner[j]))
		}
		a.sold.Add(j)
		a.Price[j], a.owner[j] = a.bid[j], a.bidder[j]
		a.bidders.Remove(int(a.owner[j]))
	}
}
