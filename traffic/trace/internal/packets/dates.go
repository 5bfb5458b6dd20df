package packets

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/switchsim/switchsim/traffic/trace/internal/container"
)

const (
	hour = 3600
	day  = 24 * hour
)

// dayLayouts has no form such as 01/02/2024, which countries read differently.
var dayLayouts = []string{"2006-01-02", "Jan _2, 2006", "Jan _2 2006", "2006/002", "2006/01/02", "2.1.2006", "2 Jan 2006", "2-Jan-2006"}

// zoneHours has the usual meanings of the names that tshark prints. The time
// package knows only those of the machine's own zone.
var zoneHours = map[string]int64{
	"": 0, "Z": 0, "UTC": 0, "GMT": 0, "COORDINATED UNIVERSAL TIME": 0,
	"WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "MSK": 3,
	"HKT": 8, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}

var (
	zoneOffset = regexp.MustCompile(`^(?:UTC|GMT)?([+-])([01]?\d|2[0-4])(?::?([0-5]\d))?(?: \S+)?$`)
	zoneName   = regexp.MustCompile(`^\pL[^\d]*$`)

	errNoTime = errors.New("is neither seconds nor a time like 2024-05-31 12:00:00.25, May 31, 2024 12:00:00.25 UTC or 12:00:00.25")
)

// A calendar reads the dates, or the times of day, of one file. It keeps the
// latest day and zone, which seldom change.
type calendar struct {
	started bool
	dayText string // empty for a time of day
	day     int64  // its first second
	zone    string
	offset  int64 // of the zone
	unknown bool  // the zone has a name that says nothing of its offset
	last    int64 // the latest time of day
}

// read takes an optional day, a time of day and an optional zone. Its errors
// continue a sentence that starts with the field.
func (c *calendar) read(field []byte) (container.Time, error) {
	if slices.Max(field) >= utf8.RuneSelf {
		field = bytes.Join(bytes.Fields(field), []byte(" ")) // some spaces may be no-break ones
	}
	colon := bytes.IndexByte(field, ':')
	start := max(colon-1, 0)
	if start > 0 && isDigit(field[start-1]) {
		start--
	}
	clock, rest, ok := cutClock(field[start:])
	if !ok || start > 0 && field[start-1] != ' ' && field[start-1] != 'T' {
		return clock, errNoTime
	}
	if err := cmp.Or(c.setDay(bytes.TrimRight(field[:start], " T")), c.setZone(bytes.TrimSpace(rest))); err != nil {
		return clock, err
	}
	clock.Seconds -= c.offset
	if c.dayText == "" && c.started {
		// A clock goes back by an hour at most, so a longer way back leads through midnight.
		if step := clock.Seconds - c.last; step < -hour {
			c.day += day
		} else if step >= day-hour {
			c.day -= day
		}
	}
	c.started, c.last = true, clock.Seconds
	clock.Seconds += c.day
	return clock, nil
}

func (c *calendar) setDay(text []byte) error {
	if string(text) == c.dayText {
		return nil
	}
	if len(text) == 0 {
		c.dayText = ""
		return nil
	}
	first, ok := parseDay(string(text))
	if !ok {
		return errNoTime
	}
	c.dayText, c.day = string(text), first
	return nil
}

// parseDay returns a day's first second.
func parseDay(text string) (int64, bool) {
	for _, layout := range dayLayouts {
		if date, err := time.Parse(layout, text); err == nil {
			return date.Unix(), true
		}
	}
	return 0, false
}

// setZone takes an unknown name for UTC, which is harmless until the zone changes.
func (c *calendar) setZone(text []byte) error {
	if string(text) == c.zone {
		return nil
	}
	name := strings.ToUpper(string(text))
	hours, known := zoneHours[name]
	offset := hours * hour
	if parts := zoneOffset.FindStringSubmatch(name); parts != nil {
		hours, _ = strconv.ParseInt(parts[1]+parts[2], 10, 64)
		minutes, _ := strconv.ParseInt(parts[1]+cmp.Or(parts[3], "0"), 10, 64)
		offset, known = hours*hour+minutes*60, true
	}
	switch {
	case !known && !zoneName.MatchString(name):
		return errNoTime
	case c.started && (c.unknown || !known):
		return fmt.Errorf("is not in the time zone of the rows before it, %.40q, and the difference is unknown; export UTC or frame.time_epoch", c.zone)
	}
	c.zone, c.offset, c.unknown = string(text), offset, !known
	return nil
}

// cutClock reads h:mm:ss, with any fraction and AM or PM, from the start of text.
func cutClock(text []byte) (clock container.Time, rest []byte, ok bool) {
	if len(text) > 1 && text[1] == ':' {
		text = append([]byte("0"), text...)
	}
	if len(text) < 8 || text[2] != ':' || text[5] != ':' {
		return clock, nil, false
	}
	for i, most := range []int64{23, 59, 60} {
		tens, ones := text[3*i], text[3*i+1]
		n := int64(tens-'0')*10 + int64(ones-'0')
		if !isDigit(tens) || !isDigit(ones) || n > most {
			return clock, nil, false
		}
		clock.Seconds = clock.Seconds*60 + n
	}
	rest = text[8:]
	if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') && isDigit(rest[1]) {
		rest = rest[1:]
		for worth := int64(1e8); len(rest) > 0 && isDigit(rest[0]); rest, worth = rest[1:], worth/10 {
			clock.Nanos += worth * int64(rest[0]-'0')
		}
	}
	rest = bytes.TrimSpace(rest)
	for i, half := range []string{"AM", "PM"} {
		if word, after, _ := bytes.Cut(rest, []byte(" ")); bytes.EqualFold(word, []byte(half)) {
			clock.Seconds, rest = clock.Seconds%(day/2)+int64(i)*day/2, after
		}
	}
	return clock, rest, true
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
