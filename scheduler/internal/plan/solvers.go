package plan

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/scheduler/matching"
)

// A Solver returns each row's column, or -1, in a heavy matching. The weights
// are square, and some are above 0.
type Solver func(weights [][]float64) []int

// Exact finds a matching of maximum weight.
func Exact(weights [][]float64) []int { return estimate(weights, "exact") }

// MinSum returns a solver that runs min-sum for at most so many iterations, with
// noise to break the many ties among clipped weights.
func MinSum(iterations int) Solver {
	solver := fmt.Sprint("minsum:noise=true,iterations=", iterations)
	return func(weights [][]float64) []int { return repair(weights, estimate(weights, solver)) }
}

func estimate(weights [][]float64, solver string) []int {
	s, err := matching.New(weights, matching.Options{Solver: solver})
	for err == nil && !s.Done() {
		err = s.Step(context.Background())
	}
	if err != nil {
		panic(err) // counts of cells are always good weights
	}
	return s.Estimate()
}

// repair makes a matching of an estimate in which rows may share a column. It goes
// through the estimate's pairs and then all others, heaviest first, and takes each
// whose row and column are free.
func repair(weights [][]float64, estimate []int) []int {
	type pair struct{ row, column int }
	columns, taken := slices.Repeat([]int{-1}, len(weights)), make([]bool, len(weights))
	takeAmong := func(wanted func(i, j int) bool) {
		var pairs []pair
		for i, row := range weights {
			for j := 0; j < len(row) && columns[i] < 0; j++ {
				if !taken[j] && row[j] > 0 && wanted(i, j) {
					pairs = append(pairs, pair{i, j})
				}
			}
		}
		slices.SortFunc(pairs, func(a, b pair) int {
			return cmp.Or(cmp.Compare(weights[b.row][b.column], weights[a.row][a.column]), a.row-b.row, a.column-b.column)
		})
		for _, p := range pairs {
			if columns[p.row] < 0 && !taken[p.column] {
				columns[p.row], taken[p.column] = p.column, true
			}
		}
	}
	takeAmong(func(i, j int) bool { return estimate[i] == j })
	takeAmong(func(int, int) bool { return true })
	return columns
}
