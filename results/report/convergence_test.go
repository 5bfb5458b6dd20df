package report

import (
	"testing"

	"github.com/switchsim/switchsim/results"
)

func TestConvergenceDrawsOnlyWhatItHas(t *testing.T) {
	if err := WriteConvergence(t.TempDir(), results.Convergence{}, Options{}); err == nil {
		t.Error("a study without points was drawn")
	}
	found := results.Convergence{Points: []results.ConvergencePoint{{
		Family: results.FamilyRing, Variable: results.VariableSize, N: 4, Ratio: 16, Bound: 128, Solver: "minsum",
		Matrices: 1, Converged: 1, Iterations: results.Quartiles{Median: new(int64(3))}, Messages: results.Quartiles{Median: new(int64(96))},
	}}}
	if err := WriteConvergence(t.TempDir(), found, Options{}); err != nil {
		t.Fatal(err)
	}
	var titles []string
	for _, figure := range figuresOf(convergence(found).page()) {
		titles = append(titles, figure.Title)
	}
	equal(t, titles, []string{"Ring matrices: iterations against n, at w*/ε = 16", "Ring matrices: messages against n, at w*/ε = 16"})
}
