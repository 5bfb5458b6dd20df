package convergence

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/results/report"
	"github.com/switchsim/switchsim/scheduler/matching"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func bruteEpsilon(w [][]float64) float64 {
	var totals []float64
	for _, assignment := range combin.Permutations(len(w), len(w)) {
		total := 0.0
		for i, j := range assignment {
			total += w[i][j]
		}
		totals = append(totals, -total)
	}
	slices.Sort(totals)
	return totals[1] - totals[0]
}

func TestExamineFindsEpsilon(t *testing.T) {
	random := rng.New(1, rng.Traffic)
	for trial := range 400 {
		w := uniform(&random, 2+trial%4, trial%20)
		if got, want := must(examine(t.Context(), w)).epsilon, bruteEpsilon(w); got != want {
			t.Fatalf("%v: ε is %v, want %v", w, got, want)
		}
	}
}

func TestRingComesNearTheBound(t *testing.T) {
	for _, n := range []int{4, 5, 8, 16} {
		in := must(examine(t.Context(), ring(n, 64)))
		settled := must(settle(t.Context(), in, math.MaxInt32)).Iterations
		if share := float64(settled) / in.bound(); in.ratio() != 64 || share < 0.7 {
			t.Errorf("n=%d: w*/ε is %v, and min-sum settles at %.2f of the bound", n, in.ratio(), share)
		}
	}
}

// The diagonal of this matrix wins by 1, yet the auction never shows a matching.
func TestCounterExampleToConjecture1(t *testing.T) {
	w := [][]float64{
		{3, 3, 0},
		{0, 2, 0},
		{1, 0, 0},
	}
	if epsilon := bruteEpsilon(w); epsilon != 1 {
		t.Fatalf("ε is %v", epsilon)
	}
	if got, want := follow(must(examine(t.Context(), w)), 100), (orbit{period: 3, shift: 1, reachable: true}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for _, form := range []string{"1", "2"} {
		r := must(matching.Solve(t.Context(), w, matching.Options{Solver: "minsum-auction:price-test=false,iterations=1000,form=" + form}))
		if r.Converged {
			t.Errorf("form %s ended: %+v", form, r)
		}
	}
}

func TestFollowAgreesWithTheSolver(t *testing.T) {
	random := rng.New(2, rng.Traffic)
	endless := 0
	for trial := range 600 {
		in := must(examine(t.Context(), uniform(&random, 3+trial%6, 30)))
		o := follow(in, orbitLimit)
		r := must(matching.Solve(t.Context(), in.weights, matching.Options{Solver: "minsum-auction:price-test=false,iterations=300"}))
		if r.Converged != (o.ended > 0) || r.Converged && r.Iterations != o.ended {
			t.Fatalf("%v: the search has %+v, the solver %+v", in.weights, o, r)
		}
		if (o.shift > 0) != (in.epsilon > 0) { // Theorem 6 needs its unique optimum
			t.Fatalf("%v: ε is %v, and the orbit %+v", in.weights, in.epsilon, o)
		}
		if in.epsilon > 0 && o.ended == 0 {
			endless++
		}
	}
	if endless == 0 {
		t.Error("no matrix was endless")
	}
}

func TestQuartilesRankCappedRunsLast(t *testing.T) {
	q := quartiles([]int64{30, 10, 20}, 5)
	if *q.Lower != 20 || *q.Median != 30 || q.Upper != nil {
		t.Errorf("got %v, %v, %v", *q.Lower, *q.Median, q.Upper)
	}
}

func TestSmallStudy(t *testing.T) {
	plan := Plan{sizes: []int{4, 6}, ratios: []int{4, 16}, matrices: 5, limit: 100, searches: []searchPlan{{2, 1, 0}, {6, 100, 200}}}
	dir := filepath.Join(t.TempDir(), "new")
	var steps [][2]int
	r := must(plan.Run(t.Context(), dir, func(done, total int) { steps = append(steps, [2]int{done, total}) }))
	if len(steps) != 11 || steps[0] != [2]int{0, 10} || steps[10] != [2]int{10, 10} {
		t.Errorf("the progress was %v", steps)
	}
	if err := report.WriteConvergence(dir, r, report.Options{}); err != nil {
		t.Fatal(err)
	}
	if again := must(plan.Run(t.Context(), dir, func(int, int) {})); !reflect.DeepEqual(r, again) {
		t.Error("two runs differ")
	}
	// Of the 16 matrices, a+d = b+c holds for 1 + 4 + 1.
	if s := r.Searches[0]; s.Unique != 10 || s.Ended != 10 {
		t.Errorf("2×2 matrices of 0 and 1: %+v", s)
	}
	read := func(name string) string { return string(must(os.ReadFile(filepath.Join(dir, name)))) }
	for name, want := range map[string]int{"results.csv": 1 + 8*len(contenders), "conjecture.csv": 3} {
		if rows := must(csv.NewReader(strings.NewReader(read(name))).ReadAll()); len(rows) != want {
			t.Errorf("%s has %d rows, want %d", name, len(rows), want)
		}
	}
	for _, want := range []string{"Conjecture 1 fails", "Theorem 6 held", "at w*/ε = 256", "at n = 8"} {
		if !strings.Contains(read("report.html"), want) {
			t.Errorf("the report does not say %q", want)
		}
	}
	if figures := must(filepath.Glob(filepath.Join(dir, "figures", "*.svg"))); len(figures) != 8 {
		t.Errorf("got the figures %v", figures)
	}
	if summary := r.Tabulate(); len(summary) != 9 || slices.Contains(slices.Concat(summary...), "-") {
		t.Errorf("got the summary %v", summary)
	}
}

func TestAnotherStudysFolderIsRefused(t *testing.T) {
	for _, name := range []string{"study.json", "results.csv", "report.html"} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := (Plan{}).Run(t.Context(), dir, func(int, int) {}); err == nil || !strings.Contains(err.Error(), "holds other results") {
			t.Errorf("a folder with %s: %v", name, err)
		}
	}
}
