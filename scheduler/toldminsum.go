package scheduler

import (
	"fmt"
	"iter"
	"slices"

	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/local"
)

// toldMessages reads the messages of minsum or minsum-auction off what their
// ports keep: a message is its edge's weight less the sender's best on any other.
type toldMessages struct {
	teller
	*messagePassing
	estimate []int // of the last round
}

// edges yields the pairs that carry messages.
func (t *toldMessages) edges() iter.Seq2[int, int] {
	return func(yield func(i, j int) bool) {
		for queue := range t.ports * t.ports {
			if i, j := queue/t.ports, queue%t.ports; (t.Floor != 0 || t.Weight(i, j) > 0) && !yield(i, j) {
				return
			}
		}
	}
}

func (t *toldMessages) number(value int32) float64 { return tape.Number(value, t.Weights.Unit) }
func (t *toldMessages) atInput(i, j int) int32     { return t.Inputs.Others(int32(i), int32(j)) }
func (t *toldMessages) atOutput(i, j int) int32    { return t.Outputs.Others(int32(j), int32(i)) }

// nextRound also tells the weights, before the first.
func (t *toldMessages) nextRound(remembered string) bool {
	if t.talk.Rounds == 0 && !t.talk.Muted {
		step := tape.Step{Name: "weights", Says: "Each queue gets a weight."}
		for i, j := range t.edges() {
			if step.Put(t.queue(i, j), t.number(t.Weight(i, j))); t.Weight(i, j) != t.Weights.At(i, j) {
				step.Says = "Each queue gets a weight, with a little noise to break ties."
			}
		}
		step.Says += wording.When(t.memory, " The ports start from the %s of the last matching.", remembered)
		t.talk.Add(step)
	}
	return t.talk.NextRound()
}

// send completes a step with one side's messages. Its sentence works out one of
// them: if it can, one from which something was taken, which its receiver chose,
// and whose rounded numbers add up.
func (t *toldMessages) send(step tape.Step, example string, elsewhere func(i, j int) int32, chosen func(i, j int) bool) {
	worked, interest := "", -1
	for i, j := range t.edges() {
		step.Put(t.queue(i, j), t.number(t.Weight(i, j)-elsewhere(i, j)))
		if chosen(i, j) {
			step.Chosen = append(step.Chosen, t.queue(i, j))
		}
		sum := subtraction(t.Weight(i, j), elsewhere(i, j), t.Weights.Unit)
		if merit := 4*branchless.Bit(sum.taken != 0) + 2*branchless.Bit(chosen(i, j)) + branchless.Bit(sum.exact()); merit > interest {
			worked, interest = fmt.Sprintf(example, i, j, sum), merit
		}
	}
	step.Says += " " + worked
	t.talk.Add(step)
}

func (t *toldMessages) inputChose(i, j int) bool  { return int(t.Inputs.From[i]) == j }
func (t *toldMessages) outputChose(i, j int) bool { return int(t.Outputs.From[j]) == i }

// conclude says how the estimate became the matching.
func (t *toldMessages) conclude(match []queues.Pair) []queues.Pair {
	kept := 0
	for _, pair := range t.queuesOf(match) {
		if slices.Contains(t.estimate, pair) {
			kept++
		}
	}
	t.talk.Outcome = "The ports agree after " + wording.Count(t.used, "round")
	if t.used == t.iterations {
		t.talk.Outcome = "It stops at its cap of " + wording.Count(t.used, "round")
	}
	if kept == len(match) && kept == len(t.estimate) {
		t.talk.Outcome += ", and their choices are the matching."
	} else {
		t.talk.Outcome += fmt.Sprintf(". A central step keeps %d of their %s%s.",
			kept, wording.Count(len(t.estimate), "choice"), wording.When(len(match) > kept, " and adds %d", len(match)-kept))
	}
	return match
}

type toldMinSum struct {
	toldMessages
	real *minSum
}

func (m *minSum) Telling(ports int, talk *tape.Talk) Scheduler {
	m.told = &toldMinSum{toldMessages{teller: teller{talk, ports}, messagePassing: &m.messagePassing}, m}
	return m.told
}

func (t *toldMinSum) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	return t.conclude(t.real.Schedule(q, match))
}

func (t *toldMinSum) messagesToOutputs() {
	if t != nil {
		t.Flush()
		t.tellToOutputs()
	}
}

func (t *toldMinSum) messagesToInputs() {
	if t != nil {
		t.Flush()
		t.tellToInputs()
	}
}

