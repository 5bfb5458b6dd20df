package matching

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"
)

func largestMagnitude(w matrix) float64 {
	low, high := w.extremes()
	return max(high, -low)
}

func TestTheorem1(t *testing.T) {
	random := seeded()
	closest := 0.0
	for trial := range 400 {
		n := 2 + trial%4
		w, best, epsilon := unique(random, n, n, 12)
		bound := int(math.Ceil(2 * float64(n) * largestMagnitude(w) / epsilon))
		for _, solver := range []string{"minsum", "minsum-vector"} {
			s := start(t, w, solver)
			for k := 1; k <= 2*bound+2*n; k++ {
				if estimate := step(t, s).Estimate; !slices.Equal(estimate, best) {
					if k >= bound {
						t.Fatalf("%s on %v: iteration %d gives %v, not %v; the bound is %d", solver, w, k, estimate, best, bound)
					}
					closest = max(closest, float64(k)/float64(bound))
				}
			}
		}
	}
	if closest < 0.25 {
		t.Errorf("no estimate was wrong later than %.2f of its bound, so these matrices test little", closest)
	}
}

// A tree is a computation tree of section III-A, as a list of its edges.
type tree struct {
	edges []treeEdge // a parent's edge comes before its children's
	inner []bool     // by node: not a leaf
}

type treeEdge struct {
	parent, child int
	weight        float64
}

// unroll builds Tᵏ of αᵢ, of height k+1. Its first n edges are the root's.
func unroll(w matrix, i, k int) tree {
	type label struct{ index, parent, depth int }
	labels := []label{{i, none, 0}}
	var t tree
	for at := 0; at < len(labels); at++ {
		l := labels[at]
		t.inner = append(t.inner, l.depth <= k)
		for next := range w {
			if l.depth > k || next == l.parent {
				continue
			}
			weight := w[l.index][next]
			if l.depth%2 == 1 {
				weight = w[next][l.index]
			}
			t.edges = append(t.edges, treeEdge{at, len(labels), weight})
			labels = append(labels, label{next, l.index, l.depth + 1})
		}
	}
	return t
}

// heaviest tries every T-matching that uses the root's edge r.
func (t tree) heaviest(r int) float64 {
	covered := make([]bool, len(t.inner))
	var take func(e treeEdge) float64
	take = func(e treeEdge) float64 {
		covered[e.parent], covered[e.child] = true, true
		defer func() { covered[e.parent], covered[e.child] = false, false }()
		for node, inner := range t.inner {
			if !inner || covered[node] {
				continue
			}
			best := math.Inf(-1) // its parent is covered already, so it needs a child
			for _, next := range t.edges {
				if next.parent == node {
					best = max(best, take(next))
				}
			}
			return e.weight + best
		}
		return e.weight
	}
	return take(t.edges[r])
}

func TestLemma1(t *testing.T) {
	random := seeded()
	for _, c := range []struct{ n, deepest int }{{2, 8}, {3, 3}, {4, 1}, {5, 1}} {
		for range 3 {
			w := integers(random, c.n, c.n, 50)
			v := newVectorMinSum(w)
			for k := 0; k <= c.deepest; k++ {
				for i := range w {
					tree := unroll(w, i, k)
					for r, belief := range v.rows[i].beliefs() {
						if want := 2 * tree.heaviest(r); belief != want {
							t.Fatalf("%v: iteration %d: row %d's belief in %d is %v, want %v", w, k, i, r, belief, want)
						}
					}
				}
				v.update() // as printed, without Lemma 4's shift
			}
		}
	}
}

func TestLemma4(t *testing.T) {
	random := seeded()
	for trial := range 100 {
		n := 2 + trial%4
		w := integers(random, n, n, 50)
		printed, shifted := newVectorMinSum(w), start(t, w, "minsum-vector")
		for k := 1; k <= 15; k++ { // 4¹⁵ times a weight is still exact
			printed.update()
			printed.choose()
			if got := step(t, shifted).Estimate; !slices.Equal(got, printed.choice) {
				t.Fatalf("%v: iteration %d: %v with the shift, %v without", w, k, got, printed.choice)
			}
		}
	}
}

