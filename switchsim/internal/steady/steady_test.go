package steady

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Student's t is 2.7764 for 4 degrees of freedom, and the variance is 2.5.
func TestHalfWidthOfIndependentRuns(t *testing.T) {
	if got, want := HalfWidth([]float64{-2, -1, 0, 1, 2}, false), 2.7764*math.Sqrt(2.5/5); math.Abs(got-want) > 1e-4 {
		t.Errorf("got %g, want %g", got, want)
	}
}

// The mean of n values x = φx + noise has a standard error of 1/((1−φ)√n).
func TestHalfWidthOfAnAutoregression(t *testing.T) {
	const n, phi = 100000, 0.6
	random := rand.New(rand.NewPCG(1, 1))
	x := make([]float64, n)
	for k := 1; k < n; k++ {
		x[k] = phi*x[k-1] + random.NormFloat64()
	}
	if got, want := HalfWidth(x, true), 1.96/(1-phi)/math.Sqrt(n); math.Abs(got/want-1) > 0.03 {
		t.Errorf("got %g, want %g", got, want)
	}
}

func levelsOf(backlog func(slot float64) float64) (levels []Level) {
	for slot := 16.5; slot < 48; slot++ {
		levels = append(levels, Level{Slot: slot, Backlog: backlog(slot)})
	}
	return levels
}

func TestShapesOfABacklog(t *testing.T) {
	for name, c := range map[string]struct {
		backlog       func(float64) float64
		growing, flat bool
	}{
		"a line":                   {func(s float64) float64 { return 3*s + math.Sin(2*s) }, true, false},
		"a square root":            {math.Sqrt, false, false},
		"a level":                  {func(s float64) float64 { return 10 + math.Sin(2*s) }, false, true},
		"a level that still rises": {func(s float64) float64 { return 200 + s }, false, false},
	} {
		if levels := levelsOf(c.backlog); Growing(levels) != c.growing || Flat(levels) != c.flat {
			t.Errorf("%s: growing %t, flat %t", name, Growing(levels), Flat(levels))
		}
	}
}

// A queue at full load is a reflected random walk, which has no drift.
func TestARandomWalkIsSeldomGrowing(t *testing.T) {
	random, growing := rand.New(rand.NewPCG(1, 2)), 0
	for range 4000 {
		walk := 4 * random.NormFloat64()
		if Growing(levelsOf(func(float64) float64 { walk += random.NormFloat64(); return math.Abs(walk) })) {
			growing++
		}
	}
	if growing > 8 {
		t.Errorf("%d of 4000 walks are growing", growing)
	}
}

// Garwood's exact limits for a Poisson count of 10 are 4.795 and 18.39. The
// lower end is the less cautious one of Jeffreys, 5.141.
func TestSkewedIntervalOfAPoissonCount(t *testing.T) {
	if low, high := Skewed(10, 1.96*math.Sqrt(10)); math.Abs(low-5.141) > 0.02 || math.Abs(high-18.39) > 0.02 {
		t.Errorf("got [%g, %g]", low, high)
	}
}
