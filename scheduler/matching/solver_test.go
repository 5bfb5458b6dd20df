package matching

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
)

func TestEveryShapeAndGoal(t *testing.T) {
	for _, solver := range []string{
		"exact", "minsum", "minsum-vector", "auction", "auction:scaling=true",
		"minsum-auction:iterations=50", "minsum-auction:iterations=50,form=1",
	} {
		random := seeded()
		converged := 0
		for trial := range 200 {
			rows, columns, minimise := 1+trial%5, 1+trial/5%5, trial >= 100
			w, best := matrix{{-3}}, []int{0}
			if rows*columns > 1 {
				w, best, _ = unique(random, rows, columns, 30)
			}
			sign := 1.0
			if minimise {
				sign = -1
			}
			given := newMatrix(rows, columns, func(i, j int) float64 { return sign * w[i][j] })
			r, err := Solve(t.Context(), given, Options{Solver: solver, Minimise: minimise})
			if err != nil {
				t.Fatal(err)
			}
			if !r.Converged && strings.HasPrefix(solver, "minsum-auction") {
				continue
			}
			converged++
			weight, _ := exactWeight(given, best).Float64()
			if !r.Converged || !r.Optimal || !slices.Equal(r.Assignment, best) || r.Weight != weight || r.Note != "" {
				t.Fatalf("%s on %v, minimise %t: got %+v, want %v", solver, given, minimise, r, best)
			}
			for _, side := range [][]float64{r.Duals.Rows, r.Duals.Columns} {
				for k := range side {
					side[k] *= sign
				}
			}
			if gap := dualGap(t, w, best, *r.Duals, 0); gap != 0 {
				t.Fatalf("%s on %v: the duality gap is %v", solver, given, gap)
			}
		}
		if converged < 100 {
			t.Errorf("%s converged only %d times", solver, converged)
		}
	}
}

func ones(n int) matrix { return newMatrix(n, n, func(int, int) float64 { return 1 }) }

func TestTiesAreNamedAndNoiseBreaksThem(t *testing.T) {
	for _, solver := range []string{"minsum:", "minsum-vector:", "minsum-auction:delta=0.1,"} {
		r := solve(t, ones(2), solver+"iterations=200")
		if r.Converged || r.Optimal || r.Iterations != 200 || !strings.Contains(r.Note, "tied") {
			t.Errorf("%s on ones: got %+v", solver, r)
		}
		if r = solve(t, ones(2), solver+"noise=true"); !r.Converged || !r.Optimal || r.Weight != 2 {
			t.Errorf("%s with noise: got %+v", solver, r)
		}
	}
	if r := solve(t, ones(5), "auction"); !r.Optimal {
		t.Errorf("auction on ones: got %+v", r)
	}
	if r := solve(t, matrix{{100, 100, 0}, {100, 99, 0}, {100, 100, 0}}, "minsum:iterations=3"); !strings.Contains(r.Note, "tied") {
		t.Errorf("equal rows: got %+v", r)
	}
	slow := matrix{{1, 100, -100}, {-100, 100, 50}, {50, -100, 100}} // 201 on the diagonal, against 200
	if r := solve(t, slow, "minsum:iterations=1"); r.Converged || strings.Contains(r.Note, "tied") {
		t.Errorf("a unique optimum and a low cap: got %+v", r)
	}
}

// The noise and the default δ must stay below the weights' last decimal place.
func TestNudgesKeepTheOptimum(t *testing.T) {
	random := seeded()
	for trial := range 200 {
		whole := integers(random, 4, 4, 3)
		best, _ := bruteForce(whole)
		place := []float64{1, 0.1, 0.001, 500}[trial%4]
		w := newMatrix(4, 4, func(i, j int) float64 { return whole[i][j] * place })
		if noisy, _ := bruteForce(w.withNoise(uint64(trial))); shortfall(whole, best, noisy) != 0 {
			t.Fatalf("%v: noise made %v the best", w, noisy)
		}
		if r := solve(t, w, "auction"); shortfall(whole, best, r.Assignment) != 0 {
			t.Fatalf("%v: auction gave %+v", w, r)
		}
	}
}

