package switchsim

import (
	"context"
	"errors"
	"fmt"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic"
)

// maxReplayBacklog fills a pool of queues.MaxCells, which takes 4 GiB.
const maxReplayBacklog = queues.MaxCells - 1

// patience is how many slots a replay waits for a cell to leave, once the
// source is silent, before it takes the scheduler to be stuck.
const patience = 1 << 20

// Replay feeds a finite source to a switch until its queues have drained, and
// measures from the first arrival on. There is no steady state to estimate,
// so the result has no verdict and no interval.
func Replay(ctx context.Context, config Config, source traffic.Source, observer Observer) (Result, error) {
	config, err := config.Normalised()
	if err != nil {
		return Result{}, err
	}
	e, err := newEngine(config, source, observer, maxReplayBacklog)
	if err != nil {
		return Result{}, err
	}
	e.foreign = true
	if !e.drained() {
		if err := e.advance(ctx, e.nextSlot); err != nil {
			return Result{}, err
		}
		e.window.warmup = e.slot
	}
	for !e.drained() {
		before, end := e.cells, e.slot+patience
		if before.Queued == 0 {
			end = e.nextSlot + patience
		}
		err := e.advance(ctx, end)
		if errors.Is(err, errOverflow) {
			return Result{}, usage.Errorf("in slot %d the backlog passed the limit of %d cells; lower the load or limit the buffers", e.slot, maxReplayBacklog)
		}
		if err != nil {
			return Result{}, err
		}
		if e.cells == before && before.Queued > 0 {
			return Result{}, fmt.Errorf("scheduler %s moved no cell in the %d slots before slot %d, with %d waiting", config.Scheduler, patience, e.slot, before.Queued)
		}
	}
	if err := e.checkConservation(); err != nil {
		return Result{}, err
	}
	r := summarise(e, e.closeWindow(), e.cells, "")
	r.WarmupSlots = 0
	return r, nil
}
