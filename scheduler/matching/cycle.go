package matching

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// An iterative algorithm is one that may go round in a cycle.
type iterative interface {
	algorithm
	// memory appends the numbers that decide all later steps.
	memory(to []float64) []float64
}

// A cycle is a run's end: its messages repeat, and it will not converge.
type cycle struct {
	period  int
	shifted bool // each number moves on by an amount of its own in every period
}

func (c *cycle) String() string {
	text := fmt.Sprintf("the messages repeat with period %d", c.period)
	if c.shifted {
		text += ", up to a shift"
	}
	return text
}

// A cycleWatch compares each iteration with a checkpoint, which moves up at
// every power of two (Brent, 1980).
//
// The same memory twice proves a cycle. The same change in memory twice only
// suggests one with a shift: a drifting message may yet overtake another, and
// rounding may break a tie. So a scout, a second run of the algorithm, goes
// ahead to the cap, and no run that would converge is stopped.
type cycleWatch struct {
	now, before []float64 // the memory after this iteration, and after the last
	change      []float64

	checkpoint             int
	thenMemory, thenChange []float64

	scout   iterative
	scouted int // its iterations
}

// findCycle is called after each iteration that did not converge.
func (s *Solver) findCycle(ctx context.Context, a iterative) (*cycle, error) {
	c := &s.watch
	if auction, ok := a.(*auction); ok && auction.raised {
		return nil, nil // its prices never fall, so none rises in a cycle
	}
	c.before, c.now = c.now, a.memory(c.before[:0])
	if len(c.before) != len(c.now) {
		return nil, nil
	}
	c.change = difference(c.change[:0], c.now, c.before)
	period := s.iterations - c.checkpoint
	if slices.Equal(c.now, c.thenMemory) {
		return &cycle{period: period}, nil
	}
	if s.iterations >= c.scouted && nearlyEqual(c.change, c.thenChange, c.now) {
		holds, err := s.shiftHolds(ctx, period)
		if err != nil {
			return nil, err
		}
		if holds {
			return &cycle{period: period, shifted: true}, nil
		}
	}
	if s.iterations >= 2*c.checkpoint {
		c.checkpoint, c.thenMemory, c.thenChange = s.iterations, slices.Clone(c.now), slices.Clone(c.change)
	}
	return nil, nil
}

// shiftHolds reports whether every period from now to the cap shifts the
// memory alike, and no iteration converges.
func (s *Solver) shiftHolds(ctx context.Context, period int) (bool, error) {
	if may, err := s.mayDriftForEver(ctx); !may || s.iterations+2*period > s.limit {
		return false, err
	}
	c := &s.watch
	if c.scout == nil {
		c.scout = s.newIterative()
	}
	var shift, latest, now []float64
	before := slices.Clone(c.now)
	for c.scouted < s.limit {
		_, converged, err := s.advance(ctx, c.scout)
		if err != nil {
			return false, err
		}
		if c.scouted++; converged {
			return false, nil
		}
		if c.scouted <= s.iterations || (c.scouted-s.iterations)%period != 0 {
			continue
		}
		now = c.scout.memory(now[:0])
		latest = difference(latest[:0], now, before)
		if shift == nil {
			shift = slices.Clone(latest)
		} else if !nearlyEqual(latest, shift, now) {
			return false, nil
		}
		before, now = now, before
	}
	return true, nil
}

// mayDriftForEver is false where a theorem says that a drift is progress.
func (s *Solver) mayDriftForEver(ctx context.Context) (bool, error) {
	switch s.spec.Name {
	case "auction": // Theorem 3
		return false, nil
	case "minsum-auction":
		return true, nil
	}
	best, err := s.seen.optimum(ctx)
	return err == nil && best.tied, err // Theorem 1
}

func difference(to, a, b []float64) []float64 {
	for k := range a {
		to = append(to, a[k]-b[k])
	}
	return to
}

// nearlyEqual allows for the rounding of numbers as large as those in scale.
func nearlyEqual(a, b, scale []float64) bool {
	largest := 0.0
	for _, x := range scale {
		if x = math.Abs(x); x > largest {
			largest = x
		}
	}
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= largest*0x1p-42 })
}
