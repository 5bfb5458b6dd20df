package switchsim

import (
	"cmp"
	"context"

	"github.com/switchsim/switchsim/switchsim/internal/steady"
)

// verdict judges the batches so far. A backlog whose growth may be the luck of
// the arrivals is unstable only if the control says so too. That goes for any
// growth in a run that is too short for its flows, and such a run is never stable.
func (r *run) verdict(ctx context.Context) (Verdict, error) {
	verdict := r.trend()
	r.unlucky = false
	if verdict == Unstable && r.totals().slots() < r.fillingSlots() {
		return Undecided, nil
	}
	short := r.control != nil && r.control.traffic.tooShort(r.totals().slots())
	if short && verdict == Stable {
		return Undecided, nil
	}
	if verdict != Unstable || r.control == nil || !short && !r.mayBeLuck() {
		return verdict, nil
	}
	fails, err := r.control.fails(ctx, r.totals())
	if r.unlucky = !fails; r.unlucky {
		verdict = Undecided
	}
	return verdict, err
}

// fillingSlots is the length of run below which a stable switch may be only
// filling: four times its pipeline, or a round of its circuits. Where no clock
// sets their changes, a matching is taken to stay for ten times its dark slots.
func (e *engine) fillingSlots() int64 {
	slots := e.config.Latency
	if c := e.circuit; c != nil {
		slots += int64(e.config.Ports) * cmp.Or(c.hold.frame(), 10*c.delay)
	}
	return 4 * slots
}

// trend is the verdict of the backlog alone.
func (r *run) trend() Verdict {
	all := r.levels(func(t totals) float64 { return t.backlog })
	unlimited := all
	switch {
	case r.config.bounded():
		unlimited = nil
	case r.config.Buffered():
		unlimited = r.levels(func(t totals) float64 { return t.outputBacklog })
	}
	switch {
	case r.overflowed || steady.Growing(unlimited):
		return Unstable
	case !steady.Growing(all) && steady.Flat(all): // limited buffers may be still filling
		return Stable
	}
	return Undecided
}

func (r *run) levels(backlog func(totals) float64) (levels []steady.Level) {
	for _, b := range r.batches() {
		levels = append(levels, steady.Level{Slot: float64(b.start+b.end) / 2, Backlog: ratio(backlog(b), b.slots())})
	}
	return levels
}

// mayBeLuck reports whether these arrivals would have given an ideal switch a
// third or more of the backlog's growth. The margin is for schedulers that
// carry the load but make more of a burst than they need to. Behind limited
// buffers only the output queues grow, and those are ideal.
func (r *run) mayBeLuck() bool {
	if r.config.Buffered() {
		return !r.config.bounded()
	}
	growth := float64(r.cells.Queued - r.window.before.Queued)
	forced := r.ideal.backlog() - r.idealAtStart
	if r.overflowed { // these cells did not fit, and may be one vast flow
		growth += float64(len(r.nextCells))
		forced += float64(len(r.nextCells))
	}
	return 3*forced >= growth
}
