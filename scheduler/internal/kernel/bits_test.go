package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/internal/bitset"
)

// Each step is an iSLIP arbiter's: it picks a port, and moves its pointer past it.
func BenchmarkArbiter(b *testing.B) {
	random, sets := rand.New(rand.NewPCG(1, 1)), make([]uint64, 64<<10)
	for k := range sets {
		sets[k] = 1<<random.IntN(32) | 1<<(32+random.IntN(32))
	}
	run := func(form string, arbitrate func(sets []uint64)) {
		b.Run("form="+form, func(b *testing.B) {
			for k := 0; b.Loop(); k = (k + 64) % len(sets) {
				arbitrate(sets[k : k+64])
			}
		})
	}
	pointers := NewSLIP().grantFrom
	run("tuned", func(sets []uint64) {
		for k, set := range sets {
			pointers[k] = 1 << ((portOf(RoundRobin(set, pointers[k])) + 1) & 63)
		}
	})
	var next [64]int
	run("plain", func(sets []uint64) {
		for k := range sets {
			next[k] = (bitset.NextInBoth(sets[k:k+1], sets[k:k+1], next[k]) + 1) % 64
		}
	})
}
