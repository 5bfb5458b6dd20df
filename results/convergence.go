package results

import (
	"cmp"
	"encoding/csv"
	"io"
	"slices"
	"strconv"
)

// Convergence is what the convergence study finds about the solvers, on square
// matrices of whole numbers with a unique best assignment. Its theorems are
// those of Bayati, Shah and Sharma (2008): w* is the largest magnitude of a
// weight, and ε the lead of the best assignment over the second best.
type Convergence struct {
	LargestWeight int                // random weights run from 0 to this
	Points        []ConvergencePoint // group by group
	Searches      []ConjectureSearch
}

// The values of a [ConvergencePoint] that are the study's own names.
const (
	FamilyRandom  = "random"
	FamilyRing    = "ring"
	VariableSize  = "n"
	VariableRatio = "w*/epsilon"
	// SolverSettled counts up to min-sum's last wrong estimate, which is what Theorem 1 bounds.
	SolverSettled = "minsum until it stays right"
)

// A ConvergencePoint is one solver on a group of like matrices.
type ConvergencePoint struct {
	Family   string  `json:"family"`
	Variable string  `json:"variable"` // what the groups differ in
	N        int     `json:"n"`
	Ratio    float64 `json:"ratio"` // the median w*/ε
	Bound    float64 `json:"bound"` // the median bound of Theorem 1
	Solver   string  `json:"solver"`
	Matrices int     `json:"matrices"`
	// Converged counts the runs that ended within Cap iterations, and Optimal
	// those of them that had the best assignment.
	Converged  int       `json:"converged"`
	Optimal    int       `json:"optimal"`
	Cap        int       `json:"cap"`
	Iterations Quartiles `json:"iterations"`
	Messages   Quartiles `json:"messages"`
}

// Quartiles are counts of actual runs, never interpolated. Each is nil if its
// run reached the cap.
type Quartiles struct {
	Lower  *int64 `json:"q1"`
	Median *int64 `json:"median"`
	Upper  *int64 `json:"q3"`
}

// A ConjectureSearch counts what becomes of the min-sum auction, with δ = 0 and
// no price test, on matrices of one size and range of weights.
type ConjectureSearch struct {
	N             int
	LargestWeight int  // weights run from 0 to this
	Exhaustive    bool // every matrix was tried, not a random sample
	Unique        int  // the matrices with a unique best assignment; no others are counted
	Ended         int
	Endless       int // the prices repeated before any matching: against Conjecture 1
	Undecided     int
	AnyTieRule    int         // the endless runs that no way of breaking ties would end
	NotRising     int         // the prices repeated without a gain: against Theorem 6
	Example       [][]float64 // the first endless matrix
}

// WriteCSV writes a heading, and a row for each point.
func (c Convergence) WriteCSV(w io.Writer) error {
	rows := [][]string{{
		"family", "variable", "n", "ratio", "bound", "solver", "matrices", "converged", "optimal", "cap",
		"iterations_q1", "iterations_median", "iterations_q3", "messages_q1", "messages_median", "messages_q3",
	}}
	for _, p := range c.Points {
		row := []string{
			p.Family, p.Variable, strconv.Itoa(p.N), strconv.FormatFloat(p.Ratio, 'f', 2, 64), strconv.FormatFloat(p.Bound, 'f', 0, 64),
			p.Solver, strconv.Itoa(p.Matrices), strconv.Itoa(p.Converged), strconv.Itoa(p.Optimal), strconv.Itoa(p.Cap),
		}
		for _, q := range []Quartiles{p.Iterations, p.Messages} {
			row = append(row, quartileText(q.Lower), quartileText(q.Median), quartileText(q.Upper))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// Tabulate gives the median iterations as a table for a terminal: a heading,
// and a row for each group of matrices.
func (c Convergence) Tabulate() [][]string {
	var solvers []string
	for _, p := range c.Points {
		if !slices.Contains(solvers, p.Solver) {
			solvers = append(solvers, p.Solver)
		}
	}
	rows := [][]string{append([]string{"matrices", "n", "w*/ε", "bound"}, solvers...)}
	for _, p := range c.Points {
		if p.Solver == solvers[0] {
			row := []string{p.Family, strconv.Itoa(p.N), strconv.FormatFloat(p.Ratio, 'f', 0, 64), strconv.FormatFloat(p.Bound, 'f', 0, 64)}
			rows = append(rows, append(row, slices.Repeat([]string{"-"}, len(solvers))...))
		}
		rows[len(rows)-1][slices.Index(rows[0], p.Solver)] = cmp.Or(quartileText(p.Iterations.Median), ">"+strconv.Itoa(p.Cap))
	}
	return rows
}

func quartileText(count *int64) string {
	if count == nil {
		return ""
	}
	return strconv.FormatInt(*count, 10)
}
