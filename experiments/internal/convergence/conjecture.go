package convergence

import (
	"context"
	"math"
	"slices"

	"github.com/switchsim/switchsim/results"
)

// An orbit is what becomes of the min-sum auction with δ = 0 and no price test.
//
// Adding a constant to all prices adds it to all later bids and prices. So once
// the prices repeat up to a shift, the estimates repeat for ever, and a run that
// has shown no matching by then never will.
type orbit struct {
	ended  int   // the first iteration whose estimate is a matching, or 0
	period int   // of the prices, or 0 if they did not repeat within the limit
	shift  int64 // what the prices gain in a period
	// reachable means that in some iteration every row was among the highest
	// bidders for its best column, so that another way to break ties would end the run.
	reachable bool
}

// follow runs the auction in integers, apart from the solver, until the prices
// repeat. Of equal bids the lowest row's wins, as in the solver.
func follow(in instance, limit int) orbit {
	n := len(in.weights)
	var o orbit
	prices, bids := make([]int64, n), make([]int64, n*n)
	saved, savedAt := make([]int64, n), 0 // Brent's method: the prices at the last power of two
	won := make([]bool, n)
	for k := 1; k <= limit; k++ {
		for i, row := range in.weights {
			bidAll(bids[i*n:][:n], row, prices)
		}
		clear(won)
		for j := range prices {
			winner := 0
			for i := range n {
				if bids[i*n+j] > bids[winner*n+j] {
					winner = i
				}
			}
			prices[j], won[winner] = bids[winner*n+j], true
		}
		if o.ended == 0 && !slices.Contains(won, false) {
			o.ended = k
		}
		reached := true
		for i, j := range in.best {
			reached = reached && bids[i*n+j] == prices[j]
		}
		o.reachable = o.reachable || reached

		shift := prices[0] - saved[0]
		if slices.EqualFunc(prices, saved, func(now, then int64) bool { return now-then == shift }) {
			o.period, o.shift = k-savedAt, shift
			break
		}
		if k&(k-1) == 0 {
			copy(saved, prices)
			savedAt = k
		}
	}
	return o
}

// bidAll is phase 1 of min-sum auction II, for one row.
func bidAll(bids []int64, row []float64, prices []int64) {
	favourite, v, u := 0, int64(math.MinInt64), int64(math.MinInt64)
	for j, w := range row {
		if benefit := int64(w) - prices[j]; benefit > v {
			favourite, v, u = j, benefit, v
		} else {
			u = max(u, benefit)
		}
	}
	for j, w := range row {
		bids[j] = int64(w) - v
	}
	bids[favourite] = int64(row[favourite]) - u
}

// orbitLimit is far more iterations than any orbit of the study needs.
const orbitLimit = 1 << 20

// count adds the orbit of w to s, if w has a unique best assignment.
func count(ctx context.Context, s *results.ConjectureSearch, w [][]float64) error {
	in, err := examine(ctx, w)
	if err != nil || in.epsilon == 0 {
		return err
	}
	s.Unique++
	o := follow(in, orbitLimit)
	switch {
	case o.period == 0:
		s.Undecided++
		return nil
	case o.ended > 0:
		s.Ended++
	default:
		s.Endless++
		if !o.reachable {
			s.AnyTieRule++
		}
		if s.Example == nil {
			s.Example = w
		}
	}
	if o.shift <= 0 {
		s.NotRising++
	}
	return nil
}

// countAll tries every matrix.
func countAll(ctx context.Context, s *results.ConjectureSearch) error {
	s.Exhaustive = true
	for number := 0; ; number++ {
		digits := number
		w := square(s.N, func(int, int) int {
			digit := digits % (s.LargestWeight + 1)
			digits /= s.LargestWeight + 1
			return digit
		})
		if digits > 0 {
			return nil
		}
		if err := count(ctx, s, w); err != nil {
			return err
		}
	}
}
