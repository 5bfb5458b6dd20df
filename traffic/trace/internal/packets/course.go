package packets

import (
	"github.com/switchsim/switchsim/traffic/trace/internal/container"
	"github.com/switchsim/switchsim/traffic/trace/internal/decode"
)

// A course sums up how a file's times rise and fall, which shows whether they
// are times at all, and in the right unit. All its figures are in seconds.
type course struct {
	count, rises, falls int64
	fallen              float64 // in all the falls together
	last, least, most   float64
	dated               int64 // times large enough to count from 1970
	fractions           bool

	beyond, beyondInARow int64 // the clock's range
	lastBeyond           float64

	step                     float64           // to the latest row's time
	hosts                    [2]decode.Address // of the latest row
	risesInFlow, fallsInFlow int64             // from one row to the next of the same two hosts
}

func (c *course) add(t container.Time) {
	if !inRange(t) {
		c.beyond, c.beyondInARow, c.lastBeyond = c.beyond+1, c.beyondInARow+1, float64(t.Seconds)
		return
	}
	now := float64(t.Seconds) + float64(t.Nanos)/1e9
	if c.count > 0 {
		c.step = now - c.last
	}
	switch {
	case c.count <= 1: // the first of a file's gaps is 0, whatever the others are
		c.least, c.most = now, now
	case now > c.last:
		c.rises++
	case now < c.last:
		c.falls, c.fallen = c.falls+1, c.fallen+(c.last-now)
	}
	if t.Seconds > 1e8 {
		c.dated++
	}
	c.count, c.last, c.least, c.most = c.count+1, now, min(c.least, now), max(c.most, now)
	c.fractions, c.beyondInARow = c.fractions || t.Nanos != 0, 0
}

// addHosts follows add, with the hosts of the same row.
func (c *course) addHosts(a, b decode.Address) {
	switch sameFlow := c.hosts == [2]decode.Address{a, b} || c.hosts == [2]decode.Address{b, a}; {
	case sameFlow && c.step > 0:
		c.risesInFlow++
	case sameFlow && c.step < 0:
		c.fallsInFlow++
	}
	c.hosts, c.step = [2]decode.Address{a, b}, 0
}

// grouped says that the rows come flow by flow: the times rise in long runs, or
// fall only where the hosts change.
func (c *course) grouped() bool {
	return c.rises >= 3*c.falls || c.fallsInFlow == 0 && c.risesInFlow >= max(c.falls, 2)
}

func (c *course) width() float64 { return c.most - c.least }

// outOfRange tells stray dates from times that start beyond the clock, or outgrow it.
func (c *course) outOfRange() bool { return c.beyond > c.count || c.beyondInARow >= 3 }

// adviseUnit names the unit that would date the trace between 1990 and 2100.
func (c *course) adviseUnit(unit TimeUnit) string {
	for seconds := c.lastBeyond; unit <= 9; unit, seconds = unit+3, seconds/1000 {
		if seconds > 6e8 && seconds < 4e9 {
			return "if they count from 1970, give --time-unit " + unit.String()
		}
	}
	return "give their unit with --time-unit s, ms, us or ns"
}

// wanders says that the times get nowhere: they fall about as often as they
// rise, and by a given share of their range. Reordered packets fall only a little,
// and a clock that is set falls seldom.
func (c *course) wanders(share float64) bool {
	return 2*c.dated < c.count && c.falls > 0 && !c.grouped() && c.fallen >= share*c.width()
}

func (c *course) surelyGaps() bool { return c.falls >= 3 && c.wanders(1) }

// maybeGaps also covers a few rows, and equal gaps after a first one of 0.
func (c *course) maybeGaps() bool {
	steady := c.count >= 4 && c.falls == 0 && c.rises == 0 && c.last > 0 && c.last < 1
	return steady || c.wanders(0.5) && c.least >= 0 && c.least < c.most/2
}

// maybeTicks says that whole numbers lie minutes apart, as packets seldom do.
func (c *course) maybeTicks() bool {
	return !c.fractions && c.rises >= 10 && c.width()/float64(c.count) > 100
}
