package switchsim

import "github.com/switchsim/switchsim/internal/rng"

// A pool holds what the replications of one configuration have measured.
type pool struct {
	window *window
	cells  Cells
	runs   []totals
}

// replicationSeed returns the seed of a replication, counting from 0. The first has the seed itself.
func replicationSeed(seed uint64, replication int) uint64 {
	later := rng.New(seed, rng.Replication)
	for range replication {
		seed = later.Uint64()
	}
	return seed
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
