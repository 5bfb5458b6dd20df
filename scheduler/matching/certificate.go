package matching

import (
	"context"
	"math"

	"github.com/switchsim/switchsim/scheduler/matching/internal/scan"
)

// A problem is a matrix and, once asked for, its optimum. Every solver's answer
// is judged by the same duals, since one optimal solution of (21) meets (22)
// with every best assignment. No iterative algorithm ever sees them.
type problem struct {
	w     matrix
	paths *shortestPaths // the exact solver, if that is the one being run
	best  *optimum
}

// An optimum is a best assignment with the duals that show it.
type optimum struct {
	w               matrix
	assignment      []int
	profits, prices []float64
	proven          bool // the duals passed the check
	tied            bool // another assignment weighs the same, or within rounding
}

func (p *problem) isBest(ctx context.Context, assignment []int) (bool, error) {
	best, err := p.optimum(ctx)
	return err == nil && best.equals(assignment), err
}

func (p *problem) optimum(ctx context.Context) (*optimum, error) {
	if p.best != nil {
		return p.best, nil
	}
	paths := p.paths
	if paths == nil || !paths.finished() {
		paths = newShortestPaths(p.w)
	}
	best, err := solveAndCheck(ctx, paths)
	if err != nil {
		return nil, err
	}
	if (best.tied || !best.proven) && !p.w.every(addsExactly) {
		// Rounding may have hidden a better assignment. With the duals taken off
		// the weights, what is left to decide is small, and so is its rounding.
		finer, err := solveAndCheck(ctx, newShortestPaths(best.reduced()))
		if err != nil {
			return nil, err
		}
		best.assignment, best.proven = finer.assignment[:p.w.rows()], finer.proven
	}
	p.best = best
	return best, nil
}

// addsExactly holds for the weights on which the exact solver never rounds:
// its sums stay within 16 times the largest. Forbidden pairs lift that bound.
func addsExactly(x float64) bool { return math.Abs(x) <= 1<<49 && x == float64(int64(x)) }

func solveAndCheck(ctx context.Context, paths *shortestPaths) (*optimum, error) {
	for !paths.finished() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		paths.step()
	}
	return check(paths.w, paths.column, paths.price), nil
}

// check tests an assignment and prices against (21) and (22), trusting nothing
// of how they were found.
//
// Each inequality may fail by a rounding allowance. That could hide a better
// assignment only if all of its edges were nearly tight, so check looks for
// one: where there is none, the proof is as good as in exact arithmetic.
func check(w matrix, assignment []int, prices []float64) *optimum {
	o := &optimum{w: w, assignment: assignment, prices: prices, profits: make([]float64, w.rows())}
	c := checker{optimum: o, owner: unassigned(w.columns()), marks: make([]mark, w.rows()+1)}
	scale := 0.0
	for i, j := range assignment {
		if j == none || c.owner[j] != none {
			return o
		}
		c.owner[j] = i
		o.profits[i] = w[i][j] - prices[j] // (22)
		scale = max(scale, math.Abs(o.profits[i]), math.Abs(prices[j]))
	}
	for j, price := range prices {
		if w.wide() && (price < 0 || price > 0 && c.owner[j] == none) {
			return o
		}
	}
	c.allowance = float64(scale * 0x1p-44)
	c.nearly = float64(c.allowance * 2 * float64(w.rows()+1))
	o.proven = true
	for i := range w {
		c.visit(i)
	}
	return o
}

// A checker searches depth first for a cycle of rows, each of which could take
// the column of the next along a nearly tight edge. The free columns all belong
// to one extra row, whose weights are 0.
type checker struct {
	*optimum
	owner             []int
	marks             []mark
	allowance, nearly float64
}

type mark uint8

const (
	unseen mark = iota
	onPath
	left
)

func (c *checker) visit(i int) {
	if c.marks[i] != unseen {
		c.tied = c.tied || c.marks[i] == onPath
		return
	}
	c.marks[i] = onPath
	extra := c.w.rows()
	var row []float64
	var profit float64
	if i == extra {
		row = make([]float64, c.w.columns())
	} else {
		row, profit = c.w[i], c.profits[i]
	}
	for j := 0; j < len(row); j++ {
		if j += scan.FirstAtMost(c.prices[j:], row[j:], c.nearly-profit); j == len(row) {
			break
		}
		if c.prices[j]-row[j]+profit < -c.allowance { // (21)
			c.proven = false
		}
		next := c.owner[j]
		if next == none {
			next = extra
		}
		if next != i && !c.tied {
			c.visit(next)
		}
	}
	c.marks[i] = left
}

// reduced returns the square matrix of wᵢⱼ − rᵢ − pⱼ, which has the same best
// assignments. Its extra rows pay for leaving a column idle.
func (o *optimum) reduced() matrix {
	idle := make([]float64, len(o.prices))
	for j, price := range o.prices {
		idle[j] = -price
	}
	return newMatrix(o.w.rows(), o.w.columns(), func(i, j int) float64 {
		if forbidden(o.w[i][j]) {
			return o.w[i][j]
		}
		total := sum{high: o.w[i][j]}
		total.add(-o.prices[j])
		total.add(-o.profits[i])
		return total.value()
	}).squared(idle)
}

// equals reports whether a complete assignment is as good as the proven best.
func (o *optimum) equals(assignment []int) bool {
	lead, doubt := o.lead(assignment)
	return o.proven && lead <= doubt
}

// lead returns how much more the best assignment weighs than another, and how
// much of that could come from writing decimal fractions in binary, by which
// 0.1 + 0.2 is more than 0.3.
func (o *optimum) lead(assignment []int) (lead, doubt float64) {
	var total sum
	for i, j := range assignment {
		if j == o.assignment[i] {
			continue
		}
		for _, x := range [...]float64{o.w[i][o.assignment[i]], -o.w[i][j]} {
			total.add(x)
			if x != math.Trunc(x) {
				doubt += float64(math.Abs(x) * 0x1p-53)
			}
		}
	}
	return total.value(), doubt
}
