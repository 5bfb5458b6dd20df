package packets

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/traffic/trace/internal/container"
)

// A TimeUnit is a second divided by ten this many times.
type TimeUnit int

// Seconds is the default unit.
const Seconds TimeUnit = 0

var timeUnits = map[string]TimeUnit{
	"s": 0, "sec": 0, "secs": 0, "seconds": 0,
	"ms": 3, "msec": 3, "millis": 3, "milliseconds": 3,
	"us": 6, "\u00b5s": 6, "\u03bcs": 6, "usec": 6, "micros": 6, "microseconds": 6,
	"ns": 9, "nsec": 9, "nanos": 9, "nanoseconds": 9,
}

// ParseTimeUnit reads s, ms, us or ns. Empty text means seconds.
func ParseTimeUnit(text string) (TimeUnit, error) {
	unit, ok := timeUnits[strings.ToLower(cmp.Or(strings.TrimSpace(text), "s"))]
	if !ok {
		return 0, usage.Errorf("the time unit is s, ms, us or ns, not %.40q", text)
	}
	return unit, nil
}

func (u TimeUnit) String() string { return []string{"s", "ms", "us", "ns"}[u/3] }

// A notation is a way to write a time. A file has only one.
type notation string

const (
	numbers    notation = "plain numbers"
	dates      notation = "dates"
	timesOfDay notation = "times of day"
)

// times is what the column of times has shown so far.
type times struct {
	notation notation
	calendar calendar
	sum      container.Time // of the gaps
	course   course
	parts    parts
}

func (t *text) startTimes() {
	t.findParts()
	column := t.columns[timestamp][0]
	if !t.UnitGiven && t.Unit == Seconds && column < len(t.names) {
		_, t.Unit = cutUnit(t.names[column])
	}
	t.dateColumn = column
	if at := slices.Index(t.names, "frame.time"); at >= 0 {
		t.dateColumn = at
	}
}

// timestamp reads a number of units, a date or a time of day.
func (t *text) timestamp() (stamp container.Time, timed bool, err error) {
	column, gaps := t.pick(timestamp), len(t.columns[gap]) > 0
	field, written := t.Field(column), numbers
	switch {
	case len(field) == 0:
		return stamp, gaps && t.rows == 1, nil // the first packet needs no gap
	case bytes.IndexByte(field, ':') >= 0 && !gaps:
		if stamp, err = t.calendar.read(field); err != nil {
			return stamp, false, t.Errorf(column, "%.60q %v", field, err)
		}
		if written = dates; t.calendar.dayText == "" {
			written = timesOfDay
		}
	default:
		number, err := t.Number(column)
		if err != nil {
			return stamp, false, err
		}
		if stamp, err = t.addFraction(parseSeconds(number, t.Unit)); err != nil {
			return stamp, false, err
		}
	}
	if t.notation = cmp.Or(t.notation, written); written != t.notation {
		return stamp, false, t.Errorf(column, "the column mixes %s and %s, such as %.40q; write all times in one way", t.notation, written, field)
	}
	if stamp, err = t.addDate(stamp); err != nil {
		return stamp, false, err
	}
	switch {
	case gaps:
		nanos := t.sum.Nanos + stamp.Nanos
		t.sum = container.Time{Seconds: max(-mostSeconds, min(t.sum.Seconds+stamp.Seconds+nanos/1e9, mostSeconds)), Nanos: nanos % 1e9}
		stamp = t.sum
		fallthrough
	case written == numbers:
		t.course.add(stamp)
	}
	return stamp, true, nil
}

// mostSeconds is far beyond what the clock accepts.
const mostSeconds = 1e17

// judgeTimes refuses, after the last row, numbers that cannot be times in their
// unit, and warns of those that may not be.
func (t *text) judgeTimes() error {
	c, column := &t.course, t.columns[timestamp][0]
	option := "gap=" + strconv.Itoa(column+1)
	if others := t.Columns; others != (Columns{}) {
		others.name[timestamp], others.position[timestamp] = "", 0
		option = strings.TrimSuffix(option+","+others.String(), ",")
	}
	// Without a header, time= must be given anyway, and so says less.
	settled := len(t.columns[gap]) > 0 || t.Columns.has(timestamp) && t.names != nil
	switch {
	case c.outOfRange():
		return usage.Errorf("%s: the times in column %d are too large for the unit %s; %s", t.file, column+1, t.Unit, c.adviseUnit(t.Unit))
	case !settled && !t.Columns.has(timestamp) && c.surelyGaps():
		return usage.Errorf("%s: the times in column %d look like gaps between packets, as %d of %d fall; if so, give --columns %s, and if they are times, --columns time=%s",
			t.file, column+1, c.falls, c.count, option, strings.TrimPrefix(option, "gap="))
	case !settled && (c.surelyGaps() || c.maybeGaps()):
		t.warnings = append(t.warnings, fmt.Sprintf("the times in column %d look like gaps between packets; if so, give --columns %s", column+1, option))
	case !t.UnitGiven && t.Unit == Seconds && c.maybeTicks():
		t.warnings = append(t.warnings, fmt.Sprintf("the times are whole numbers, and as seconds they last %.0f hours; if they are ms, us or ns, give --time-unit", c.width()/hour))
	}
	return nil
}

// parseSeconds rounds a number from [textfile.Table.Number] to nanoseconds. It
// works on the digits, since a float64 holds today's date only to 238 ns.
func parseSeconds(number []byte, unit TimeUnit) (t container.Time) {
	negative := number[0] == '-'
	number = bytes.TrimLeft(number, "+-")
	exponent := 0
	if at := bytes.IndexAny(number, "eE"); at >= 0 {
		exponent, _ = strconv.Atoi(string(number[at+1:])) // it saturates
		number, exponent = number[:at], max(-1<<24, min(exponent, 1<<24))
	}
	exponent -= int(unit)
	whole, fraction, _ := bytes.Cut(number, []byte("."))
	// digit returns the digit that counts 10^power.
	digit := func(power int) int64 {
		switch at := len(whole) - 1 - power + exponent; {
		case at >= 0 && at < len(whole):
			return int64(whole[at] - '0')
		case at >= len(whole) && at < len(whole)+len(fraction):
			return int64(fraction[at-len(whole)] - '0')
		}
		return 0
	}
	for power := min(len(whole)+exponent, len(number)+18) - 1; power >= 0; power-- {
		t.Seconds = min(t.Seconds*10+digit(power), mostSeconds)
	}
	if exponent > len(fraction)+18 && len(bytes.Trim(number, "0.")) > 0 {
		t.Seconds = mostSeconds
	}
	for power := -1; power >= -9; power-- {
		t.Nanos = t.Nanos*10 + digit(power)
	}
	t.Nanos += digit(-10) / 5
	if negative {
		t = container.Time{Seconds: -t.Seconds - 1, Nanos: 1e9 - t.Nanos}
	}
	return container.Time{Seconds: t.Seconds + t.Nanos/1e9, Nanos: t.Nanos % 1e9}
}
