package local

import (
	"fmt"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/queues"
)

// A Told is a chip with a tap on its wires, for the command watch.
type Told struct {
	*chip
	talk    *tape.Talk
	ports   int
	bids    tape.Step // of this round
	weights []int32   // by queue, as this round began
}

// NewTold returns a scheduler that gives the matchings of [NewMatcher], and fills talk during each.
func NewTold(ports int, rule Rule, seeds rng.Stream, talk *tape.Talk) *Told {
	t := &Told{chip: newChip(ports, rule, seeds), talk: talk, ports: ports, weights: make([]int32, ports*ports)}
	t.wires.tap = func(sent []word) {
		switch {
		case !t.talk.Wanted():
		case t.wires.exchanges%2 == 1:
			t.tellBids(sent)
		case len(t.bids.Edges) > 0:
			t.tellAnswers(sent)
		}
	}
	return t
}

// Schedule appends a matching to match, which is empty.
func (t *Told) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	t.talk.Outcome = fmt.Sprintf("The final choices are the matching, after %d exchanges and nothing central.", 2*(t.rule.Rounds+t.rule.Steps))
	return append(match, t.schedule(q)...)
}

func (t *Told) number(value int32) float64 { return tape.Number(value, int(t.rule.unit)) }

// tellBids leaves out a step in which no input is left to bid.
func (t *Told) tellBids(sent []word) {
	weights := tape.Step{Name: "weights", Says: "Each input weighs its own queues, with a little noise to break ties."}
	weights.Says += wording.When(t.rule.stick > 0, " The queue of its last matching gets a bonus.")
	t.bids = tape.Step{
		Name: "bids", To: tape.Outputs, ChosenAs: "highest bid",
		Says: "Each free input bids each queue's weight, less the most that it could gain elsewhere at the prices that it last heard.",
	}
	for queue, w := range sent {
		switch i, j := queue/t.ports, queue%t.ports; w {
		case noBid:
		case acceptWord(t.rule.Bits):
			t.bids.Matched = append(t.bids.Matched, queue)
		default:
			t.weights[queue] = t.inputs[i].weight(j)
			weights.Put(queue, t.number(t.weights[queue]))
			if t.bids.Put(queue, t.number(w.amount(t.rule.Bits))); t.outputs[j].bids.from == i {
				t.bids.Chosen = append(t.bids.Chosen, queue)
			}
		}
	}
	t.bids.Says += wording.When(len(t.bids.Matched) > 0, " A matched input sends an accept, which no bid can beat.")
	if t.talk.Rounds == 0 {
		t.talk.Add(weights)
	}
	if len(t.bids.Edges) > 0 && t.talk.NextRound() {
		t.talk.Add(t.bids)
	}
}

func (t *Told) tellAnswers(sent []word) {
	prices := tape.Step{
		Name: "prices and grants", To: tape.Inputs, ChosenAs: "grant", Matched: t.bids.Matched,
		Says: "Each output grants its highest bidder, and tells each input a price: the best bid of the others, or 0.",
	}
	prices.Says += wording.When(len(prices.Matched) > 0, " A matched output asks the most that the wire can carry.")
	beliefs := tape.Step{
		Name: "beliefs", ChosenAs: "an input's choice", Matched: t.bids.Matched,
		Says: "An input believes a queue to be worth its weight less the price, and takes its best grant. ",
	}
	for _, queue := range t.bids.Edges {
		i, j := queue/t.ports, queue%t.ports
		answer := sent[j*t.ports+i]
		if prices.Put(queue, t.number(answer.price())); answer.granted() {
			prices.Chosen = append(prices.Chosen, queue)
		}
		if beliefs.Put(queue, t.number(t.weights[queue]-answer.price())); t.inputs[i].choice == j {
			beliefs.Chosen = append(beliefs.Chosen, queue)
		}
	}
	if t.talk.Rounds <= t.rule.Rounds {
		beliefs.Says += "That choice is tentative, and gets a bonus in the next round."
	} else {
		beliefs.Says += "That choice is final."
	}
	t.talk.Add(prices)
	t.talk.Add(beliefs)
}
