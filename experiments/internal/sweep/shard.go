package sweep

import (
	"cmp"
	"slices"

	"github.com/switchsim/switchsim/results"
)

// Shard returns share k of n, counted from 1, in the points' own order. The
// shares depend on the points alone, so every machine finds the same ones.
// Each gets an even part of every scheduler's long and short points.
func Shard(points []results.Point, k, n int) []results.Point {
	order := make([]int, len(points))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := &points[i], &points[j]
		return cmp.Or(cmp.Compare(a.Scheduler, b.Scheduler), cmp.Compare(slotCost(b), slotCost(a)))
	})
	mine := make([]bool, len(points))
	for turn, i := range order {
		mine[i] = turn%n == k-1
	}
	var share []results.Point
	for i, p := range points {
		if mine[i] {
			share = append(share, p)
		}
	}
	return share
}
