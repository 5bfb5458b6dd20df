package switchsim

import (
	"context"
	"errors"
	"fmt"

	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic"
)

// maxReplayBacklog fills a pool of queues.MaxCells, which takes 4 GiB.
const maxReplayBacklog = queues.MaxCells - 1

// patience is how many slots a replay waits for a cell to leave, once the
// source is silent, before it takes the scheduler to be stuck. The waits that
// the switch itself imposes come on top.
const patience = 1 << 20

// Replay feeds a finite source to a switch until its queues have drained, and
// measures from the first arrival on. There is no steady state to estimate,
// so the result has no verdict, and no interval but the bound on a loss of 0.
func Replay(ctx context.Context, config Config, source traffic.Source, observer Observer) (Result, error) {
	config, err := config.Normalised()
	if err != nil {
		return Result{}, err
	}
	config.Replications = 0
	return ReplayRepeatedly(ctx, config, func() (traffic.Source, error) { return source, nil }, observer)
}

// ReplayRepeatedly is Config.Replications replays under different scheduler
// seeds, the first of them Config.Seed. Each call of open must return a new
// source of the same cells. With 0 or 1 replications the result is [Replay]'s.
//
// Rates, delays and peaks are over all replays, and the intervals show how much
// the seed decides. Counts are those of one replay, so that they can stand
// beside the trace's own: Cells, OfferedCells, PacketsLost, MeasuredSlots and
// the counts of Queues are means, with losses rounded up so that none is hidden.
func ReplayRepeatedly(ctx context.Context, config Config, open func() (traffic.Source, error), observer Observer) (Result, error) {
	config, err := config.Normalised()
	if err != nil {
		return Result{}, err
	}
	return replay(ctx, config, open, observer, func(*engine) {})
}

// replay shows each engine to watch before it starts.
func replay(ctx context.Context, config Config, open func() (traffic.Source, error), observer Observer, watch func(*engine)) (Result, error) {
	var p pool
	for seed := config.Seed; ; {
		config.Seed = replicationSeed(seed, len(p.runs))
		source, err := open()
		if err != nil {
			return Result{}, err
		}
		if t := tape.From(ctx); t != nil {
			return Result{}, record(ctx, t, config, source, true)
		}
		e, err := newEngine(config, source, p.observer(observer), maxReplayBacklog)
		if err != nil {
			return Result{}, err
		}
		watch(e)
		if err := e.end(e.drain(ctx)); err != nil {
			return Result{}, err
		}
		if err := p.add(e); err != nil {
			return Result{}, err
		}
		if config.Replications > 1 && e.slot > lastSlot/int64(config.Replications) {
			return Result{}, usage.Errorf("%d replays of %d slots each are too many slots to count", config.Replications, e.slot)
		}
		if first := p.runs[0].offered; e.cells.Arrived != first {
			return Result{}, usage.Errorf("replay %d was offered %d cells, and the first %d; each needs a new source of the same cells", len(p.runs), e.cells.Arrived, first)
		}
		if len(p.runs) >= config.Replications {
			return replayResult(e, &p), nil
		}
	}
}

// drain simulates from the first arrival until the source is spent and the switch empty.
func (e *engine) drain(ctx context.Context) error {
	e.foreign = true
	if !e.drained() {
		if err := e.advance(ctx, e.nextSlot); err != nil {
			return err
		}
		e.window.warmup = e.slot
		e.takeChanges()
	}
	wait := patience + e.config.Latency + e.longestWait()
	for !e.drained() {
		before, end := e.cells, e.slot+wait
		if before.Queued == 0 {
			end = e.nextSlot + wait
		}
		err := e.advance(ctx, end)
		if errors.Is(err, errOverflow) {
			remedy := "limit the buffers"
			if e.flows != nil {
				remedy = "use larger cells"
			}
			return usage.Errorf("in slot %d the backlog passed the limit of %s; lower the load or %s", e.slot, e.backlogLimit(maxReplayBacklog), remedy)
		}
		if err != nil {
			return err
		}
		if e.cells == before && before.Queued > 0 {
			return fmt.Errorf("scheduler %s moved no cell in the %d slots before slot %d, with %d waiting", e.config.Scheduler, wait, e.slot, before.Queued)
		}
	}
	return nil
}

func replayResult(last *engine, p *pool) Result {
	r := summarise(last, p.window, p.cells, "")
	r.WarmupSlots = 0
	if replays := int64(len(p.runs)); replays > 1 {
		r.countOneReplay(replays)
		r.addIntervals(p.runs, false)
	}
	if last.config.Buffered() {
		// The bursts are the same under every seed, so they hold no surprise.
		r.addLossInterval(p.runs, false, clusterSigns{fullest: p.window.clusters.fullest})
	}
	return r
}

// countOneReplay turns the counts of several replays into their means.
func (r *Result) countOneReplay(replays int64) {
	roundedUp := func(sum int64) int64 { return (sum + replays - 1) / replays }
	r.MeasuredSlots, r.PacketsLost = roundedUp(r.MeasuredSlots), roundedUp(r.PacketsLost)
	r.OfferedCells /= replays
	if r.Reconfigurations != nil {
		r.Reconfigurations.Count = roundedUp(r.Reconfigurations.Count)
	}
	if r.Flows != nil {
		r.Flows.countOneReplay(replays)
	}
	dropped := roundedUp(r.Cells.Dropped)
	r.Cells = Cells{Arrived: r.OfferedCells, Departed: r.OfferedCells - dropped, Dropped: dropped}
	// Rounding the running sum makes the queues' drops add up to the switch's.
	var sum int64
	for k := range r.Queues {
		q := &r.Queues[k]
		before := roundedUp(sum)
		sum += q.Dropped
		q.Arrived, q.Dropped = q.Arrived/replays, roundedUp(sum)-before
		q.Departed = q.Arrived - q.Dropped
	}
}
