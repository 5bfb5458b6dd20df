package packets

import (
	"math"

	"github.com/switchsim/switchsim/traffic/trace/internal/container"
)

// Untimed is the time of the packets before a file's first timestamp.
const Untimed = 0

// reorderNanos is the longest step back that is taken for reordering, and not
// for a clock that was set.
const reorderNanos = 1e9

// A Clock turns a file's timestamps into a time that never runs backwards. A
// packet whose timestamp is missing, out of range or behind arrives together
// with the one before it.
type Clock struct {
	Backward, Missing, OutOfRange int64

	// Earliest and Latest are over all timestamps as written, if Stamped.
	Earliest, Latest container.Time
	Stamped          bool

	now     uint64
	mark    uint64 // the timestamp that the next gap is measured from
	highest uint64
}

// Before orders timestamps.
func Before(a, b container.Time) bool {
	return a.Seconds < b.Seconds || a.Seconds == b.Seconds && a.Nanos < b.Nanos
}

// inRange reports whether 64-bit nanoseconds hold a timestamp.
func inRange(t container.Time) bool {
	const most = math.MaxInt64/1_000_000_000 - 1
	return -most <= t.Seconds && t.Seconds <= most
}

func (c *Clock) advance(t container.Time, timed bool) uint64 {
	if !timed {
		c.Missing++
		return c.now
	}
	if !c.Stamped || Before(t, c.Earliest) {
		c.Earliest = t
	}
	if !c.Stamped || Before(c.Latest, t) {
		c.Latest, c.Stamped = t, true
	}
	if !inRange(t) {
		c.OutOfRange++
		return c.now
	}
	stamp := uint64(t.Seconds*1e9+t.Nanos) + 1<<63
	if stamp >= c.highest {
		// The file is back on its old clock, if it had left it.
		c.mark, c.highest = c.highest, stamp
	}
	switch gap := stamp - c.mark; {
	case stamp < c.mark:
		c.Backward++
		if c.mark-stamp > reorderNanos {
			c.mark = stamp
		}
	case c.now+gap < c.now:
		c.OutOfRange++
		c.mark = stamp
	default:
		c.now, c.mark = c.now+gap, stamp
	}
	return c.now
}
