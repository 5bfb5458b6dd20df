package packets

import (
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/traffic/trace/internal/container"
)

// parts are the columns that complete a time: ts_usec beside ts_sec, and date
// beside time. A column is -1 if there is none.
type parts struct {
	fraction int
	unit     TimeUnit // of the fraction

	date                int
	firstDate, lastDate string
	changed             bool  // the date has
	elapsed             int64 // seconds from the first date to the last
	warned              bool  // that the date is not read
}

func (t *text) findParts() {
	t.parts = parts{fraction: -1, date: -1}
	column := t.columns[timestamp][0]
	if column >= len(t.names) || len(t.columns[gap]) > 0 {
		return
	}
	if at := slices.Index(t.names, "date"); at != column {
		t.parts.date = at
	}
	stem, unit := cutUnit(t.names[column])
	for at, name := range t.names {
		switch otherStem, other := cutUnit(name); {
		case lettersAndDigits(otherStem) != lettersAndDigits(stem) || t.Unit != Seconds:
		case unit == Seconds && other != Seconds:
			t.parts.fraction, t.parts.unit = at, other
		case unit != Seconds && other == Seconds && !t.Columns.has(timestamp):
			t.columns[timestamp], t.parts.fraction, t.parts.unit = []int{at}, column, unit
		}
	}
}

// addFraction completes whole seconds. The finer column may also be the whole
// time over again, and is not needed once the seconds show a fraction of their own.
func (t *text) addFraction(stamp container.Time) (container.Time, error) {
	p := &t.parts
	if stamp.Nanos != 0 {
		p.fraction = -1
	}
	if p.fraction < 0 || len(t.Field(p.fraction)) == 0 {
		return stamp, nil
	}
	number, err := t.Number(p.fraction)
	if err != nil {
		return stamp, err
	}
	fine := parseSeconds(number, p.unit)
	if fine.Seconds != 0 && fine.Seconds != stamp.Seconds {
		return stamp, t.Errorf(p.fraction, "%q is neither a part of the second in %q nor the same time; rename the column that is not the time",
			t.names[p.fraction], t.names[t.columns[timestamp][0]])
	}
	stamp.Nanos = fine.Nanos
	return stamp, nil
}

// addDate moves a time of day to its date. A date that never changes need not be understood.
func (t *text) addDate(stamp container.Time) (container.Time, error) {
	p := &t.parts
	if p.date < 0 || t.notation == dates {
		return stamp, nil
	}
	if field := t.Field(p.date); p.firstDate == "" {
		p.firstDate, p.lastDate = string(field), string(field)
	} else if len(field) > 0 && string(field) != p.lastDate {
		p.lastDate = string(field)
		if t.notation == numbers {
			return stamp, t.checkNewDate(stamp)
		}
		first, firstOK := parseDay(p.firstDate)
		last, lastOK := parseDay(p.lastDate)
		if !firstOK || !lastOK {
			return stamp, t.Errorf(p.date, `"date" changes from %.40q to %.40q, and can be joined to %q only if it is written like 2024-05-31`,
				p.firstDate, p.lastDate, t.names[t.columns[timestamp][0]])
		}
		p.changed, p.elapsed = true, last-first
	}
	if p.changed {
		stamp.Seconds += p.elapsed - t.calendar.day // in place of the calendar's guess at midnight
	}
	return stamp, nil
}

// checkNewDate sees whether plain numbers count on from one date to the next.
func (t *text) checkNewDate(stamp container.Time) error {
	name := t.names[t.columns[timestamp][0]]
	switch now := float64(stamp.Seconds) + float64(stamp.Nanos)/1e9; {
	case t.Columns.has(timestamp) || t.course.dated > 0:
	case now < t.course.last:
		return t.Errorf(t.parts.date, `"date" changes and %q starts again; write the times like 12:00:00.25, or give --columns time=%d to read them without the date`,
			name, t.columns[timestamp][0]+1)
	case now < day && !t.parts.warned:
		t.parts.warned = true
		t.warnings = append(t.warnings, fmt.Sprintf(`"date" changes on line %d, but only %q is read, as its numbers count on`, t.Line(), name))
	}
	return nil
}
