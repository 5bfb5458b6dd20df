package prices

import (
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/internal/bitset"
)

// Finding the outputs that tie, where one in four does.
func BenchmarkTies(b *testing.B) {
	random, benefits, tied := rand.New(rand.NewPCG(1, 1)), make([]int32, 32<<12), bitset.New(32)
	for k := range benefits {
		benefits[k] = random.Int32N(4)
	}
	run := func(form string, mark func(row []int32)) {
		b.Run("form="+form, func(b *testing.B) {
			for k := 0; b.Loop(); k = (k + 32) % len(benefits) {
				mark(benefits[k : k+32])
			}
		})
	}
	run("tuned", func(row []int32) {
		for j, benefit := range row {
			tied.AddIf(j, benefit == 3)
		}
	})
	run("plain", func(row []int32) {
		for j, benefit := range row {
			if benefit == 3 {
				tied.Add(j)
			}
		}
	})
}
