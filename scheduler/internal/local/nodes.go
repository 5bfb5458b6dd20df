package local

import "github.com/switchsim/switchsim/internal/rng"

// This file is the specification of minsum-local: one input and one output.
//
// A matching takes Rounds rounds and then Steps steps. Each is two exchanges:
// every input sends a bid to every output, and every output answers with a
// price and grants its highest bidder. An input then takes its best grant.
// After a round that choice only gains a bonus, so that the messages settle on
// it unless something better turns up. After a step it is final.
//
// Bids and prices are update (11) of Bayati, Shah and Sharma, with a floor of
// 0 for staying idle. The paper's output sends the weight less the price; here
// the input subtracts, so that an output need not know any weight.

const none = -1 // no port

// An input is the scheduler's part of one input port. Its slices are registers,
// with an entry for each output.
type input struct {
	rule   Rule
	random rng.Stream

	// Kept from one matching to the next.
	level      []int32 // of each queue; 0 if it is empty
	noisy      []int32 // its weight plus noise
	remembered []int32 // the prices of the last round
	last       int     // the output of the last matching
	first      int     // the output that wins ties

	// Used within a matching.
	price   []int32 // as last heard
	choice  int     // the output whose grant it took
	matched bool    // the choice is final
	answers int     // counts the rounds and steps
}

// begin starts a matching from the levels of the input's own queues.
func (in *input) begin(levels []int32) {
	for j, level := range levels {
		noise := int32(in.random.Below(int(in.rule.noise)))
		if level != in.level[j] && level > 0 {
			in.noisy[j] = in.rule.weigh(level) + noise
		}
		in.level[j] = level
	}
	copy(in.price, in.remembered)
	in.first = (in.first + 1) % len(levels)
	in.last, in.choice, in.matched, in.answers = in.choice, none, false, 0
}

// weight is what a queue that holds cells is worth just now.
func (in *input) weight(j int) int32 {
	w := in.noisy[j]
	if j == in.last {
		w = in.rule.stuck(w)
	}
	if j == in.choice {
		w = in.rule.held(w)
	}
	return w
}

// send bids each queue's weight, less the most that the input could gain from
// any other. Once matched, it tells its partner so and asks for nothing else.
func (in *input) send(to []word) {
	gains := topTwo{from: none}
	for j, level := range in.level {
		if level > 0 {
			gains.add(j, in.weight(j)-in.price[j])
		}
	}
	for j, level := range in.level {
		switch {
		case in.matched && j == in.choice:
			to[j] = acceptWord(in.rule.Bits)
		case in.matched || level == 0:
			to[j] = noBid
		default:
			to[j] = bidWord(in.weight(j)-gains.without(j), in.rule.Bits)
		}
	}
}

// receive notes the prices, and takes the grant that gains the most.
func (in *input) receive(from []word) {
	if in.matched {
		return
	}
	grants := topTwo{from: none}
	for k := range from {
		j := (in.first + k) % len(from)
		if in.price[j] = from[j].price(); from[j].granted() {
			grants.add(j, in.weight(j)-in.price[j])
		}
	}
	in.choice = grants.from
	if in.answers++; in.answers <= in.rule.Rounds {
		copy(in.remembered, in.price)
	} else {
		in.matched = in.choice != none
	}
}

// An output is the scheduler's part of one output port. It keeps no bid from
// one round to the next, and treats a step as it does a round: an accept is
// simply a bid that nothing can beat.
type output struct {
	ports, bits int
	first       int // the input that wins ties
	bids        topTwo
}

// begin starts a matching. With few bits ties are common, so the priority turns.
func (out *output) begin() { out.first = (out.first + 1) % out.ports }

func (out *output) receive(from []word) {
	out.bids = topTwo{from: none}
	for k := range from {
		if i := (out.first + k) % out.ports; from[i] != noBid {
			out.bids.add(i, from[i].amount(out.bits))
		}
	}
}

// send tells each input the best bid of the others, and grants the best of all.
func (out *output) send(to []word) {
	for i := range to {
		to[i] = answerWord(out.bids.without(i), i == out.bids.from)
	}
}

// topTwo is a tree of comparators. Of equal values, the one added first wins.
type topTwo struct {
	best, second int32
	from         int // the port of the best
}

func (t *topTwo) add(port int, value int32) {
	if t.from == none || value > t.best {
		t.best, t.second, t.from = value, t.best, port
	} else {
		t.second = max(t.second, value)
	}
}

// without returns the best value of the other ports, or 0 if that is more.
func (t *topTwo) without(port int) int32 {
	if port == t.from {
		return max(0, t.second)
	}
	return max(0, t.best)
}
