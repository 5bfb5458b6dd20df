package switchsim

import (
	"context"

	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/switchsim/internal/steady"
	"github.com/switchsim/switchsim/traffic"
)

// Run drives a switch with synthetic traffic and estimates its steady state.
// An unstable switch is a result, not an error.
func Run(ctx context.Context, config Config, model *traffic.Model, observer Observer) (Result, error) {
	s, err := newSample(config, observer)
	switch {
	case err != nil:
		return Result{}, err
	case model.Ports() != config.Ports:
		return Result{}, usage.Errorf("the traffic is for %d ports, and the switch has %d", model.Ports(), config.Ports)
	}
	if t := tape.From(ctx); t != nil {
		return Result{}, record(ctx, t, s.config, model.Source(config.Seed), false)
	}
	s.traffic = offer{model: model, open: func(seed uint64) (traffic.Source, error) { return model.Source(seed), nil }}
	return s.estimate(ctx)
}

// RunSource is [Run] for traffic of your own. Each call of open must return a
// new source that starts at slot 0 and draws its randomness from the seed. It
// is called for each replication, first with Config.Seed, and with further
// seeds if a growing backlog may be the luck of the arrivals.
//
// The source must reach the last slot of the run, if only with no cells: that
// is Config.Slots (Config.MaxSlots under a precision) after the warm-up, and an
// automatic warm-up adds at most half of Config.Slots, rounded up. One that
// ends earlier is bad input; [Replay] is for those. A [traffic.PacketSource]
// also gives the figures of packets, over the measured slots.
func RunSource(ctx context.Context, config Config, open func(seed uint64) (traffic.Source, error), observer Observer) (Result, error) {
	s, err := newSample(config, observer)
	if err != nil {
		return Result{}, err
	}
	s.traffic = offer{open: open}
	return s.estimate(ctx)
}

// A sample is the runs of one configuration: one, or its replications.
type sample struct {
	config   Config
	traffic  offer
	observer Observer

	control  *control
	pool     pool
	last     *run
	verdicts map[Verdict]int
	unlucky  bool // some run's growth was put down to its arrivals
}

func newSample(config Config, observer Observer) (*sample, error) {
	config, err := config.Normalised()
	switch {
	case err != nil:
		return nil, err
	case config.Slots == 0:
		return nil, badSlots(0)
	case config.MaxSlots == 0:
		config.MaxSlots = min(64*config.Slots, maxSlots)
	}
	return &sample{config: config, observer: observer, verdicts: map[Verdict]int{}}, nil
}

func (s *sample) estimate(ctx context.Context) (Result, error) {
	each := s.config
	if each.Replications > 1 {
		each.Precision = 0 // more runs, not longer ones
	}
	s.control = &control{config: s.config, traffic: s.traffic}
	for len(s.pool.runs) == 0 || !s.complete() {
		each.Seed = replicationSeed(s.config.Seed, len(s.pool.runs))
		if err := s.add(ctx, each); err != nil {
			return Result{}, err
		}
	}
	return s.result(), nil
}

// complete reports whether there are enough runs.
func (s *sample) complete() bool {
	c, runs := s.config, len(s.pool.runs)
	if runs < c.Replications {
		return false
	}
	most := min(int64(c.Replications)*(c.MaxSlots/c.Slots), maxReplications)
	return c.Precision == 0 || int64(runs) >= most || s.verdict() == Unstable || precise(s.pool.runs, false, c.Precision)
}

func (s *sample) add(ctx context.Context, config Config) error {
	s.last = nil // frees its queues
	source, err := s.traffic.open(config.Seed)
	if err != nil {
		return err
	}
	e, err := newEngine(config, source, s.pool.observer(s.observer), maxRunBacklog)
	if err != nil {
		return err
	}
	e.foreign = s.traffic.model == nil
	r := newRun(e, s.control)
	if err := e.end(r.simulate(ctx)); err != nil {
		return err
	}
	verdict, err := r.verdict(ctx)
	if err != nil {
		return err
	}
	s.last, s.unlucky = r, s.unlucky || r.unlucky
	s.verdicts[verdict]++
	return s.pool.add(e)
}

// verdict is that of most runs, but never stable if one of them was unstable.
func (s *sample) verdict() Verdict {
	switch runs := len(s.pool.runs); {
	case 2*s.verdicts[Unstable] > runs:
		return Unstable
	case 2*s.verdicts[Stable] > runs && s.verdicts[Unstable] == 0:
		return Stable
	}
	return Undecided
}

func (s *sample) result() Result {
	verdict := s.verdict()
	var overload overload
	if model := s.traffic.model; model != nil {
		overload = findOverload(model.Ports(), model.Rate).beyond(s.config)
	}
	if overload.grows(s.config) {
		verdict = Unstable // certain, however short the run
	}
	r := summarise(s.last.engine, s.pool.window, s.pool.cells, verdict)
	overload.warn(&r)
	if s.last.overflowed {
		r.warn("stopped in slot %d, when the backlog reached the limit of %s", s.last.slot, s.last.backlogLimit(maxRunBacklog))
	}
	switch {
	case verdict == Undecided && s.traffic.fullOfFlows():
		r.warn("flows have no steady state at load 1 or more, so their times only grow with the run")
	case verdict == Undecided && s.traffic.tooShort(s.last.window.slots):
		r.warn("the run is too short for flows of these sizes, so its figures may be far off and their intervals too narrow; run %.2g slots, or use larger cells",
			s.traffic.model.FlowSlots())
	case verdict == Undecided && s.last.window.slots < s.last.fillingSlots():
		r.warn("the run is too short for its latency or a round of its circuits, so the queues may be only filling; run at least %d slots", s.last.fillingSlots())
	case verdict == Undecided && s.unlucky:
		r.warn("the backlog grew, but the bursts that this run happened to get can explain that, so the delay may be far off; run more slots")
	case verdict == Undecided:
		r.warn("the backlog neither settled nor grew steadily, so the delay may be too low; run more slots")
	}
	parts, consecutive := s.pool.runs, len(s.pool.runs) == 1
	if consecutive {
		parts = s.last.batches()
	}
	r.addIntervals(parts, consecutive)
	if s.config.Buffered() {
		r.addLossInterval(parts, consecutive, s.pool.window.clusters)
	}
	if p := s.config.Precision; p > 0 && r.Delay != nil && !precise(parts, consecutive, p) {
		r.warn("hit the cap of %d measured slots before the interval was within %g%% of the mean", r.MeasuredSlots, steady.Round(100*p))
	}
	return r
}
