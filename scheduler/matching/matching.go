// Package matching solves the assignment problem: give each row of a weight
// matrix a column of its own, so that the total weight is greatest.
//
// It holds every algorithm in Bayati, Shah and Sharma, "Max-Product for Maximum
// Weight Matching: Convergence, Correctness, and LP Duality" (2008), whose
// sections and equations the comments cite, and a fast exact solver. [Solve]
// runs one to its end, and a [Solver] runs it an iteration at a time.
//
// A matrix has 1 to 4096 rows, all of one length from 1 to 4096, and weights
// between -1e300 and 1e300. If it is not square, all of the shorter side is
// assigned. A weight of -Inf, or +Inf when minimising, forbids a pair.
package matching

import "context"

// none stands where a row has no column, or a column no row.
const none = -1

// Options choose the solver and the goal. The zero value maximises, exactly.
type Options struct {
	// Solver is exact (the default), minsum, minsum-vector, auction or
	// minsum-auction, with any options as in "auction:delta=0.01,scaling=true".
	// The command `switchsim list` shows them all.
	Solver string
	// Minimise asks for the least total weight.
	Minimise bool
}

// A Result is what a solver found.
type Result struct {
	// Solver is the spec, with its spelling tidied.
	Solver string `json:"solver"`
	// Assignment is each row's column, or -1. No column appears twice: short
	// of convergence, rows that want the same column are left without one.
	Assignment []int `json:"assignment"`
	// Weight is the total of Assignment.
	Weight float64 `json:"weight"`
	// Iterations counts calls of [Solver.Step].
	Iterations int `json:"iterations"`
	// Messages counts the numbers that rows and columns sent each other.
	Messages int64 `json:"messages"`
	// Converged means that the solver met its stopping rule.
	Converged bool `json:"converged"`
	// Optimal means that a checked certificate shows no assignment is better.
	Optimal bool `json:"optimal"`
	// Duals is that certificate. Without one it is an auction's own prices,
	// which still bound the best weight, or nil.
	Duals *Duals `json:"duals"`
	// Note says in words why Converged or Optimal is false.
	Note string `json:"note,omitempty"`
	// Feasible means that some assignment avoids the forbidden pairs. If none
	// does, no iteration is run, no row has a column, and Note says why.
	Feasible bool `json:"feasible"`
}

// Duals is a solution of (21): Rows[i] + Columns[j] ≥ w[i][j], or ≤ when
// minimising, up to rounding. Their sum bounds the weight of any assignment.
type Duals struct {
	Rows    []float64 `json:"rows"`
	Columns []float64 `json:"columns"`
}

// Solve runs a solver until it is [Solver.Done]. Not converging is a result,
// and so is having no assignment; an error means a bad matrix or spec, or that
// ctx ended. The weights are not changed.
func Solve(ctx context.Context, weights [][]float64, options Options) (Result, error) {
	s, err := New(weights, options)
	if err != nil {
		return Result{}, err
	}
	for !s.Done() {
		if err := s.Step(ctx); err != nil {
			return Result{}, err
		}
	}
	return s.Result(ctx)
}
