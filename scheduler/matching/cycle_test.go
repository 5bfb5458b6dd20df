package matching

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

func TestACycleEndsTheRun(t *testing.T) {
	// The first two rows are tied, and the messages of the others grow for ever.
	drifting := matrix{{5, 5, no, no}, {5, 5, no, no}, {no, no, 0.7, 0.1}, {no, no, 0.2, 0.3}}
	for _, c := range []struct {
		w            matrix
		solver, want string
	}{
		{ones(2), "minsum", "period 2: several assignments are tied"},
		{ones(2), "minsum-vector", "period 2: several assignments are tied"},
		{ones(2), "minsum-auction", "period 1:"},
		{ones(2), "minsum-auction:form=1,delta=0.1", "up to a shift"},
		{matrix{{2, 2, 1}, {2, 2, 1}, {2, 2, 1}}, "auction:delta=1e-300", "rounding swallows delta"},
		{drifting, "minsum", "up to a shift"},
		{drifting, "minsum-vector", "up to a shift"},
		{matrix{{0.7, 0.7, 0.1}, {0.7, 0.7, 0.1}, {0.1, 0.1, 0.3}}, "minsum", "period 2"},
		{matrix{{1, 1, no}, {1, 1, no}, {no, 4, 2}}, "minsum", "tied"},
	} {
		r := solve(t, c.w, c.solver)
		if r.Converged || r.Iterations > 20 || !strings.Contains(r.Note, "stopped at a cycle") || !strings.Contains(r.Note, c.want) {
			t.Errorf("%s on %v: got %+v, want %q", c.solver, c.w, r, c.want)
		}
	}
}

// A run with the option iterations looks for no cycle, and is the plain twin.
func TestOnlyHopelessRunsAreStopped(t *testing.T) {
	const limit = 1500
	for _, solver := range []string{"minsum:", "minsum-vector:", "minsum-auction:", "minsum-auction:delta=0.1,", "auction:"} {
		random := seeded()
		stopped, missed := 0, 0
		for trial := range 150 {
			whole, place := integers(random, 2+trial%4, 2+trial/4%4, 1+trial%7), []float64{1, 0.1, 0.37}[trial%3]
			w := newMatrix(whole.rows(), whole.columns(), func(i, j int) float64 { return whole[i][j] * place })
			plain := solve(t, w, fmt.Sprintf("%siterations=%d", solver, limit))
			s := start(t, w, strings.TrimRight(solver, ":,"))
			s.limit = limit
			for !s.Done() {
				if err := s.Step(t.Context()); err != nil {
					t.Fatal(err)
				}
			}
			r, err := s.Result(t.Context())
			r.Solver = plain.Solver
			switch {
			case err != nil, plain.Converged && !reflect.DeepEqual(r, plain):
				t.Fatalf("%s on %v: got %+v, %v; want %+v", solver, w, r, err, plain)
			case s.cycle != nil:
				stopped++
			case !plain.Converged:
				missed++
			}
		}
		if missed > 0 || stopped == 0 && solver != "auction:" {
			t.Errorf("%s: %d runs stopped at a cycle, and %d at the cap", solver, stopped, missed)
		}
	}
}
