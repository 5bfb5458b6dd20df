// Package plan splits a demand, a matrix of cells, into a sequence of matchings
// that clears it. Each is worked out only when it is asked for, so that a long
// plan takes no memory.
package plan

// A Demand is a square matrix of cells, which a plan uses up.
type Demand struct {
	Size  int
	Cells []int64 // row by row
}

// Row returns a view of a row.
func (d Demand) Row(i int) []int64 { return d.Cells[i*d.Size : (i+1)*d.Size] }

// A Step serves a matching for as long as each pair needs to send so many cells.
type Step struct {
	Columns []int32 // by row, or -1; valid until the next step
	Cells   int64
}

// A Rule makes plans.
type Rule interface {
	// Start begins a plan, and drops what is left of the last. A change of matching
	// takes as long as sending cost cells.
	Start(d Demand, cost int64)
	// Next returns the next step, or false once the demand is cleared.
	Next() (Step, bool)
}
