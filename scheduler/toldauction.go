package scheduler

import (
	"fmt"

	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/queues"
)

type toldAuction struct {
	teller
	real   *auction
	placed []placedBid // in this round
}

type placedBid struct {
	input, output int
	amount        int32
}

func (a *auction) Telling(ports int, talk *tape.Talk) Scheduler {
	a.told, a.narrow = &toldAuction{teller: teller{talk, ports}, real: a}, nil
	return a.told
}

func (t *toldAuction) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	match = t.real.Schedule(q, match)
	t.talk.Outcome = "After " + wording.Count(t.real.used, "round") + " every bidder holds an output."
	if t.real.bidders.Count() > 0 {
		t.talk.Outcome = "It stops at its cap of " + wording.Count(t.real.used, "round") + "."
	}
	return match
}

func (t *toldAuction) bid(input, output int, amount int32) {
	if t != nil {
		t.placed = append(t.placed, placedBid{input, output, amount})
	}
}

func (t *toldAuction) bids() {
	if t != nil {
		t.tellBids()
	}
}

func (t *toldAuction) prices() {
	if t != nil {
		t.tellPrices()
	}
}

func (t *toldAuction) tellBids() {
	a, placed := t.real, t.placed
	if t.placed = nil; !t.talk.NextRound() {
		return
	}
	step := t.market(tape.Step{Name: "bids", To: tape.Outputs, ChosenAs: "highest bid"})
	example, anyEmpty := placed[0], false
	for _, b := range placed {
		if step.Put(t.queue(b.input, b.output), tape.Number(b.amount, auctionUnit)); int(a.bidder[b.output]) == b.input {
			step.Chosen = append(step.Chosen, t.queue(b.input, b.output))
		}
		if a.Weights.At(b.input, b.output) > a.Weights.At(example.input, example.output) {
			example = b
		}
		anyEmpty = anyEmpty || a.Weights.At(b.input, b.output) == 0
	}
	step.Says = fmt.Sprintf("Each input that holds no output bids for its best: the weight, less the gain from its second best, plus δ. Input %d bids %s for output %d.",
		example.input, decimal(tape.Number(example.amount, auctionUnit)), example.output)
	step.Says += wording.When(anyEmpty, " An empty queue weighs 0.")
	t.talk.Add(step)
}

func (t *toldAuction) tellPrices() {
	a := t.real
	if !t.talk.Wanted() {
		return
	}
	step := t.market(tape.Step{Name: "prices", To: tape.Inputs, ChosenAs: "just sold"})
	for j := range a.wanted.All() {
		step.Put(t.queue(int(a.owner[j]), j), tape.Number(a.Price[j], auctionUnit))
	}
	step.Chosen = step.Edges
	step.Says = "Each output that got a bid goes to its highest bidder, and that bid is its new price."
	step.Says += wording.When(a.bidders.Count() > 0, " That leaves %s without an output.", wording.Count(a.bidders.Count(), "input"))
	t.talk.Add(step)
}

// market adds the prices and the owners to a step.
func (t *toldAuction) market(step tape.Step) tape.Step {
	a := t.real
	step.AtOutputs = &tape.Registers{Name: "price", Values: map[int]float64{}}
	for j := range a.Outputs.All() {
		if step.AtOutputs.Values[j] = tape.Number(a.Price[j], auctionUnit); a.sold.Has(j) {
			step.Matched = append(step.Matched, t.queue(int(a.owner[j]), j))
		}
	}
	return step
}
