package convergence

import (
	"context"
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/scheduler/matching"
)

// An instance is a square matrix of whole numbers, with what Theorem 1 asks about it.
type instance struct {
	weights [][]float64
	best    []int
	largest float64 // w*
	epsilon float64 // the lead of best over the second best; 0 for a tie
}

func (in instance) ratio() float64 { return in.largest / in.epsilon }

// bound is that of Theorem 1.
func (in instance) bound() float64 {
	return math.Ceil(2 * float64(len(in.weights)) * in.largest / in.epsilon)
}

// examine finds ε by solving n more times: the second best assignment lacks
// some edge of the best, so it is the best with one of those edges forbidden.
func examine(ctx context.Context, w [][]float64) (instance, error) {
	best, err := matching.Solve(ctx, w, matching.Options{})
	in := instance{weights: w, best: best.Assignment, epsilon: math.Inf(1)}
	for _, row := range w {
		in.largest = max(in.largest, slices.Max(row), -slices.Min(row))
	}
	for i := 0; i < len(w) && err == nil && in.epsilon > 0; i++ {
		edge := &w[i][in.best[i]]
		kept := *edge
		*edge = -2*float64(len(w))*in.largest - 1
		var second matching.Result
		second, err = matching.Solve(ctx, w, matching.Options{})
		*edge = kept
		in.epsilon = min(in.epsilon, best.Weight-second.Weight)
	}
	return in, err
}

func square(n int, at func(i, j int) int) [][]float64 {
	w := make([][]float64, n)
	for i := range w {
		w[i] = make([]float64, n)
		for j := range w[i] {
			w[i][j] = float64(at(i, j))
		}
	}
	return w
}

// uniform draws each weight from 0 to most.
func uniform(random *rng.Stream, n, most int) [][]float64 {
	return square(n, func(int, int) int { return random.Below(most + 1) })
}

// ring returns a matrix on which min-sum is still wrong at three quarters of
// Theorem 1's bound. With n ≥ 4 and an even w* = most, it has ε = 1.
//
// The diagonal is best, and moving every row one column on is worse by just 1:
// row 0 gains 1.5w* by that move, and the others share the loss. A path in the
// computation tree that stops part of the way round keeps the gain, which is the
// slack in (9), and each full turn of n levels costs it only ε. All other edges
// weigh −w*. A gain nearer 2w* would make short cuts along them worth taking.
func ring(n, most int) [][]float64 {
	gain := most * 3 / 2
	lostUpTo := func(row int) int { return (gain + 1) * row / (n - 1) }
	return square(n, func(i, j int) int {
		switch {
		case j != i && j != (i+1)%n:
			return -most
		case i == 0 && j == 0:
			return most - gain
		case i > 0 && j != i:
			return most - (lostUpTo(i) - lostUpTo(i-1))
		}
		return most
	})
}
