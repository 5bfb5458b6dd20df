package switchsim

import (
	"context"
	"errors"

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
	s.model = model
	s.open = func(seed uint64) (traffic.Source, error) { return model.Source(seed), nil }
	return s.estimate(ctx)
}

// RunSource is [Run] for traffic of your own. Each call of open must return a
// new source that starts at slot 0 and draws its randomness from the seed. It
// is called for each replication, first with Config.Seed.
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
	s.open = open
	return s.estimate(ctx)
}

// A sample is the runs of one configuration: one, or its replications.
type sample struct {
	config   Config
	open     func(seed uint64) (traffic.Source, error)
	model    *traffic.Model // nil if the sources are the caller's
	observer Observer

	pool     pool
	last     *run
	verdicts map[Verdict]int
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
	for each.Seed = range seeds(s.config.Seed) {
		if err := s.add(ctx, each); err != nil {
			return Result{}, err
		}
		if s.complete() {
			break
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
	return c.Precision == 0 || int64(runs) >= most || s.verdict() == Unstable || precise(cellBatches(s.pool.runs), false, c.Precision)
}

func (s *sample) add(ctx context.Context, config Config) error {
	s.last = nil // frees its queues
	source, err := s.open(config.Seed)
	if err != nil {
		return err
	}
	e, err := newEngine(config, source, s.pool.observer(s.observer), maxRunBacklog)
	if err != nil {
		return err
	}
	e.foreign = s.model == nil
	r := &run{engine: e}
	if err = r.warmUp(ctx); err == nil {
		err = r.measure(ctx)
	}
	if r.overflowed = errors.Is(err, errOverflow); err != nil && !r.overflowed {
		return err
	}
	s.last = r
	s.verdicts[r.verdict()]++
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
	if s.model != nil {
		overload = findOverload(s.model).beyond(s.config)
	}
	if overload.grows(s.config) {
		verdict = Unstable // certain, however short the run
	}
	r := summarise(s.last.engine, s.pool.window, s.pool.cells, verdict)
	overload.warn(&r)
	if s.last.overflowed {
		r.warn("stopped in slot %d, when the backlog reached the limit of %d cells", s.last.slot, maxRunBacklog)
	}
	if verdict == Undecided {
		r.warn("the backlog neither settled nor grew steadily, so the delay may be too low; run more slots")
	}
	if r.Delay == nil {
		return r
	}
	parts, consecutive := s.pool.runs, len(s.pool.runs) == 1
	if consecutive {
		parts = s.last.batches()
	}
	r.Batches = cellBatches(parts)
	r.Delay.CI95 = interval(r.Batches, consecutive)
	if r.PacketDelay != nil {
		r.PacketDelay.CI95 = interval(packetBatches(parts), consecutive)
	}
	if p := s.config.Precision; p > 0 && !precise(r.Batches, consecutive, p) {
		r.warn("hit the cap of %d measured slots before the interval was within %g%% of the mean", r.MeasuredSlots, steady.Round(100*p))
	}
	return r
}
