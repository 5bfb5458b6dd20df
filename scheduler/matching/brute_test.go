package matching

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// exactWeight adds up an assignment without rounding.
func exactWeight(w matrix, assignment []int) *big.Float {
	total := new(big.Float).SetPrec(2200)
	for i, j := range assignment {
		if j != none {
			total.Add(total, big.NewFloat(w[i][j]))
		}
	}
	return total
}

// shortfall is how much less b weighs than a.
func shortfall(w matrix, a, b []int) float64 {
	total := exactWeight(w, a)
	x, _ := total.Sub(total, exactWeight(w, b)).Float64()
	return x
}

// bruteForce tries every assignment of the shorter side. It returns the best,
// and its lead over the second best: ε of Definition 1, or 0 if there is none.
// The best is nil if every assignment has a forbidden pair.
func bruteForce(w matrix) (best []int, epsilon float64) {
	var first, second *big.Float
	assignment := make([]int, 0, w.rows())
	var extend func(idle int)
	extend = func(idle int) {
		if len(assignment) == w.rows() {
			switch weight := exactWeight(w, assignment); {
			case first == nil || weight.Cmp(first) > 0:
				first, second, best = weight, first, slices.Clone(assignment)
			case second == nil || weight.Cmp(second) > 0:
				second = weight
			}
			return
		}
		try := func(j, idle int) {
			assignment = append(assignment, j)
			extend(idle)
			assignment = assignment[:len(assignment)-1]
		}
		for j := range w.columns() {
			if !slices.Contains(assignment, j) && !math.IsInf(w[len(assignment)][j], -1) {
				try(j, idle)
			}
		}
		if idle > 0 {
			try(none, idle-1)
		}
	}
	extend(w.rows() - w.columns())
	if second != nil {
		epsilon, _ = first.Sub(first, second).Float64()
	}
	return best, epsilon
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// integers returns a matrix of whole numbers from -most to most, on which no solver rounds.
func integers(random *rand.Rand, rows, columns, most int) matrix {
	return newMatrix(rows, columns, func(int, int) float64 { return float64(random.IntN(2*most+1) - most) })
}

// unique returns such a matrix that has one best assignment.
func unique(random *rand.Rand, rows, columns, most int) (w matrix, best []int, epsilon float64) {
	for epsilon == 0 {
		w = integers(random, rows, columns, most)
		best, epsilon = bruteForce(w)
	}
	return w, best, epsilon
}

func start(t *testing.T, w matrix, solver string) *Solver {
	t.Helper()
	s, err := New(w, Options{Solver: solver})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func step(t *testing.T, s *Solver) State {
	t.Helper()
	if err := s.Step(t.Context()); err != nil {
		t.Fatal(err)
	}
	return s.State()
}

func solve(t testing.TB, w matrix, solver string) Result {
	t.Helper()
	r, err := Solve(t.Context(), w, Options{Solver: solver})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// dualGap checks (21), and returns how far the duals' sum is above the assignment's weight.
func dualGap(t *testing.T, w matrix, assignment []int, d Duals, rounding float64) float64 {
	t.Helper()
	for i, row := range w {
		for j, x := range row {
			if d.Rows[i]+d.Columns[j] < x-rounding {
				t.Fatalf("%v: duals %v break (21) at row %d, column %d", w, d, i, j)
			}
		}
	}
	weight, _ := exactWeight(w, assignment).Float64()
	gap := -weight
	for _, x := range slices.Concat(d.Rows, d.Columns) {
		gap += x
	}
	return gap
}
