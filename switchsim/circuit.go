package switchsim

import (
	"slices"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
)

// A circuit is a crossbar that keeps its matching, and whose ports go dark when
// it changes. It stands between the slot loop and the scheduler, which it asks
// only when its hold says so. A matching stays for whole slots.
type circuit struct {
	crossbar    *crossbar
	hold        hold
	delay       int64
	onlyChanged bool // ports that keep their partner stay lit
	fullLogs    bool // the scheduler may rely on seeing every cell that came and went

	observe func(from, until int64, steady []queues.Pair) // sees each dark time; may be nil

	due       int64         // the slot of the hold's next decision
	held      []queues.Pair // a full permutation, by input
	unset     bool          // nothing is held yet, so the first matching changes every port
	darkUntil int64
	steady    []queues.Pair // those of held that are lit before darkUntil
	sums      changes

	next  []int32 // scratch: each input's output
	taken []bool  // scratch: by output
}

// changes sums up the changes of matching in some slots.
type changes struct {
	count int64
	dark  float64 // slots, summed over the inputs
}

func (c *changes) add(other changes) { c.count, c.dark = c.count+other.count, c.dark+other.dark }

// longLog is the number of cells that a built-in scheduler is better off not being told of one by one.
const longLog = 1 << 16

// addCircuit makes the crossbar a circuit switch, if anything asks for one.
func (e *engine) addCircuit() {
	c, n := e.config, e.config.Ports
	h := newHold(c, e.crossbar)
	if h == nil {
		return
	}
	e.circuit = &circuit{
		crossbar: e.crossbar, hold: h, delay: c.Reconfiguration, onlyChanged: c.Dark == darkChanged,
		fullLogs: spec.IsUsers(c.Scheduler) && !e.crossbar.timesItself(),
		unset:    true, held: make([]queues.Pair, n), steady: make([]queues.Pair, 0, n), next: make([]int32, n), taken: make([]bool, n),
	}
	for i := range int32(n) {
		e.circuit.held[i] = queues.Pair{Input: i, Output: i}
	}
	e.crossbar.connect = e.circuit.connect
	e.quietUntil = func() int64 { return e.circuit.quietUntil(e.slot, e.inputs) }
}

// connect returns the pairs that can carry a cell now.
func (c *circuit) connect(q *queues.Queues, sums *effort) (lit []queues.Pair, err error) {
	slot := q.Slot()
	if slot >= c.due {
		if c.due, err = c.hold.decide(c, q, sums); err != nil {
			return nil, err
		}
	}
	if !c.fullLogs && len(q.Departed()) > longLog {
		q.Forget()
	}
	return c.lit(slot), nil
}

// connectIdle is connect for a slot in which the switch is empty.
func (c *circuit) connectIdle(slot int64) ([]queues.Pair, error) {
	if t, ok := c.hold.(*turns); ok && slot >= c.due {
		if err := t.decideIdle(c, slot); err != nil {
			return nil, err
		}
	}
	c.hold.pass(c, slot+1)
	return c.lit(slot), nil
}

func (c *circuit) lit(slot int64) []queues.Pair {
	if slot < c.darkUntil || c.unset {
		return c.steady
	}
	return c.held
}

// quietUntil returns the first slot, from this one on, in which a cell of q may move.
func (c *circuit) quietUntil(slot int64, q *queues.Queues) int64 {
	switch {
	case slot >= c.due || slices.ContainsFunc(c.lit(slot), func(p queues.Pair) bool { return q.Len(int(p.Input), int(p.Output)) > 0 }):
		return slot
	case slot < c.darkUntil:
		return min(c.darkUntil, c.due)
	}
	return c.due
}

// change holds a matching from a slot on. If no port gets a new partner, that is no change.
func (c *circuit) change(slot int64, match []queues.Pair) {
	if !c.set(match) {
		return
	}
	if !c.onlyChanged {
		c.steady = c.steady[:0]
	}
	c.darken(slot)
}

// set holds a matching, leaves in steady the pairs that were held before, and
// reports whether there are others.
func (c *circuit) set(match []queues.Pair) (changed bool) {
	c.complete(match)
	c.steady = c.steady[:0]
	for i, j := range c.next {
		if c.held[i].Output == j && !c.unset {
			c.steady = append(c.steady, c.held[i])
		}
		c.held[i].Output = j
	}
	c.unset = false
	return len(c.steady) < len(c.held)
}

// complete puts a full permutation in next. The ports that the matching leaves
// out keep their partner where they can, and are otherwise paired in order.
func (c *circuit) complete(match []queues.Pair) {
	clear(c.taken)
	for i := range c.next {
		c.next[i] = -1
	}
	old := c.held
	if c.unset {
		old = nil
	}
	for _, list := range [...][]queues.Pair{match, old} {
		for _, p := range list {
			if c.next[p.Input] < 0 && !c.taken[p.Output] {
				c.next[p.Input], c.taken[p.Output] = p.Output, true
			}
		}
	}
	free := int32(0)
	for i, j := range c.next {
		if j < 0 {
			for c.taken[free] {
				free++
			}
			c.next[i], c.taken[free] = free, true
		}
	}
}

// darken starts a change, in which all pairs but the steady ones are dark.
func (c *circuit) darken(slot int64) {
	c.darkUntil = slot + c.delay
	c.sums.add(changes{1, c.darkAfter(slot)})
	if c.observe != nil {
		c.observe(slot, c.darkUntil, c.steady)
	}
}

// darkAfter returns what is left of the last change in a slot, summed over the inputs.
func (c *circuit) darkAfter(slot int64) float64 {
	return float64(max(0, c.darkUntil-slot) * int64(len(c.held)-len(c.steady)))
}

// passFrames darkens all ports at the start of each frame, from the one in
// slot first up to slot end. It returns the start of the next.
func (c *circuit) passFrames(first, length, end int64) int64 {
	if end <= first {
		return first
	}
	skipped := (end - 1 - first) / length
	last := first + skipped*length
	c.sums.add(changes{skipped, float64(float64(skipped*c.delay) * float64(len(c.held)))})
	c.steady = c.steady[:0]
	c.darken(last)
	return last + length
}

// takeChanges returns the sums over the slots since its last call.
func (e *engine) takeChanges() changes {
	c := e.circuit
	if c == nil {
		return changes{}
	}
	if e.stale != nil {
		_ = e.stale.catchUp() // a timetable's fault comes up again in the next slot
	}
	c.hold.pass(c, e.slot)
	taken, ahead := c.sums, c.darkAfter(e.slot)
	taken.dark, c.sums = taken.dark-ahead, changes{dark: ahead}
	return taken
}
