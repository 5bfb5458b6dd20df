package switchsim

import (
	"fmt"

	"github.com/switchsim/switchsim/internal/plugin"
)

// end is called once a run is over, with its error if it had one. It ends the
// process of a plug-in, which may fail the run yet.
func (e *engine) end(runErr error) error {
	if e.crossbar == nil {
		return runErr
	}
	if p, ok := e.crossbar.scheduler.(plugin.Scheduler); ok {
		if err := p.EndPlugin(runErr != nil); err != nil {
			return fmt.Errorf("scheduler %s failed at the end of the run: %w", e.config.Scheduler, err)
		}
	}
	return runErr
}
