package switchsim

import (
	"context"
	"errors"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/switchsim/internal/steady"
	"github.com/switchsim/switchsim/switchsim/internal/tally"
)

const (
	// batchCount is the number of batches in Config.Slots.
	batchCount = 32
	// maxRunBacklog keeps an unstable run under 1 GiB: with a slot's arrivals
	// it stays within a pool of 2^24 cells.
	maxRunBacklog = 15_000_000
)

// A run is an engine that warms up and then measures in batches.
//
// Batch boundaries lie on a grid, and an automatic warm-up is a whole number
// of its steps. Runs that share a seed therefore share batches, even if one
// warms up or runs for longer, and can be compared batch by batch.
type run struct {
	*engine
	origin     int64 // the slot of grid step 0
	at         int64 // the current grid step
	marks      []mark
	overflowed bool

	control      *control // nil in the control's own run
	ideal        ideal
	idealAtStart float64 // its backlog when the warm-up ended
	unlucky      bool    // the last verdict put the growth down to the arrivals
}

func newRun(e *engine, c *control) *run {
	if e.flows != nil {
		e.window.delays = tally.NewCoarseByPort(e.config.Ports)
	}
	return &run{engine: e, control: c, ideal: newIdeal(e.config.Ports)}
}

// simulate warms up and measures. A backlog that passes its limit ends the run, and is no error.
func (r *run) simulate(ctx context.Context) error {
	err := r.warmUp(ctx)
	if err == nil {
		err = r.measure(ctx)
	}
	if r.overflowed = errors.Is(err, errOverflow); r.overflowed {
		return nil
	}
	return err
}

// A mark is the window's running sums at a batch boundary.
type mark struct {
	step int64
	totals
}

func (r *run) steps() int64 { return min(batchCount, r.config.Slots) }

func (r *run) slotOf(step int64) int64 {
	return r.origin + step/r.steps()*r.config.Slots + step%r.steps()*r.config.Slots/r.steps()
}

// reach simulates up to slot end, which the source must last for.
func (r *run) reach(ctx context.Context, end int64) error {
	r.ideal.prepare(r.engine, end)
	err := r.advance(ctx, end)
	r.ideal.catchUp(r.engine)
	if err != nil {
		return err
	}
	if r.sourceEnd < end {
		return usage.Errorf("the source ended after %d slots, before the warm-up and the measured slots were over; ask for fewer slots, or use Replay", r.sourceEnd)
	}
	return nil
}

// warmUp runs the given warm-up, or else doubles one from a sixteenth to a
// half of Config.Slots until the backlog has settled. A backlog that heads
// for its limit ends it early, which leaves slots to measure throughput in.
func (r *run) warmUp(ctx context.Context) (err error) {
	limit := r.maxBacklog
	r.maxBacklog = limit / 4
	if r.config.Warmup != nil {
		r.origin = *r.config.Warmup
		err = r.reach(ctx, r.origin)
	} else {
		for r.at = max(1, r.steps()/16); ; r.at *= 2 {
			err = r.reach(ctx, r.slotOf(r.at))
			if err != nil || 4*r.at > r.steps() || steady.Settled(r.series.means) {
				break
			}
		}
	}
	if errors.Is(err, errOverflow) {
		r.origin, r.at, err = r.slot, 0, nil
	}
	r.maxBacklog, r.idealAtStart = limit, r.ideal.backlog()
	r.openWindow()
	return err
}

// measure runs Config.Slots, and then on for as long as Config.Precision asks.
func (r *run) measure(ctx context.Context) error {
	r.marks = []mark{{step: r.at, totals: r.totals()}}
	for range r.steps() {
		if err := r.batchTo(ctx, r.at+1); err != nil {
			return err
		}
	}
	if r.config.Precision == 0 {
		return nil
	}
	limit := r.marks[0].end + r.config.MaxSlots
	for stride := int64(1); ; {
		verdict, err := r.verdict(ctx)
		if err != nil {
			return err
		}
		if verdict == Unstable || verdict == Stable && precise(r.batches(), true, r.config.Precision) {
			return nil
		}
		// Looking seldom keeps a lucky dip in the interval from ending the run.
		for range batchCount / 2 {
			next := (r.at/stride + 1) * stride
			for next > r.at && r.slotOf(next) > limit {
				next--
			}
			if next == r.at {
				return nil
			}
			if err := r.batchTo(ctx, next); err != nil {
				return err
			}
		}
		if len(r.marks) > 2*batchCount {
			stride *= 2
			r.thin(stride)
		}
	}
}

func (r *run) batchTo(ctx context.Context, step int64) error {
	if err := r.reach(ctx, r.slotOf(step)); err != nil {
		return err
	}
	r.at = step
	r.marks = append(r.marks, mark{step: step, totals: r.totals()})
	return nil
}

// thin joins batches, so that those inside the run are stride steps long.
func (r *run) thin(stride int64) {
	first, last := r.marks[0], r.marks[len(r.marks)-1]
	kept := r.marks[:1]
	for _, m := range r.marks[1:] {
		if m.step == last.step || m.step%stride == 0 && 2*(m.step-first.step) >= stride {
			kept = append(kept, m)
		}
	}
	r.marks = kept
}

func (r *run) batches() (batches []totals) {
	for k, m := range r.marks[1:] {
		batches = append(batches, m.since(r.marks[k].totals))
	}
	return batches
}
