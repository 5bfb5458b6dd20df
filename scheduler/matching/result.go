package matching

import (
	"context"
	"fmt"
	"slices"
)

// Result checks the present estimate against a certificate, and reports on it.
// It fails only when ctx has ended.
func (s *Solver) Result(ctx context.Context) (Result, error) {
	if b, ok := s.algorithm.(*bottleneck); ok {
		return Result{Solver: s.spec.String(), Assignment: s.Estimate(), Note: b.note(s.transposed)}, nil
	}
	best, err := s.given.optimum(ctx)
	if err != nil {
		return Result{}, err
	}
	w := s.given.w
	assignment := withoutConflicts(s.algorithm.estimate(), w.columns())
	if s.spec.Name == "exact" && s.converged {
		assignment = best.assignment // which may have settled a near tie
	}
	r := Result{
		Solver:     s.spec.String(),
		Assignment: s.turnBack(assignment),
		Weight:     s.signed(w.weight(assignment)),
		Iterations: s.iterations,
		Messages:   s.messages,
		Converged:  s.converged,
		Feasible:   true,
		Optimal:    !slices.Contains(assignment, none) && best.equals(assignment),
	}
	switch prices := s.algorithm.prices(); {
	case r.Optimal:
		r.Duals = s.duals(best.profits, best.prices)
	case prices != nil:
		r.Duals = s.duals(w.profits(prices), prices)
	}
	switch {
	case !r.Converged:
		r.Note = s.whyNotConverged(best.tied)
	case !best.proven:
		r.Note = "rounding errors kept the duals from proving any assignment the best"
	case !r.Optimal:
		short, _ := best.lead(assignment)
		r.Note = fmt.Sprintf("the solver stopped %.6g away from the best weight", short)
	}
	return r, nil
}

// signed undoes the negation of a matrix to minimise. It never returns -0.
func (s *Solver) signed(x float64) float64 {
	if s.minimise {
		return 0 - x
	}
	return x + 0
}

func (s *Solver) duals(profits, prices []float64) *Duals {
	d := &Duals{Rows: slices.Clone(profits), Columns: slices.Clone(prices)}
	for _, side := range [][]float64{d.Rows, d.Columns} {
		for i, x := range side {
			side[i] = s.signed(x)
		}
	}
	if s.transposed {
		d.Rows, d.Columns = d.Columns, d.Rows
	}
	return d
}

func (s *Solver) whyNotConverged(tied bool) string {
	if !s.Done() {
		return "the solver has not finished"
	}
	advice := "the best assignment is unique, so enough iterations will reach it (Theorem 1)"
	switch {
	case s.spec.Name == "auction" && s.cycle != nil:
		advice = "rounding swallows delta, so no price rises; raise delta"
	case s.spec.Name == "auction":
		advice = "raise delta or set scaling=true"
	case tied && s.seen == &s.given:
		advice = "several assignments are tied for the best weight, which is the likely cause; noise=true breaks ties"
	case s.spec.Name == "minsum-auction":
		advice = "the min-sum auction's prices can oscillate for ever, even when the best assignment is unique"
	case tied && s.cycle != nil:
		advice = "the noise leaves assignments tied; try another seed"
	case tied:
		advice = "the noise leaves tied assignments close together; raise iterations or try another seed"
	case s.cycle != nil:
		advice = "the best assignment is unique, but rounding hides its lead"
	}
	if s.cycle != nil {
		return fmt.Sprintf("stopped at a cycle, in which %v: %s", s.cycle, advice)
	}
	return fmt.Sprintf("stopped at the cap of iterations=%d: %s", s.limit, advice)
}

// withoutConflicts copies an estimate, less the rows that share a column.
func withoutConflicts(estimate []int, columns int) []int {
	wanted := make([]int, columns)
	for _, j := range estimate {
		if j != none {
			wanted[j]++
		}
	}
	assignment := slices.Clone(estimate)
	for i, j := range estimate {
		if j != none && wanted[j] > 1 {
			assignment[i] = none
		}
	}
	return assignment
}
