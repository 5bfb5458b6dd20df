package page

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/switchsim/switchsim/internal/wording"
)

// An Axis fits its range to the data.
type Axis struct {
	Label string // with its unit
	// Log asks for a logarithmic scale. A value of 0 or less is then drawn
	// apart, at a tick marked 0, beyond a break in the axis.
	Log bool
	// AtData puts the ticks at the data's own values, such as 8, 16 and 32.
	AtData bool
	// Include lists values that the range covers whatever the data, such as 0.
	Include []float64
}

// A scale is an axis fitted to its data.
type scale struct {
	log      bool
	from, to float64 // the ends, as logarithms on a log scale
	zero     float64 // on a log scale, where 0 is drawn
	gap      float64 // the place of the break between 0 and the rest, from 0 to 1; 0 if there is none
	ticks    []plot.Tick
}

// fit covers the values and the ends of their intervals. An interval that
// reaches far below a log scale's values is cut off, lest it squeeze them.
func (a Axis) fit(values, ends []float64) scale {
	values = slices.DeleteFunc(slices.Concat(values, a.Include), func(v float64) bool { return !finite(v) })
	if len(values) == 0 {
		return scale{to: 1}
	}
	s := scale{log: a.Log && slices.Max(values) > 0}
	hasZero := s.log && slices.Min(values) <= 0
	if hasZero {
		values = slices.DeleteFunc(values, func(v float64) bool { return v <= 0 })
	}
	least, most := slices.Min(values), slices.Max(values)
	floor := least / 2
	for _, end := range ends {
		if s.log {
			end = max(end, floor)
		}
		if finite(end) {
			least, most = min(least, end), max(most, end)
		}
	}
	if least == 0 && most == 0 {
		most = 1
	}
	s.from, s.to = s.warp(least), s.warp(most)
	pad := 0.05 * (s.to - s.from)
	if s.to-s.from <= 1e-9*math.Abs(s.to) {
		pad = 0.1
		if !s.log && s.to != 0 {
			pad *= math.Abs(s.to)
		}
	}
	s.from, s.to = s.from-pad, s.to+pad

	switch {
	case a.AtData:
		s.ticks = ticksAt(values)
	case s.log:
		s.ticks = logTicks(math.Pow(10, s.from), math.Pow(10, s.to))
	default:
		s.ticks = linearTicks(s.from, s.to)
	}
	if hasZero {
		span := s.to - s.from
		s.zero, s.from, s.gap = s.from-0.1*span, s.from-0.16*span, 0.125/1.16
		s.ticks = slices.Insert(s.ticks, 0, plot.Tick{Label: "0"})
	} else {
		s.zero = s.from
	}
	return s
}

func (s scale) warp(value float64) float64 {
	switch {
	case !s.log:
		return value
	case value <= 0:
		return s.zero
	}
	return math.Log10(value)
}

// at is the place of a value, from 0 to 1.
func (s scale) at(value float64) float64 {
	return min(max((s.warp(value)-s.from)/(s.to-s.from), 0), 1)
}

// apart reports whether a value lies off the scale, at its tick for 0.
func (s scale) apart(value float64) bool { return s.log && value <= 0 }

func ticksAt(values []float64) (ticks []plot.Tick) {
	for _, value := range slices.Compact(slices.Sorted(slices.Values(values))) {
		ticks = append(ticks, plot.Tick{Value: value, Label: wording.Number(value)})
	}
	return ticks
}

// linearTicks are three to nine multiples of 1, 2 or 5 times a power of ten.
func linearTicks(from, to float64) (ticks []plot.Tick) {
	power := math.Floor(math.Log10((to - from) / 8))
	step := math.Pow(10, power)
	switch rough := (to - from) / 8 / step; {
	case rough > 5:
		step, power = step*10, power+1
	case rough > 2:
		step *= 5
	case rough > 1:
		step *= 2
	}
	for k := int64(math.Ceil(from / step)); float64(k)*step <= to; k++ {
		value := float64(k) * step
		text := strconv.FormatFloat(value, 'f', int(max(0, -power)), 64)
		if power >= 4 && k != 0 {
			text = abridged(value)
		}
		ticks = append(ticks, plot.Tick{Value: value, Label: strings.Replace(text, "-", "−", 1)})
	}
	return ticks
}

// abridged writes a round number with an SI prefix.
func abridged(value float64) string {
	prefixes := []string{"", "k", "M", "G", "T", "P", "E"}
	for len(prefixes) > 1 && math.Abs(value) >= 1000 {
		value, prefixes = value/1000, prefixes[1:]
	}
	return strconv.FormatFloat(value, 'g', 9, 64) + prefixes[0]
}

// logTicks label the powers of ten, and 2 and 5 between them on a short axis.
func logTicks(from, to float64) (ticks []plot.Tick) {
	decades := math.Log10(to / from)
	if decades < 1 {
		return linearTicks(from, to)
	}
	powers := from < 1e-3 || to >= 1e5
	for power := int(math.Floor(math.Log10(from))); math.Pow10(power) <= to; power++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if tick.Value < from || tick.Value > to || digit > 1 && decades > 8 {
				continue
			}
			switch {
			case digit > 1 && (decades > 2.2 || digit != 2 && digit != 5):
			case !powers:
				tick.Label = strconv.FormatFloat(tick.Value, 'f', max(0, -power), 64)
			case digit > 1:
				tick.Label = strconv.Itoa(digit) + "×" + powerOfTen(power)
			default:
				tick.Label = powerOfTen(power)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

func powerOfTen(power int) string { return "10^" + strings.Replace(strconv.Itoa(power), "-", "−", 1) }

func finite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }
