// Package schedulertest checks that a scheduler keeps the contract of
// [scheduler.Scheduler]. It does not judge how good the matchings are.
package schedulertest

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/switchsim/switchsim/internal/plugin"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
)

// sizes has odd port counts, and those on each side of a bitset's word.
var sizes = []int{1, 2, 3, 7, 32, 63, 64, 65, 130}

var wrappedSizes = []int{1, 2, 7, 32, 65}

// patience is how many slots in a row a scheduler may move nothing once
// arrivals have stopped.
const patience = 10000

// Check drives a registered scheduler, named as in "islip:iterations=2", on
// switches of 1 to 130 ports that are nearly empty, busy or saturated, with
// and without speedup and finite buffers. It returns an error that describes
// the first case in which the scheduler
//
//   - panics,
//   - returns something that is not a matching,
//   - changes the queues,
//   - differs from a second one that has the same seed and the same cells, or
//   - leaves cells queued for good after arrivals stop.
//
// In a test:
//
//	if err := schedulertest.Check("mine"); err != nil {
//		t.Fatal(err)
//	}
func Check(name string) error {
	for _, ports := range sizes {
		for k, s := range scenarios {
			if err := play(name, ports, uint64(k), s, nil); err != nil {
				return fmt.Errorf("scheduler %s, %d-port switch, %s: %w", name, ports, s.name, err)
			}
		}
	}
	return nil
}

// CheckWrapped is [Check], on up to 65 ports, for a scheduler that another one
// wraps. It is called in some slots only, twice in a slot, or first when cells
// are already queued, and its matchings are held, used late or not used.
//
// The contract does not ask for this. A scheduler that keeps state from
// Arrived and Departed needs a [queues.Cursor] to pass.
func CheckWrapped(name string) error {
	for _, ports := range wrappedSizes {
		for k, s := range scenarios {
			for _, w := range wrappings {
				if err := play(name, ports, uint64(k), s, &w); err != nil {
					return fmt.Errorf("scheduler %s, %s, %d-port switch, %s: %w", name, w.name, ports, s.name, err)
				}
			}
		}
	}
	return nil
}

// A trial gives two copies of a scheduler the same queues.
type trial struct {
	queues          *queues.Queues
	copies          [2]scheduler.Scheduler
	plugins         []plugin.Scheduler // the same, if they are
	matches         [2][]queues.Pair
	before, after   []uint64
	inputs, outputs []bool
}

func play(name string, ports int, seed uint64, s scenario, w *wrapping) (err error) {
	t := &trial{queues: queues.New(ports, s.limits), inputs: make([]bool, ports), outputs: make([]bool, ports)}
	when := "when it was built"
	defer func() {
		cause := recover()
		if failure, ok := cause.(plugin.Failure); ok {
			err = fmt.Errorf("slot %d: %w", t.queues.Slot(), failure.Err)
		} else if cause != nil {
			err = fmt.Errorf("it panicked %s: %v\n%s", when, cause, debug.Stack())
		}
		for _, p := range t.plugins {
			err = cmp.Or(err, p.EndPlugin(err != nil))
		}
	}()
	for k := range t.copies {
		if t.copies[k], err = scheduler.New(name, ports, seed); err != nil {
			return err
		}
		if p, ok := t.copies[k].(plugin.Scheduler); ok {
			t.plugins = append(t.plugins, p)
		}
		if w != nil {
			t.copies[k] = &wrapper{wrapping: *w, inner: t.copies[k], random: rng.New(seed, rng.Fabric)}
		}
		t.matches[k] = make([]queues.Pair, 0, ports)
	}
	when = "while scheduling"
	random := rng.New(seed, rng.Traffic)
	for round := range s.rounds {
		start := int64(round) << 32 // after a long idle time
		if err := t.fillAndDrain(s, start, &random); err != nil {
			return fmt.Errorf("slot %d: %w", t.queues.Slot(), err)
		}
	}
	return nil
}

func (t *trial) fillAndDrain(s scenario, start int64, random *rng.Stream) error {
	q := t.queues
	for n, stalled := 0, 0; n < s.slots || q.Total() > 0; n++ {
		var cells []queues.Pair
		if n < s.slots {
			cells = s.arrivals(q.Ports(), random)
		}
		q.Arrive(start+int64(n), cells, nil)
		waiting := q.Total()
		for k := 0; k < s.speedup && q.Total() > 0; k++ {
			if err := t.match(); err != nil {
				return err
			}
		}
		if stalled++; n < s.slots || q.Total() < waiting {
			stalled = 0
		}
		if stalled == patience {
			return fmt.Errorf("it does not drain: no cell has left for %d slots, with %d waiting", patience, waiting)
		}
	}
	return nil
}

// match checks one matching, and moves its cells.
func (t *trial) match() error {
	t.before = snapshot(t.before[:0], t.queues)
	var got [2][]queues.Pair
	for k, s := range t.copies {
		got[k] = slices.Clone(s.Schedule(t.queues, t.matches[k]))
		if t.after = snapshot(t.after[:0], t.queues); !slices.Equal(t.before, t.after) {
			return errors.New("it changed the queues")
		}
		if err := t.valid(got[k]); err != nil {
			return fmt.Errorf("invalid matching: %w", err)
		}
	}
	switch {
	case slices.Equal(got[0], got[1]):
	case t.plugins != nil:
		return errors.New("it is not repeatable: two copies with one seed gave different matchings; draw only from the seed in the first line")
	default:
		return errors.New("it is not repeatable: two copies with one seed gave different matchings, or the pairs in another order; " +
			"draw only from Setup.Rand, keep no state in package variables, and do not range over a map")
	}
	t.queues.Forget()
	t.queues.Depart(got[0], make([]queues.Cell, 0, len(got[0])))
	return nil
}

func (t *trial) valid(match []queues.Pair) error {
	clear(t.inputs)
	clear(t.outputs)
	for _, p := range match {
		switch n := uint32(t.queues.Ports()); {
		case uint32(p.Input) >= n:
			return fmt.Errorf("there is no input %d", p.Input)
		case uint32(p.Output) >= n:
			return fmt.Errorf("there is no output %d", p.Output)
		case t.inputs[p.Input]:
			return fmt.Errorf("input %d is matched twice", p.Input)
		case t.outputs[p.Output]:
			return fmt.Errorf("output %d is matched twice", p.Output)
		}
		t.inputs[p.Input], t.outputs[p.Output] = true, true
	}
	return nil
}

// snapshot appends all that a scheduler could change, by a method or through a view.
func snapshot(words []uint64, q *queues.Queues) []uint64 {
	words = append(words, uint64(q.Total()), uint64(q.Slot()))
	words = append(append(words, q.BusyInputs()...), q.BusyOutputs()...)
	for k := range q.Ports() {
		words = append(append(words, q.Row(k)...), q.Column(k)...)
	}
	for _, log := range [][]queues.Pair{q.Arrived(), q.Departed()} {
		for _, p := range log {
			words = append(words, uint64(p.Input)<<32|uint64(p.Output))
		}
	}
	return words
}
