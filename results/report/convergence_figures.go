package report

import (
	"fmt"
	"strings"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/internal/page"
)

// A solverCost is a y axis of the convergence study.
type solverCost struct {
	name, label, caption string
	of                   func(results.ConvergencePoint) results.Quartiles
	bound                func(results.ConvergencePoint) float64
}

var solverCosts = []solverCost{
	{
		"iterations", "iterations", "minsum-vector lies exactly under minsum.",
		func(p results.ConvergencePoint) results.Quartiles { return p.Iterations },
		func(p results.ConvergencePoint) float64 { return p.Bound },
	},
	{
		"messages", "messages (numbers sent)", "The bound is in iterations, times the 2n² numbers that minsum sends in each.",
		func(p results.ConvergencePoint) results.Quartiles { return p.Messages },
		func(p results.ConvergencePoint) float64 { return p.Bound * float64(2*p.N*p.N) },
	},
}

// A solver that is also a scheduler looks as it does in the other reports, and
// exact looks like mwm.
var solverStyles = map[string]page.Style{
	"exact": 0, "minsum": 1, "minsum-auction": 2, "minsum-vector": 3, "auction:scaling=true": 4,
	"minsum-auction:price-test=false": 5, results.SolverSettled: 6, "auction": 7,
}

func (c convergence) figures(family string) (figures []page.Figure) {
	for _, variable := range []string{results.VariableSize, results.VariableRatio} {
		points := filter(c.Points, func(p results.ConvergencePoint) bool { return p.Family == family && p.Variable == variable })
		if len(points) == 0 {
			continue
		}
		for _, cost := range solverCosts {
			figures = append(figures, cost.figure(points))
		}
	}
	return figures
}

// figure draws points of one family and variable.
func (cost solverCost) figure(points []results.ConvergencePoint) page.Figure {
	first := points[0]
	chart := page.Lines{X: page.Axis{Label: "n (rows)", Log: true, AtData: true}, Y: page.Axis{Label: cost.label, Log: true}}
	name, against := "size", "n"
	if first.Family == results.FamilyRing {
		against = fmt.Sprintf("n, at w*/ε = %g", first.Ratio)
	}
	x := func(p results.ConvergencePoint) float64 { return float64(p.N) }
	if first.Variable == results.VariableRatio {
		chart.X, name, against = page.Axis{Label: "w*/ε", Log: true}, "ratio", fmt.Sprintf("w*/ε, at n = %d", first.N)
		x = func(p results.ConvergencePoint) float64 { return p.Ratio }
	}
	bound := page.Series{Name: "Theorem 1's bound for minsum", Style: page.Reference}
	for _, curve := range groupBy(points, func(p results.ConvergencePoint) string { return p.Solver }) {
		solver := curve[0].Solver
		if solver == "exact" && cost.name == "messages" {
			continue
		}
		series := page.Series{Name: solver, Style: solverStyles[solver]}
		for _, p := range curve {
			series.Points = append(series.Points, page.Point{X: x(p), Value: cost.value(p)})
			if solver == first.Solver {
				bound.Points = append(bound.Points, page.Point{X: x(p), Value: page.Value{Y: cost.bound(p)}})
			}
		}
		chart.Series = append(chart.Series, series)
	}
	chart.Series = append(chart.Series, bound)
	return page.Figure{
		Name:    strings.Join([]string{first.Family, cost.name, name}, "-"),
		Title:   fmt.Sprintf("%s%s matrices: %s against %s", strings.ToUpper(first.Family[:1]), first.Family[1:], cost.name, against),
		Caption: cost.caption,
		Chart:   chart,
	}
}

func (cost solverCost) value(p results.ConvergencePoint) page.Value {
	q := cost.of(p)
	if q.Median == nil {
		return page.Value{Mark: page.Off, Note: "capped"}
	}
	v := page.Value{Y: float64(*q.Median)}
	if q.Lower != nil && q.Upper != nil {
		v.Low, v.High = float64(*q.Lower), float64(*q.Upper)
	}
	if p.Converged < p.Matrices {
		v.Mark, v.Note = page.Hollow, "some runs were capped"
	}
	return v
}
