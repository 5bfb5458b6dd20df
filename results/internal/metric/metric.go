// Package metric is the shape of the table of metrics. The table itself is in
// package results, which hands it over here so that the report can read it too.
package metric

import "slices"

// A Metric is one figure of a record, of type R.
type Metric[R any] struct {
	Name string        // its CSV column
	Has  func(*R) bool // nil if every record has it

	// One of these three gives the value.
	Number func(*R) float64
	Count  func(*R) int64
	Text   func(*R) string

	// Heading is set if a terminal's table has the metric.
	Heading string
	// Show writes the value for that table, or "" if it says nothing of this
	// record. Without it, the table has what the CSV has.
	Show func(*R) string

	// Figure is set if the report draws the metric.
	Figure *Figure[R]
}

// A Figure says how a metric is drawn.
type Figure[R any] struct {
	File    string // in the names of files
	Title   string // at the start of a heading or a caption
	Axis    string // the label, with the unit
	Log     bool
	Include []float64 // on the axis
	// Steady is set if it means nothing without a steady state.
	Steady bool
	// Interval, if set, returns the 95% interval, where a record has one.
	Interval func(*R) (low, high float64, ok bool)
	// Zero, if set, says in words what a value of 0 means.
	Zero func(*R) string
	// Dull, if set, is true of a record that alone would not be worth a figure.
	Dull func(*R) bool
}

// In reports whether a record has the metric.
func (m Metric[R]) In(r *R) bool { return m.Has == nil || m.Has(r) }

// Value returns a Number or a Count, of a record that has it.
func (m Metric[R]) Value(r *R) float64 {
	if m.Count != nil {
		return float64(m.Count(r))
	}
	return m.Number(r)
}

var declared any // []Metric[R], for the one R that there is

// Declare hands over the table.
func Declare[R any](table []Metric[R]) { declared = table }

// Of returns the table that was declared for R.
func Of[R any]() []Metric[R] { return declared.([]Metric[R]) }

// Named returns a metric that the table is known to have.
func Named[R any](name string) Metric[R] {
	table := Of[R]()
	return table[slices.IndexFunc(table, func(m Metric[R]) bool { return m.Name == name })]
}
