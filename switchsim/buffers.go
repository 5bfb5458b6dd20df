package switchsim

import (
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
)

// Buffered reports whether any buffer has a limit, so that cells can be dropped.
func (c Config) Buffered() bool { return c.limits() != queues.Limits{} }

func (c Config) limits() queues.Limits {
	return queues.Limits{PerQueue: c.Buffer, PerInput: c.InputBuffer}
}

func (c Config) checkBuffers() error {
	if least := min(c.Buffer, c.InputBuffer); least < 0 {
		return usage.Errorf("a buffer must be a number of cells, or 0 for no limit, not %d", least)
	}
	return nil
}

// bounded reports whether buffer limits cap the whole backlog. They do not
// reach the output queues behind a crossbar with speedup.
func (c Config) bounded() bool {
	return c.Buffered() && (c.Speedup == 1 || c.Scheduler == OutputQueued)
}

// watchBuffers counts those of a slot's cells that found their buffer full, and notes how near the others came.
func (e *engine) watchBuffers(cells []queues.Pair) error {
	e.clusters.watch(e.inputs, cells, &e.window.clusters)
	if len(e.dropped) == 0 {
		return nil
	}
	e.lost = e.lost[:0]
	for _, k := range e.dropped {
		e.window.drop(cells[k])
		e.lost = append(e.lost, cells[k])
	}
	if e.observer.Drops != nil {
		return e.observer.Drops(e.slot, e.lost)
	}
	return nil
}

func (r *Result) warnOfOutputQueues(c Config, longest int) {
	if c.Buffered() && !c.bounded() {
		r.warn("the output queues behind the speedup have no limit, so the loss counts only the inputs' buffers; cells in the longest output queue: %d", longest)
	}
}