func TestDecimalTiesAreOptimal(t *testing.T) {
	best, err := (&problem{w: matrix{{0.1, 0.3}, {0, 0.2}}}).optimum(t.Context())
	if err != nil || !best.equals([]int{0, 1}) || !best.equals([]int{1, 0}) {
		t.Errorf("got %+v, %v", best, err)
	}
	best, err = (&problem{w: matrix{{1<<53 - 1, 1<<53 - 1}, {1<<53 - 2, 1<<53 - 1}}}).optimum(t.Context())
	if err != nil || !best.equals([]int{0, 1}) || best.equals([]int{1, 0}) {
		t.Errorf("whole numbers that differ by 1: got %+v, %v", best, err)
	}
}

func TestAMatchingIsNotYetConvergence(t *testing.T) {
	random := seeded()
	misleading := 0
	for range 2000 {
		w := integers(random, 6, 6, 1000)
		s := start(t, w, "minsum:iterations=100")
		var first []int
		for !s.Done() {
			if estimate := step(t, s).Estimate; first == nil && !slices.Contains(withoutConflicts(estimate, 6), none) {
				first = estimate
			}
		}
		if !s.converged {
			continue
		}
		last := s.State().Estimate
		if short := shortfall(w, solve(t, w, "exact").Assignment, last); short != 0 {
			t.Fatalf("%v: converged %v short", w, short)
		}
		if !slices.Equal(first, last) {
			misleading++
		}
	}
	if misleading == 0 {
		t.Error("the first matching was always the best, so these matrices test nothing")
	}
}

func TestHugeWeightsStayFinite(t *testing.T) {
	w := matrix{{1e300, -1e300, 1e300}, {1e300, -1e300, 1e300}, {-1e300, 1e300, -1e300}}
	for _, c := range spec.Solvers[1:] {
		s := start(t, w, c.Name)
		var state State
		const iterations = 1000
		for range iterations {
			state = step(t, s)
		}
		for _, x := range slices.Concat(slices.Concat(state.ToColumns...), slices.Concat(state.ToRows...), state.Prices) {
			if math.Abs(x) > math.MaxFloat64/spec.MaxIterations*iterations {
				t.Errorf("%s: %v is on course to overflow before the largest cap", c.Name, x)
			}
		}
	}
}

func TestAuctionShowsBidsAndNewPrices(t *testing.T) {
	s := start(t, matrix{{5, 1}, {4, 3}}, "auction:delta=0.5")
	step(t, s)
	state := step(t, s) // row 0 holds column 0 at 4.5, and row 1 bids 3 − (4 − 4.5) + δ
	sent := func(m [][]float64) []float64 { return slices.DeleteFunc(slices.Concat(m...), math.IsNaN) }
	got := [][]float64{state.Prices, sent(state.ToColumns), sent(state.ToRows)}
	if want := [][]float64{{4.5, 4}, {4}, {4, 4}}; !reflect.DeepEqual(got, want) || state.ToColumns[1][1] != 4 || s.messages != 7 {
		t.Errorf("got %+v after %d messages", state, s.messages)
	}
}

func TestBadInput(t *testing.T) {
	for _, c := range []struct {
		w            matrix
		solver, want string
	}{
		{nil, "", "empty"},
		{matrix{{}}, "", "empty"},
		{matrix{{1, 2}, {3}}, "", "row 1 has 1 weights"},
		{matrix{{1, math.NaN()}}, "", "row 0, column 1"},
		{matrix{{math.Inf(1)}}, "", "to forbid a pair, write -inf"},
		{matrix{{1.1e300}}, "", "the limit is ±1e+300"},
		{zeros(1, 4097), "", "the limit is 4096×4096"},
		{zeros(129, 1), "minsum-vector", "limit is 128×128"},
		{ones(1), "minsun", `did you mean "minsum"`},
	} {
		if _, err := New(c.w, Options{Solver: c.solver}); !usage.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range spec.Solvers {
		if _, err := Solve(ctx, ones(3), Options{Solver: c.Name}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: Solve gave %v", c.Name, err)
		}
		if _, err := start(t, ones(3), c.Name).Result(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: Result gave %v", c.Name, err)
		}
	}
}