func TestLemma5(t *testing.T) {
	random := seeded()
	for trial := range 200 {
		rows := 2 + trial%6
		w := integers(random, rows, rows+trial%5/3, []int{2, 1000}[trial/100]) // with ties, and without
		vector, simple := start(t, w, "minsum-vector"), start(t, w, "minsum")
		for k := 1; k <= 40; k++ {
			v, s := step(t, vector), step(t, simple)
			if !slices.Equal(v.Estimate, s.Estimate) {
				t.Fatalf("%v: iteration %d: minsum-vector has %v, minsum %v", w, k, v.Estimate, s.Estimate)
			}
			for i, row := range w {
				for j, x := range row { // (15) and (16)
					if s.ToColumns[i][j] != (v.ToColumns[i][j]+x)/2 || s.ToRows[i][j] != (v.ToRows[i][j]+x)/2 {
						t.Fatalf("%v: iteration %d: the messages between row %d and column %d disagree", w, k, i, j)
					}
				}
			}
		}
	}
}

// The solver keeps only each node's top two (17). This keeps every message.
func TestTopTwoGivesEquation11(t *testing.T) {
	random := seeded()
	for trial := range 100 {
		n := 2 + trial%6
		w := integers(random, n, n, 1+trial)
		s := start(t, w, "minsum")
		toColumns, toRows := w, w
		maxExcept := func(skip int, at func(int) float64) float64 {
			most := math.Inf(-1)
			for l := range n {
				if l != skip {
					most = max(most, at(l))
				}
			}
			return most
		}
		for k, state := 0, s.State(); k < 20; k, state = k+1, step(t, s) {
			if !reflect.DeepEqual(matrix(state.ToColumns), toColumns) || !reflect.DeepEqual(matrix(state.ToRows), toRows) {
				t.Fatalf("%v: iteration %d: got %v, want %v and %v", w, k, state, toColumns, toRows)
			}
			toColumns, toRows = newMatrix(n, n, func(i, j int) float64 {
				return w[i][j] - maxExcept(j, func(l int) float64 { return toRows[i][l] })
			}), newMatrix(n, n, func(i, j int) float64 {
				return w[i][j] - maxExcept(i, func(l int) float64 { return toColumns[l][j] })
			})
		}
	}
}

func TestTheorem3(t *testing.T) {
	random := seeded()
	for trial := range 300 {
		n := 2 + trial%5
		w, best, epsilon := unique(random, n, n, 40)
		for _, scaling := range []bool{false, true} {
			r := solve(t, w, fmt.Sprintf("auction:delta=%g,scaling=%t", 0.999*epsilon/float64(n), scaling))
			if !r.Converged || !r.Optimal || !slices.Equal(r.Assignment, best) {
				t.Fatalf("%v, scaling %t: got %+v, want %v", w, scaling, r, best)
			}
		}
	}
}

func TestTheorem4(t *testing.T) {
	random := seeded()
	for trial := range 200 {
		n := 1 + trial%7
		w := integers(random, n, n+trial%5/4, []int{2, 1000}[trial/100])
		options := fmt.Sprintf("minsum-auction:iterations=100,delta=%d,price-test=%t", trial%3, trial%2 == 0)
		first, second := start(t, w, options+",form=1"), start(t, w, options+",form=2")
		for range 30 {
			if a, b := step(t, first), step(t, second); !reflect.DeepEqual(a, b) || first.Done() != second.Done() {
				t.Fatalf("%v, %s: form I has %v, form II %v", w, options, a, b)
			}
		}
	}
}

