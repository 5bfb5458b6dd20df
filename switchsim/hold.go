package switchsim

import (
	"fmt"

	"github.com/switchsim/switchsim/internal/portable"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
)

func init() {
	spec.Holds = []spec.Component{
		{
			Name: "frame", Summary: "one matching for each frame, whose first slots are dark",
			Options: []spec.Option{spec.Int("slots", "the frame's length, dark slots included; 0 is ten times the reconfiguration delay", 0, 0, maxSpan)},
		},
		{
			Name: "adaptive", Summary: "changes when the scheduler's matching outweighs the held one by enough",
			Citation: "Wang and Javidi, arXiv 1511.03417",
			Options: []spec.Option{
				spec.Float("gamma", "γ: it changes when W*−W > (1−γ)·W*^(1−δ), so a larger one changes sooner", 0.1, 0.001, 1),
				spec.Float("delta", "δ: above 0, the margin grows more slowly than the queues", 0.01, 0, 1),
				spec.Float("cap", "it also changes when W*−W exceeds both W*/2 and cap·N·D cells; 0 is off, and leaves the published rule", 8, 0, 1e6),
			},
		},
	}
}

// A hold decides when a circuit changes.
type hold interface {
	// decide may change the circuit in the slot of q, which holds cells. It
	// returns the later slot in which it is next to be called.
	decide(c *circuit, q *queues.Queues, sums *effort) (due int64, err error)
	// pass lets the clock run up to slot end in an empty switch.
	pass(c *circuit, end int64)
	// frame returns the slots between changes if the clock sets them, and else 0.
	frame() int64
}

// newHold returns nil for a crossbar that is no circuit switch.
func newHold(config Config, x *crossbar) hold {
	switch s := x.scheduler.(type) {
	case scheduler.Timetable:
		t := &turns{timetable: s, length: max(1, s.Slots()) + config.Reconfiguration}
		x.scheduler = t
		return t
	case scheduler.Planner:
		p := &planned{planner: s, cost: config.Reconfiguration * x.speedup / speedupSteps}
		x.scheduler = p
		return p
	}
	switch s, _ := parseHold(config.Hold); {
	case s.Name == "frame":
		return frames{frameLength(s, config.Reconfiguration)}
	case s.Name == "adaptive":
		return newAdaptive(s.Float("gamma"), s.Float("delta"), s.Float("cap")*float64(int64(config.Ports)*max(1, config.Reconfiguration)))
	case config.Reconfiguration > 0:
		return unheld{}
	}
	return nil
}

func parseHold(text string) (spec.Spec, error) { return spec.Parse("hold", text, spec.Holds) }

func frameLength(s spec.Spec, reconfiguration int64) int64 {
	if slots := s.Int("slots"); slots > 0 {
		return int64(slots)
	}
	return max(1, 10*reconfiguration)
}

// timesItself reports whether the scheduler says how long its matchings stay.
func (c *crossbar) timesItself() bool {
	_, is := c.scheduler.(hold)
	return is
}

// clockless is part of the holds that do nothing while the switch is empty.
type clockless struct{}

func (clockless) pass(*circuit, int64) {}
func (clockless) frame() int64         { return 0 }

// unheld takes every matching, waits out the dark slots, and uses it for one slot.
type unheld struct{ clockless }

func (unheld) decide(c *circuit, q *queues.Queues, sums *effort) (int64, error) {
	match, err := c.crossbar.decide(q, sums)
	if err == nil {
		c.change(q.Slot(), match)
	}
	return max(q.Slot(), c.darkUntil) + 1, err
}

// adaptive compares the scheduler's matching with the held one in every slot that
// is not dark. The weights are queue lengths, whatever the scheduler's own.
//
// At its usual settings the published margin is over 80% of the weight at any
// backlog that fits in memory. Where queues differ in length, ports then idle while
// the longest one drains, and the backlog grows. The cap stops that.
type adaptive struct {
	clockless
	gamma, delta float64
	cap          float64 // in cells; 0 is off
	leastShare   float64 // of any weight, that the published margin is above
}

func newAdaptive(gamma, delta, capCells float64) adaptive {
	const aboveAnyWeight = 1 << 48
	return adaptive{gamma: gamma, delta: delta, cap: capCells, leastShare: 0.999 * (1 - gamma) * portable.Pow(aboveAnyWeight, -delta)}
}

