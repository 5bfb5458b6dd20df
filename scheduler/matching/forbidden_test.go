package matching

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/internal/usage"
)

var no = math.Inf(-1)

// forbidding returns w with about that share of its pairs forbidden.
func forbidding(random *rand.Rand, w matrix, share float64) matrix {
	return newMatrix(w.rows(), w.columns(), func(i, j int) float64 {
		if random.Float64() < share {
			return no
		}
		return w[i][j]
	})
}

func TestForbiddenPairsAgainstBruteForce(t *testing.T) {
	for _, solver := range []string{
		"exact", "minsum", "minsum:noise=true", "minsum-vector", "auction", "auction:scaling=true",
		"minsum-auction:iterations=60", "minsum-auction:iterations=60,form=1",
	} {
		random := seeded()
		solved, infeasible := 0, 0
		for trial := range 900 {
			offset, sign := []float64{0, 500, -500}[trial%3], float64(1-trial%2*2)
			w := newMatrix(1+random.IntN(5), 1+random.IntN(5), func(int, int) float64 { return offset + float64(random.IntN(61)-30) })
			w = forbidding(random, w, 0.7*random.Float64())
			best, epsilon := bruteForce(w)
			given := newMatrix(w.rows(), w.columns(), func(i, j int) float64 { return sign * w[i][j] })
			r, err := Solve(t.Context(), given, Options{Solver: solver, Minimise: sign < 0})
			if err != nil || r.Feasible != (best != nil) || math.IsNaN(r.Weight) || math.IsInf(r.Weight, 0) {
				t.Fatalf("%s on %v: got %+v, %v; want %v", solver, given, r, err, best)
			}
			switch {
			case !r.Feasible:
				infeasible++
				if r.Converged || r.Optimal || !slices.Equal(r.Assignment, unassigned(w.rows())) {
					t.Fatalf("%s on %v: got %+v", solver, given, r)
				}
				continue
			case !r.Converged && strings.HasPrefix(solver, "minsum-auction"):
				continue
			case !r.Converged && epsilon == 0 && (solver == "minsum" || solver == "minsum-vector") && strings.Contains(r.Note, "tied"):
				continue
			case !r.Converged || !r.Optimal || shortfall(w, best, r.Assignment) != 0:
				t.Fatalf("%s on %v: got %+v, want %v", solver, given, r, best)
			}
			solved++
			assertAssignment(t, w, r.Assignment)
			for _, side := range [][]float64{r.Duals.Rows, r.Duals.Columns} {
				for k := range side {
					side[k] *= sign
				}
			}
			if gap := dualGap(t, w, r.Assignment, *r.Duals, 0); gap != 0 {
				t.Fatalf("%s on %v: the duality gap is %v", solver, given, gap)
			}
		}
		if solved < 400 || infeasible < 50 {
			t.Errorf("%s solved %d, and %d had no assignment", solver, solved, infeasible)
		}
	}
}

func TestExactWithForbiddenPairsAndRounding(t *testing.T) {
	random := seeded()
	for name, at := range map[string]func(int, int) float64{
		"real":      func(int, int) float64 { return random.NormFloat64() },
		"largest":   func(int, int) float64 { return (2*random.Float64() - 1) * 1e300 },
		"near 2^53": func(int, int) float64 { return math.Copysign(1<<53-float64(random.IntN(9)), random.NormFloat64()) },
		"near 2^49": func(int, int) float64 { return math.Copysign(1<<49-float64(random.IntN(9)), random.NormFloat64()) },
	} {
		for trial := range 300 {
			w := forbidding(random, newMatrix(1+trial%6, 1+trial/6%6, at), 0.4)
			best, _ := bruteForce(w)
			if r := solve(t, w, "exact"); r.Optimal != (best != nil) || r.Optimal && shortfall(w, best, r.Assignment) != 0 {
				t.Fatalf("%s: %v: got %+v, want %v", name, w, r, best)
			}
		}
	}
}

// Each row may have its own column or, for far more, the next. The last has no
// next, so all must settle for less, and word of that travels the whole chain.
func TestAChainOfForcedChoices(t *testing.T) {
	const n = 40
	w := newMatrix(n, n, func(i, j int) float64 {
		if j == i || j == i+1 {
			return float64(1 + 99*(j-i))
		}
		return no
	})
	for _, solver := range []string{"exact", "minsum", "minsum-vector", "auction", "auction:scaling=true"} {
		if r := solve(t, w, solver); !r.Optimal || r.Weight != n {
			t.Errorf("%s: got %+v", solver, r)
		}
	}
}

func TestABottleneckIsOne(t *testing.T) {
	random := seeded()
	found := 0
	for trial := range 200 {
		w := forbidding(random, integers(random, 130, 130+trial%3, 9), 0.96)
		b := findBottleneck(w)
		if b == nil {
			r := solve(t, w, "exact")
			assertAssignment(t, w, r.Assignment)
			if gap := dualGap(t, w, r.Assignment, *r.Duals, 0); gap != 0 {
				t.Fatalf("the duality gap is %v", gap)
			}
			continue
		}
		found++
		for _, i := range b.rows {
			for j, x := range w[i] {
				if x != no && !slices.Contains(b.columns, j) || len(b.columns) != len(b.rows)-1 {
					t.Fatalf("row %d may have column %d, outside %+v", i, j, b)
				}
			}
		}
	}
	if found < 20 || found > 180 {
		t.Errorf("%d of 200 matrices had no assignment, so one side is hardly tested", found)
	}
	for want, w := range map[string]matrix{
		"rows 0, 1 have only column 0 between them": {{3, no, no}, {8, no, no}, {6, 2, 7}},
		"column 1 may have no row":                  {{1, no}, {2, no}, {3, no}},
	} {
		if r := solve(t, w, "minsum"); !strings.Contains(r.Note, want) {
			t.Errorf("got %q, want %q", r.Note, want)
		}
	}
}

func TestNothingIsSentBetweenAForbiddenPair(t *testing.T) {
	w := matrix{{5, no, no}, {4, 3, 1}, {no, 2, 7}}
	scalar, vector := start(t, w, "minsum"), start(t, w, "minsum-vector")
	for range 6 {
		a, b := step(t, scalar), step(t, vector)
		for i, row := range w {
			for j, x := range row {
				for _, m := range []float64{a.ToColumns[i][j], a.ToRows[i][j], b.ToColumns[i][j], b.ToRows[i][j]} {
					if math.IsNaN(m) != (x == no) || math.IsInf(m, 0) {
						t.Fatalf("row %d, column %d: got %+v and %+v", i, j, a, b)
					}
				}
			}
		}
		if !slices.Equal(a.Estimate, b.Estimate) {
			t.Fatalf("the estimates differ: %v and %v", a.Estimate, b.Estimate)
		}
	}
	if scalar.messages != 6*2*6 {
		t.Errorf("6 iterations on 6 edges sent %d messages", scalar.messages)
	}
	if _, err := New(w, Options{Minimise: true}); !usage.Is(err) || !strings.Contains(err.Error(), "write inf") {
		t.Errorf("-Inf when minimising: got %v", err)
	}
}