// ownDuals is r* and p* of Theorem 5's proof, with r* raised by δ.
func ownDuals(w matrix, state State, delta float64) Duals {
	d := Duals{Columns: state.Prices}
	for i, j := range state.Estimate {
		d.Rows = append(d.Rows, w[i][j]-state.Prices[j]+delta)
	}
	return d
}

func TestTheorem5(t *testing.T) {
	random := seeded()
	late := 0
	for trial := range 600 {
		n := 2 + trial%4
		w, best, _ := unique(random, n, n, 100)
		s := start(t, w, "minsum-auction:iterations=60")
		var state State
		for !s.Done() {
			state = step(t, s)
		}
		if !s.converged {
			continue
		}
		if gap := dualGap(t, w, state.Estimate, ownDuals(w, state, 0), 0); gap != 0 || !slices.Equal(state.Estimate, best) {
			t.Fatalf("%v: ended at %v with a duality gap of %v, want %v", w, state.Estimate, gap, best)
		}
		if state.Iteration > 2 {
			late++
		}
	}
	if late < 100 {
		t.Errorf("only %d runs ended after iteration 2, so these matrices test little", late)
	}
}

// The paper only sketches a proof. docs/paper.md gives one, with this rate.
func TestTheorem6(t *testing.T) {
	random := seeded()
	for trial := range 200 {
		n := 2 + trial%4
		w, _, epsilon := unique(random, n, n, 5)
		s := start(t, w, "minsum-auction")
		for k := 1; k <= 200; k++ {
			floor := float64(k)*epsilon/float64(n) - 2*largestMagnitude(w)
			if prices := step(t, s).Prices; slices.Min(prices) < floor {
				t.Fatalf("%v: iteration %d: prices %v are not all above %v", w, k, prices, floor)
			}
		}
	}
}

// The auction has the same guarantee, by (26). The min-sum auction has a better
// one than the paper's: whatever δ, it can stop only at a best assignment.
func TestTheorem7(t *testing.T) {
	for _, solver := range []string{"minsum-auction", "auction"} {
		random := seeded()
		ended, inexact := 0, 0
		for trial := range 1000 {
			n, delta := 2+trial%4, float64(1+trial%7)
			w := integers(random, n, n, 20)
			best, _ := bruteForce(w)
			s := start(t, w, fmt.Sprintf("%s:delta=%g,iterations=40", solver, delta))
			var state State
			for !s.Done() {
				state = step(t, s)
			}
			if !s.converged {
				continue
			}
			ended++
			dualGap(t, w, state.Estimate, ownDuals(w, state, delta), 0)
			short := shortfall(w, best, state.Estimate)
			if short > float64(n)*delta {
				t.Fatalf("%s on %v with δ=%v: %v is %v short", solver, w, delta, state.Estimate, short)
			}
			if r, err := s.Result(t.Context()); err != nil || r.Optimal != (short == 0) {
				t.Fatalf("%s on %v: %v short, but got %+v, %v", solver, w, short, r, err)
			}
			if short > 0 {
				inexact++
			}
		}
		if ended < 500 || (inexact > 0) != (solver == "auction") {
			t.Errorf("%s ended %d times, %d of them short of the best weight", solver, ended, inexact)
		}
	}
}

func TestThePriceTestIsNotNeededForOptimality(t *testing.T) {
	random := seeded()
	sooner := 0
	for trial := range 1000 {
		w := integers(random, 3+trial%3, 3+trial%3, 20)
		r := solve(t, w, "minsum-auction:price-test=false,iterations=40")
		if !r.Converged {
			continue
		}
		if best, _ := bruteForce(w); shortfall(w, best, r.Assignment) != 0 {
			t.Fatalf("%v: ended at %v, not %v", w, r.Assignment, best)
		}
		if r.Iterations < solve(t, w, "minsum-auction:iterations=40").Iterations {
			sooner++
		}
	}
	if sooner < 100 {
		t.Errorf("dropping the test ended only %d runs sooner", sooner)
	}
}
