package message

import (
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

func (g *Graph) plainAddNoise(changed []queues.Pair, noisy []int32) {
	for k, p := range changed {
		w, noise := g.Weights.At(int(p.Input), int(p.Output)), noiseBelow(g.levels, g.random.Uint64())
		if w > 0 {
			w += noise
		}
		noisy[k] = w
	}
}

// One queue in three is empty.
func BenchmarkAddNoise(b *testing.B) {
	random, g, all := rand.New(rand.NewPCG(1, 1)), New(32, weight.Rules[0], 0.25, true, 1), make([]queues.Pair, 32<<12)
	for k := range g.Weights.Values {
		g.Weights.Values[k] = 256 * random.Int32N(3)
	}
	for k := range all {
		all[k] = pairs.Of(k%32, random.IntN(32))
	}
	run := func(form string, addNoise func([]queues.Pair, []int32)) {
		noisy := make([]int32, 32)
		b.Run("form="+form, func(b *testing.B) {
			for k := 0; b.Loop(); k = (k + 32) % len(all) {
				addNoise(all[k:k+32], noisy)
			}
		})
	}
	run("tuned", g.addNoise)
	run("plain", g.plainAddNoise)
}
