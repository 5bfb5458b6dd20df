package message

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

func (g *Graph) plainReweigh(changed []queues.Pair) {
	for _, p := range changed {
		at := int(p.Input)*g.Weights.Stride + int(p.Output)
		w, old, noise := g.Weights.Values[at], g.Inputs.wide[at], noiseBelow(g.levels, g.random.Uint64())
		if w > 0 {
			w += noise
			g.edges++
		}
		if old > 0 {
			g.edges--
		}
		if w > math.MaxInt16 {
			g.heavy++
		}
		if old > math.MaxInt16 {
			g.heavy--
		}
		g.Inputs.wide[at] = w
	}
}

// One queue in three is empty.
func BenchmarkReweigh(b *testing.B) {
	random, g, all := rand.New(rand.NewPCG(1, 1)), New(32, weight.Rules[0], 0.25, true, 1), make([]queues.Pair, 32<<12)
	for k := range g.Weights.Values {
		g.Weights.Values[k] = 256 * random.Int32N(3)
	}
	for k := range all {
		all[k] = pairs.Of(k%32, random.IntN(32))
	}
	run := func(form string, reweigh func([]queues.Pair)) {
		b.Run("form="+form, func(b *testing.B) {
			for k := 0; b.Loop(); k = (k + 32) % len(all) {
				reweigh(all[k : k+32])
			}
		})
	}
	run("tuned", g.reweigh)
	run("plain", g.plainReweigh)
}