func (t *toldMinSum) tellToOutputs() {
	if t.nextRound("messages") {
		t.send(tape.Step{
			Name: "messages to outputs", To: tape.Outputs, ChosenAs: "an output's best",
			Says: "Each input sends each output their queue's weight, less its best message from any other output.",
		}, "Input %d sends output %d: %s.", t.atInput, t.outputChose)
	}
}

func (t *toldMinSum) tellToInputs() {
	if t.talk.Muted {
		return
	}
	beliefs := tape.Step{Name: "beliefs", ChosenAs: "an input's choice"}
	wanted := make([][]int, t.ports) // by output: the inputs that chose it
	for i, j := range t.edges() {
		beliefs.Put(t.queue(i, j), t.number(t.Weight(i, j)-t.atInput(i, j)-t.atOutput(i, j)))
		if t.inputChose(i, j) {
			beliefs.Chosen, wanted[j] = append(beliefs.Chosen, t.queue(i, j)), append(wanted[j], i)
		}
	}
	if t.estimate = beliefs.Chosen; !t.talk.Wanted() {
		return
	}
	t.send(tape.Step{
		Name: "messages to inputs", To: tape.Inputs, ChosenAs: "an input's best",
		Says: "Each output sends back the weight, less its best message from any other input" + wording.When(t.damping > 0, " (damped)") + ".",
	}, "Output %[2]d sends input %[1]d: %[3]s.", t.atOutput, t.inputChose)

	beliefs.Says = "A queue's belief is its weight, less the best that each of its ports has elsewhere. "
	switch j := slices.IndexFunc(wanted, func(inputs []int) bool { return len(inputs) > 1 }); {
	case j >= 0:
		beliefs.Says += fmt.Sprintf("Inputs %d and %d both choose output %d, so this is no matching yet.", wanted[j][0], wanted[j][1], j)
	case t.real.Agreed():
		beliefs.Says += "Every port that chooses is chosen back."
	default:
		beliefs.Says += "No two inputs choose the same output, but some port is not chosen back."
	}
	t.talk.Add(beliefs)
}

type toldMinSumAuction struct {
	toldMessages
	real *minSumAuction
}

func (a *minSumAuction) Telling(ports int, talk *tape.Talk) Scheduler {
	a.told = &toldMinSumAuction{toldMessages{teller: teller{talk, ports}, messagePassing: &a.messagePassing}, a}
	return a.told
}

func (t *toldMinSumAuction) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	return t.conclude(t.real.Schedule(q, match))
}

func (t *toldMinSumAuction) bidsAndPrices() {
	if t != nil {
		t.tellRound()
	}
}

func (t *toldMinSumAuction) tellRound() {
	if t.talk.Muted {
		return
	}
	prices := tape.Step{Name: "prices", To: tape.Inputs, ChosenAs: "an output's choice", AtOutputs: t.priceList(t.Outputs.Best)}
	for i, j := range t.edges() {
		if prices.Put(t.queue(i, j), t.number(t.Outputs.Best[j])); t.outputChose(i, j) && t.real.priceHolds(int32(j)) {
			prices.Chosen = append(prices.Chosen, t.queue(i, j))
		}
	}
	if t.estimate = prices.Chosen; !t.nextRound("prices") {
		return
	}
	t.send(tape.Step{
		Name: "bids", To: tape.Outputs, ChosenAs: "highest bid", AtOutputs: t.priceList(t.real.oldPrice),
		Says: "Each input bids each queue's weight, less the most that it could gain elsewhere at these prices.",
	}, "Input %d bids for output %d: %s.", t.atInput, t.outputChose)

	prices.Says = "Each output's price becomes its highest bid."
	if t.damping > 0 {
		prices.Says = "Each output moves its price towards its highest bid."
	}
	prices.Says += " It chooses that bidder, unless the bid fell short of the old price."
	prices.Says += wording.When(t.real.cleared(), " No port has cause to change.")
	t.talk.Add(prices)
}

func (t *toldMinSumAuction) priceList(prices []int32) *tape.Registers {
	list := &tape.Registers{Name: "price", Values: map[int]float64{}}
	for j := range t.Outputs.Busy.All() {
		list.Values[j] = t.number(prices[j])
	}
	return list
}

// Telling runs the nodes and their wires, since the fast form stores no message.
func (m *minSumLocal) Telling(ports int, talk *tape.Talk) Scheduler {
	return local.NewTold(ports, m.rule, m.seeds, talk)
}
