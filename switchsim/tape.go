package switchsim

import (
	"context"
	"errors"
	"slices"

	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
	"github.com/switchsim/switchsim/traffic"
)

// A teller is a scheduler that can tell of its rounds. See scheduler/told.go.
type teller interface {
	Telling(ports int, talk *tape.Talk) scheduler.Scheduler
}

// A recorder runs an engine a slot at a time, and fills a tape.
type recorder struct {
	engine *engine
	exact  scheduler.Scheduler
	talk   tape.Talk      // of the matching that is being made
	seen   *queues.Queues // what the scheduler sees; nil until it is first asked

	taping bool
	slot   tape.Slot               // the one that is being simulated
	joined []int                   // the pairs that the scheduler's side connected in it
	ahead  map[int64]tape.Crossbar // by the slot in which it takes effect
	steps  int                     // of all rounds on the tape
}

// record takes the place of a run or a replay. A replay counts from its first arrival.
func record(ctx context.Context, t *tape.Tape, config Config, source traffic.Source, isReplay bool) (err error) {
	if config.Latency > tape.MaxSlots {
		return usage.Errorf("a latency of %d slots is longer than the %d that can be watched", config.Latency, tape.MaxSlots)
	}
	r := &recorder{ahead: map[int64]tape.Crossbar{}}
	if r.exact, err = scheduler.New("mwm", config.Ports, config.Seed); err != nil {
		return err
	}
	observer := Observer{Flows: r.flows, Drops: r.drops, Matching: r.matching, Departures: r.departures, Completions: r.completions}
	if r.engine, err = newEngine(config, source, observer, maxRunBacklog); err != nil {
		return err
	}
	e, first := r.engine, t.Skip
	if e.foreign = isReplay; isReplay && !e.drained() {
		first += e.nextSlot
	}
	r.tapCrossbar()
	if err = e.end(r.fill(ctx, t, first)); errors.Is(err, errOverflow) {
		return usage.Errorf("in slot %d the backlog passed the limit of %s", e.slot, e.backlogLimit(maxRunBacklog))
	}
	return err
}

func (r *recorder) tapCrossbar() {
	c := r.engine.crossbar
	if c == nil {
		return
	}
	if t, ok := c.scheduler.(teller); ok {
		c.scheduler = t.Telling(r.engine.config.Ports, &r.talk)
	}
	connect := c.connect
	c.connect = func(q *queues.Queues, sums *effort) ([]queues.Pair, error) {
		r.seen, r.talk = q, tape.Talk{Muted: !r.taping}
		lit, err := connect(q, sums)
		if r.taping {
			r.joined = append(r.joined, r.queuesOf(lit)...)
		}
		return lit, err
	}
}

// fill starts a latency before the first slot, to learn what is in the pipeline.
func (r *recorder) fill(ctx context.Context, t *tape.Tape, first int64) error {
	e := r.engine
	if err := e.advance(ctx, first-e.config.Latency); err != nil {
		return err
	}
	for r.taping = true; e.slot < first+t.Length && !e.drained(); {
		if err := r.step(ctx); err != nil {
			return err
		}
		if r.slot.Number < first {
			continue
		}
		for _, d := range r.slot.Decisions {
			r.steps += len(d.Talk.Steps) + 1
		}
		if r.steps > tape.MaxSteps {
			return usage.Errorf("the rounds of %s take more than %d steps, which is too many for a page; the first %d slots would fit", e.config.Scheduler, tape.MaxSteps, len(t.Slots))
		}
		t.Slots = append(t.Slots, r.slot)
	}
	return nil
}

func (r *recorder) step(ctx context.Context) error {
	e, s := r.engine, &r.slot
	accepted := r.byQueue(func(i, j int) int { return int(e.inputs.Accepted(i, j)) })
	*s, r.joined = tape.Slot{Number: e.slot, Before: r.backlog(), Dropped: make([]int, len(accepted))}, nil
	if err := e.advance(ctx, e.slot+1); err != nil {
		return err
	}
	s.After = r.backlog()
	s.Arrived = r.byQueue(func(i, j int) int {
		queue := i*e.config.Ports + j
		return int(e.inputs.Accepted(i, j)) - accepted[queue] + s.Dropped[queue]
	})
	if e.crossbar == nil {
		return nil
	}
	set := tape.Crossbar{Pairs: r.joined}
	if e.circuit != nil {
		set = r.readCircuit()
	}
	r.ahead[s.Number+e.config.Latency] = set
	s.Crossbar = r.ahead[s.Number]
	return nil
}

