package page

import (
	"math"

	"github.com/switchsim/switchsim/internal/wording"
)

// A Value is a measurement, and how far it can be trusted.
type Value struct {
	Y         float64
	Low, High float64 // its interval; equal if it has none
	Mark      Mark
	Note      string // why it is marked, such as "undecided"; shown in the figure and its table
	Text      string // if set, what the table shows in place of the numbers
}

// A Mark sets a value apart from the ordinary ones.
type Mark int

// The marks.
const (
	Solid  Mark = iota // an ordinary value
	Hollow             // a hollow marker
	Loose              // a hollow marker that no line joins
	Off                // there is no value: Y is ignored, and the marker stands outside the axes
)

func (v Value) drawn() bool       { return v.Mark != Off && finite(v.Y) }
func (v Value) hasInterval() bool { return v.Low < v.High }

// text is the value as a cell of a table.
func (v Value) text() string {
	text := wording.Number(v.Y)
	switch half := (v.High - v.Low) / 2; {
	case v.Mark == Off:
		return v.Note
	case v.Text != "":
		text = v.Text
	case !v.hasInterval():
	case math.Abs(v.Low+half-v.Y) <= 1e-6*half:
		text = wording.PlusMinus(v.Y, half)
	default:
		text += " (" + wording.Number(v.Low) + " to " + wording.Number(v.High) + ")"
	}
	if v.Note != "" {
		text += " (" + v.Note + ")"
	}
	return text
}

// fitValues fits the axis to the values that are drawn.
func (a Axis) fitValues(all []Value) scale {
	var values, ends []float64
	for _, v := range all {
		if v.drawn() {
			values = append(values, v.Y)
			if v.hasInterval() {
				ends = append(ends, v.Low, v.High)
			}
			if a.Log && v.Y == 0 && v.High > 0 { // the bound is all that there is to see
				values = append(values, v.High)
			}
		}
	}
	return a.fit(values, ends)
}
