package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/internal/page"
)

// WriteConvergence draws the convergence study in dir, as [Write] draws a set.
func WriteConvergence(dir string, found results.Convergence, opts Options) error {
	if len(found.Points) == 0 {
		return usage.Errorf("the convergence study has no points to draw")
	}
	return convergence(found).page().Write(dir, page.Options(opts))
}

type convergence results.Convergence

// solvers are in the order of the points.
func (c convergence) solvers() []string {
	return distinct(c.Points, func(p results.ConvergencePoint) string { return p.Solver })
}

func (c convergence) page() page.Page {
	return page.Page{
		Title: "How the solvers converge",
		Lead:  "The solvers of Bayati, Shah and Sharma (2008) on square matrices of whole numbers with a unique best assignment.",
		Sections: []page.Section{
			{
				Title: "What came out",
				Items: append(c.boundFindings(), c.searchFindings()...),
				Facts: []page.Fact{
					{Name: "w*, ε", Value: "The largest magnitude of a weight, and the lead of the best assignment over the second best."},
					{Name: "Theorem 1", Value: "Min-sum's estimate is right from iteration ⌈2n·w*/ε⌉ on."},
					{Name: "minsum", Value: "Stops at the first estimate that a certificate proves the best. Later ones may be wrong again. minsum-vector has the same estimates (Lemma 5), and is run up to n = 16."},
					{Name: results.SolverSettled, Value: "The iteration after the last wrong estimate, which is what Theorem 1 bounds. Watched as far as the bound or the cap, whichever is less."},
					{Name: "auction", Value: "δ = ε/(n+1), as Theorem 3 asks. An iteration is one round of bids."},
					{Name: "minsum-auction", Value: "δ = 0, with and without the price test of step 4."},
					{Name: "exact", Value: "An iteration adds one row. It sends no messages."},
				},
				Code: []string{"switchsim sweep convergence"},
			},
			{
				Title: "Random matrices",
				Text: []string{fmt.Sprintf("Weights are uniform from 0 to %d. A point is the median of its matrices, and its bar spans the quartiles. "+
					"A hollow point had runs that reached the cap of %d iterations; where half did, it stands above the axes.", c.LargestWeight, c.Points[0].Cap)},
				Figures: c.figures(results.FamilyRandom),
			},
			{
				Title: "Ring matrices, built to come near the bound",
				Text: []string{"The diagonal is best, and moving every row one column on is worse by just 1: row 0 gains 1.5w* by that move, " +
					"and the other rows share the loss. All other edges weigh −w*. A point is one matrix, and the cap is twice the bound."},
				Figures: c.figures(results.FamilyRing),
			},
			c.searchSection(),
		},
	}
}

func (c convergence) boundFindings() []string {
	var findings []string
	for _, family := range []string{results.FamilyRandom, results.FamilyRing} {
		low, high := 100.0, 0.0
		for _, p := range c.Points {
			if p.Family == family && p.Solver == results.SolverSettled && p.Iterations.Median != nil {
				share := 100 * float64(*p.Iterations.Median) / p.Bound
				low, high = min(low, share), max(high, share)
			}
		}
		findings = append(findings, fmt.Sprintf("On %s matrices, min-sum needs between %.2g%% and %.2g%% of Theorem 1's bound to stay right (medians).", family, low, high))
	}
	for _, solver := range c.solvers() {
		matrices, converged := 0, 0
		for _, p := range c.Points {
			if p.Solver == solver {
				matrices, converged = matrices+p.Matrices, converged+p.Converged
			}
		}
		if converged < matrices {
			findings = append(findings, fmt.Sprintf("%s reached the cap on %d of %d matrices.", solver, matrices-converged, matrices))
		}
	}
	return findings
}

// total adds up the searches, and keeps the first example.
func (c convergence) total() results.ConjectureSearch {
	var t results.ConjectureSearch
	for _, s := range c.Searches {
		t.Unique, t.Endless = t.Unique+s.Unique, t.Endless+s.Endless
		t.AnyTieRule, t.NotRising = t.AnyTieRule+s.AnyTieRule, t.NotRising+s.NotRising
		if t.Example == nil {
			t.Example = s.Example
		}
	}
	return t
}

func (c convergence) searchFindings() []string {
	t := c.total()
	verdict := func(counterExamples int) string {
		if counterExamples > 0 {
			return "fails"
		}
		return "held"
	}
	return []string{
		fmt.Sprintf("Conjecture 1 %s when the lowest row wins a tie between bids: on %d of %d matrices the prices repeat before any matching appears. "+
			"On %d of those, no way of breaking ties would end the run.", verdict(t.Endless), t.Endless, t.Unique, t.AnyTieRule),
		fmt.Sprintf("Theorem 6 %s: on %d of %d matrices the prices repeat without rising.", verdict(t.NotRising), t.NotRising, t.Unique),
	}
}

func (c convergence) searchSection() page.Section {
	table := page.Table{
		Name:    "conjecture",
		Caption: "The min-sum auction with δ = 0 and no price test",
		Head:    []string{"matrices", "unique optimum", "ended", "endless", "undecided", "endless under any tie rule", "prices not rising"},
	}
	for _, s := range c.Searches {
		table.Rows = append(table.Rows, searchRow(s))
	}
	section := page.Section{
		Title: "Conjecture 1 and Theorem 6",
		Text: []string{"Each auction runs in 64-bit integers until its prices repeat up to a common shift, after which its estimates repeat for ever. " +
			"A run with no matching by then is endless, against Conjecture 1. A shift that is not positive would be against Theorem 6."},
		Tables: []page.Table{table},
	}
	if example := c.total().Example; example != nil {
		text := "# The first endless matrix. Try: switchsim solve FILE --solver minsum-auction:price-test=false,iterations=9 --steps"
		for _, row := range example {
			text += "\n" + strings.Trim(fmt.Sprint(row), "[]")
		}
		section.Code = []string{text}
	}
	return section
}

func searchRow(s results.ConjectureSearch) []string {
	kind := "random"
	if s.Exhaustive {
		kind = "all"
	}
	row := []string{fmt.Sprintf("%s %d×%[2]d, weights 0 to %d", kind, s.N, s.LargestWeight)}
	for _, n := range []int{s.Unique, s.Ended, s.Endless, s.Undecided, s.AnyTieRule, s.NotRising} {
		row = append(row, strconv.Itoa(n))
	}
	return row
}