// enough reports whether a matching of some weight beats the held one by its margin.
func (a adaptive) enough(weight, gain float64) bool {
	if a.cap > 0 && gain > max(weight/2, a.cap) {
		return true
	}
	// The first test saves the slow power in most slots.
	return gain > a.leastShare*weight && gain > (1-a.gamma)*portable.Pow(weight, 1-a.delta)
}

func (a adaptive) decide(c *circuit, q *queues.Queues, sums *effort) (int64, error) {
	match, err := c.crossbar.decide(q, sums)
	if err != nil {
		return 0, err
	}
	best, held := float64(weightOf(q, match)), float64(weightOf(q, c.held))
	if c.unset || a.enough(best, best-held) {
		c.change(q.Slot(), match)
	}
	return max(q.Slot()+1, c.darkUntil), nil
}

// frames takes a matching in every slot that is a multiple of its length. Where a
// change darkens all ports, every frame starts dark, even if its matching is the same.
type frames struct{ length int64 }

func (f frames) frame() int64 { return f.length }

func (f frames) pass(c *circuit, end int64) {
	switch {
	case end <= c.due:
	case c.onlyChanged:
		c.due, c.unset = (end+f.length-1)/f.length*f.length, false
	default:
		c.due, c.unset = c.passFrames(c.due, f.length, end), false
	}
}

func (f frames) decide(c *circuit, q *queues.Queues, sums *effort) (int64, error) {
	slot := q.Slot()
	if f.pass(c, slot); c.due > slot { // this frame began in an empty switch
		return c.due, nil
	}
	match, err := c.crossbar.decide(q, sums)
	switch {
	case err != nil:
	case c.onlyChanged:
		c.change(slot, match)
	default:
		c.set(match)
		f.pass(c, slot+1)
	}
	return slot + f.length, err
}

// planned holds each matching of a planner for as long as that asks. It is also
// the crossbar's scheduler, so that the matchings are checked like any other's.
type planned struct {
	clockless
	planner     scheduler.Planner
	cost, cells int64
}

func (p *planned) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	match, p.cells = p.planner.Plan(q, p.cost, match)
	return match
}

func (p *planned) decide(c *circuit, q *queues.Queues, sums *effort) (int64, error) {
	match, err := c.crossbar.decide(q, sums)
	if err == nil {
		c.change(q.Slot(), match)
	}
	return max(q.Slot(), c.darkUntil) + c.crossbar.slotsFor(min(max(p.cells, 1), 10*maxSpan)), err
}

// slotsFor returns the slots that are sure to hold so many matchings.
func (c *crossbar) slotsFor(matchings int64) int64 {
	return (matchings*speedupSteps + c.speedup - 1) / c.speedup
}

// turns follows a timetable. Like planned, it is also the crossbar's scheduler.
type turns struct {
	timetable scheduler.Timetable
	length    int64 // dark slots included
	next      int64 // the start of the first turn that has not been passed
}

func (t *turns) frame() int64 { return t.length }

func (t *turns) pass(c *circuit, end int64) { t.next = c.passFrames(t.next, t.length, end) }

func (t *turns) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	return t.timetable.Turn(q.Slot()/t.length, match)
}

func (t *turns) decide(c *circuit, q *queues.Queues, sums *effort) (int64, error) {
	match, err := c.crossbar.decide(q, sums)
	if err == nil {
		t.enter(c, q.Slot(), match)
	}
	return t.next, err
}

// decideIdle is decide for an empty switch.
func (t *turns) decideIdle(c *circuit, slot int64) error {
	x := c.crossbar
	x.deciding = true
	match := t.timetable.Turn(slot/t.length, x.match)
	x.deciding = false
	if fault := x.check(match); fault != "" {
		return fmt.Errorf("scheduler %s gave an invalid matching in slot %d: %s", x.name, slot, fault)
	}
	t.enter(c, slot, match)
	c.due = t.next
	return nil
}

func (t *turns) enter(c *circuit, slot int64, match []queues.Pair) {
	c.set(match)
	c.steady = c.steady[:0]
	t.pass(c, slot+1)
}
