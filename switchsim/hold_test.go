package switchsim

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAdaptiveMarginIsThePublishedOneOrTheCap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		gamma, delta := random.Float64(), []float64{0, 0.01, random.Float64(), 1}[random.IntN(4)]
		capCells, weight := float64(random.IntN(3)*500), math.Exp2(41*random.Float64())
		margin := (1 - gamma) * math.Pow(weight, 1-delta)
		if capCells > 0 {
			margin = min(margin, max(weight/2, capCells))
		}
		if a := newAdaptive(gamma, delta, capCells); a.enough(weight, margin*(1-1e-9)) || !a.enough(weight, margin*(1+1e-9)) {
			t.Fatalf("%+v at weight %g: the margin is not %g", a, weight, margin)
		}
	}
}
