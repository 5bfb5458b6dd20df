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
