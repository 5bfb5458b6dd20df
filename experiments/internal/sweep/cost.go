package sweep

import (
	"context"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// These guesses only order the work and move the progress bar.

// slotCost guesses the time of one slot, in no particular unit: work for each
// cell, and for a matching, work that grows faster than the ports do.
func slotCost(p *results.Point) int64 {
	ports, percent := int64(p.Ports), int64(100*min(p.Load, 1))
	if p.Load == 0 {
		percent = 50
	}
	cost := 8 * ports * (10 + percent)
	if p.Scheduler != switchsim.OutputQueued {
		cost += ports * (32 + ports) * (10 + percent*percent/100) * int64(max(p.Speedup, 1))
	}
	return cost
}

// estimate guesses how many slots a point will simulate, and their cost.
func estimate(ctx context.Context, runner Runner, p results.Point) (slots, cost float64) {
	perSlot := float64(slotCost(&p))
	if p.Trace != nil {
		t, err := runner.Trace(ctx, p)
		if err != nil { // its run will fail at once, and say why
			return 1, 1
		}
		span, _ := t.Slots(p.Trace.Timing(p.Load))
		replays := float64(max(p.Replications, 1))
		return replays * float64(span+1), replays * perSlot * float64(min(span, t.Info().Cells)+1) // idle slots are free
	}
	slots = float64(max(p.Slots, 1))
	if p.Precision > 0 {
		slots *= 4
	}
	if p.Warmup != nil {
		slots += float64(*p.Warmup)
	}
	slots *= float64(max(p.Replications, 1))
	return slots, slots * perSlot
}