// readCircuit returns the circuit of the slot just simulated, and notes if it declined a matching.
func (r *recorder) readCircuit() (set tape.Crossbar) {
	c, slot := r.engine.circuit, r.slot.Number
	r.engine.takeChanges() // which runs its clock over an idle slot
	// A timetable is not read while the switch is empty.
	if _, timed := c.hold.(*turns); !c.unset && (!timed || slot < c.due) {
		set.Pairs = r.queuesOf(c.held)
	}
	for k, d := range r.slot.Decisions {
		r.slot.Decisions[k].Declined = slices.ContainsFunc(d.Match, func(pair int) bool { return !slices.Contains(set.Pairs, pair) })
	}
	for _, p := range c.held {
		if slot < c.darkUntil && !slices.Contains(c.steady, p) {
			set.DarkInputs, set.DarkOutputs = append(set.DarkInputs, int(p.Input)), append(set.DarkOutputs, int(p.Output))
			set.DarkFor = c.darkUntil - slot
		}
	}
	return set
}

func (r *recorder) backlog() tape.Backlog {
	e, seen := r.engine, r.seen
	if seen == nil {
		seen = e.inputs
	}
	b := tape.Backlog{Waiting: r.byQueue(seen.Len)}
	if seen != e.inputs {
		b.Granted = r.byQueue(func(i, j int) int { return e.inputs.Len(i, j) - seen.Len(i, j) })
	}
	if e.crossbar != nil && e.outputs != nil {
		for j := range e.config.Ports {
			b.AtOutputs = append(b.AtOutputs, e.outputs.cells.OutputLen(j))
		}
	}
	return b
}

func (r *recorder) matching(_ int64, match []queues.Pair) error {
	if !r.taping {
		return nil
	}
	best := r.exact.Schedule(r.seen, make([]queues.Pair, 0, r.seen.Ports()))
	d := tape.Decision{
		Backlog: r.backlog(), Talk: r.talk, Match: r.queuesOf(match), Best: r.queuesOf(best),
		Weight: weightOf(r.seen, match), BestWeight: weightOf(r.seen, best),
	}
	if r.engine.flows != nil {
		d.FirstFlow = r.byQueue(r.seen.Remaining)
	}
	r.slot.Decisions = append(r.slot.Decisions, d)
	return nil
}

func (r *recorder) flows(_ int64, flows []queues.Flow) error {
	r.slot.FlowsArrived += len(flows)
	return nil
}

func (r *recorder) completions(_ int64, flows []queues.QueuedFlow) error {
	r.slot.FlowsFinished += len(flows)
	return nil
}

func (r *recorder) drops(_ int64, cells []queues.Pair) error {
	if r.taping {
		for _, queue := range r.queuesOf(cells) {
			r.slot.Dropped[queue]++
		}
	}
	return nil
}

func (r *recorder) departures(_ int64, cells []queues.Cell) error {
	if r.taping {
		for _, c := range cells {
			r.slot.Delivered = append(r.slot.Delivered, tape.Cell{Queue: r.queueOf(c.Pair), Arrival: c.Arrival})
		}
	}
	return nil
}

func (r *recorder) queueOf(p queues.Pair) int {
	return int(p.Input)*r.engine.config.Ports + int(p.Output)
}

func (r *recorder) queuesOf(pairs []queues.Pair) (list []int) {
	for _, p := range pairs {
		list = append(list, r.queueOf(p))
	}
	return list
}

func (r *recorder) byQueue(count func(input, output int) int) []int {
	n := r.engine.config.Ports
	counts := make([]int, n*n)
	for queue := range counts {
		counts[queue] = count(queue/n, queue%n)
	}
	return counts
}
