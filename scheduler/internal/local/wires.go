package local

import (
	"fmt"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// A word is one message. From an input it is a signed bid, offset by half the
// range: all zeros is no bid, and all ones is an accept. From an output it is a
// price, and below that one bit for a grant.
type word uint64

const noBid word = 0

func acceptWord(bits int) word            { return 1<<bits - 1 }
func bidWord(amount int32, bits int) word { return word(int64(amount) + 1<<(bits-1)) }
func (w word) amount(bits int) int32      { return int32(int64(w) - 1<<(bits-1)) }

func answerWord(price int32, grant bool) word {
	if grant {
		return word(price)<<1 | 1
	}
	return word(price) << 1
}

func (w word) price() int32  { return int32(w >> 1) }
func (w word) granted() bool { return w&1 != 0 }

// A node is a port as the wires see it. It has a word for each port of the other side.
type node interface {
	send(to []word)
	receive(from []word)
}

// wires are all that joins the inputs to the outputs.
type wires struct {
	bits      int
	exchanges int               // so far
	tap       func(sent []word) // sees each exchange, by sender and then receiver; may be nil
}

// exchange carries one word from every sender to every receiver. It panics if
// a word is wider than the wires.
func (w *wires) exchange(senders, receivers []node) {
	sent, heard := make([]word, len(senders)*len(receivers)), make([]word, len(senders))
	for s, sender := range senders {
		sender.send(sent[s*len(receivers):][:len(receivers):len(receivers)])
	}
	for r, receiver := range receivers {
		for s := range senders {
			if heard[s] = sent[s*len(receivers)+r]; heard[s]>>w.bits != 0 {
				panic(fmt.Sprintf("port %d sent %#x to port %d, on a wire of %d bits", s, heard[s], r, w.bits))
			}
		}
		receiver.receive(heard)
	}
	if w.exchanges++; w.tap != nil {
		w.tap(sent)
	}
}

// A chip is 2N nodes and their wires: the plain twin of a [Matcher].
type chip struct {
	rule                  Rule
	inputs                []*input
	outputs               []*output
	inputSide, outputSide []node
	wires                 wires
}

func newChip(ports int, rule Rule, seeds rng.Stream) *chip {
	c := &chip{rule: rule, wires: wires{bits: rule.Bits}}
	registers := func() []int32 { return make([]int32, ports) }
	for _, random := range streams(ports, seeds) {
		in := &input{rule: rule, random: random, choice: none, level: registers(), noisy: registers(), remembered: registers(), price: registers()}
		out := &output{ports: ports, bits: rule.Bits}
		c.inputs, c.inputSide = append(c.inputs, in), append(c.inputSide, in)
		c.outputs, c.outputSide = append(c.outputs, out), append(c.outputSide, out)
	}
	return c
}

// schedule shows each input its own queues, runs the clock, and reads where
// each input will send its cell.
func (c *chip) schedule(q *queues.Queues) (match []queues.Pair) {
	levels := make([]int32, len(c.inputs))
	for i, in := range c.inputs {
		for j := range levels {
			levels[j] = c.rule.level(q, i, j)
		}
		in.begin(levels)
		c.outputs[i].begin()
	}
	for range c.rule.Rounds + c.rule.Steps {
		c.wires.exchange(c.inputSide, c.outputSide)
		c.wires.exchange(c.outputSide, c.inputSide)
	}
	for i, in := range c.inputs {
		if in.matched {
			match = append(match, pairs.Of(i, in.choice))
		}
	}
	return match
}
