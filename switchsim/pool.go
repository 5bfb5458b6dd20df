package switchsim

import (
	"iter"

	"github.com/switchsim/switchsim/internal/rng"
)

// A pool holds what the replications of one configuration have measured.
type pool struct {
	window *window
	cells  Cells
	runs   []totals
}

// seeds yields the seed of each replication. The first is the seed itself.
func seeds(seed uint64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for later := rng.New(seed, rng.Replication); yield(seed); {
			seed = later.Uint64()
		}
	}
}

// observer returns the observer of the next run, whose progress goes on from the earlier ones'.
func (p *pool) observer(o Observer) Observer {
	if progress := o.Progress; progress != nil && p.window != nil {
		before := p.window.warmup + p.window.slots
		o.Progress = func(slots int64) { progress(before + slots) }
	}
	return o
}

// add takes in an engine that has finished.
func (p *pool) add(e *engine) error {
	if err := e.checkConservation(); err != nil {
		return err
	}
	p.runs = append(p.runs, e.totals())
	if w := e.closeWindow(); p.window == nil {
		p.window = w
	} else {
		p.window.merge(w)
	}
	p.cells.Arrived += e.cells.Arrived
	p.cells.Departed += e.cells.Departed
	p.cells.Dropped += e.cells.Dropped
	p.cells.Queued += e.cells.Queued
	return nil
}
