package experiments

import (
	"cmp"
	"math"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

// normalise turns a reconfiguration delay that was given as a time into whole
// slots, rounding up, and then normalises the point's switch and plug-in.
func normalise(p results.Point) (results.Point, error) {
	var err error
	if seconds := p.ReconfigurationSeconds; seconds != 0 {
		if p.Trace == nil || p.Trace.LineRate == 0 {
			return p, usage.Errorf("a reconfiguration delay can be a time only in a replay with a line rate, which says how long a slot is; otherwise give it in slots")
		}
		slots := seconds * p.Trace.LineRate / float64(8*cmp.Or(p.Trace.CellBytes, parameters.Default(traces).Trace.CellBytes))
		if !(slots > 0 && slots <= math.MaxInt32) {
			return p, usage.Errorf("a reconfiguration delay of %g s is %.3g slots at this line rate, which is out of range", seconds, slots)
		}
		p.Reconfiguration, p.ReconfigurationSeconds = int64(math.Ceil(slots*(1-1e-12))), 0 // a rounding error is no further slot
	}
	if p.Config, err = p.Normalised(); err != nil {
		return p, err
	}
	return withPlugin(p)
}
