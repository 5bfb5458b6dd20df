package estimate

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func BenchmarkSortingCandidates(b *testing.B) {
	type edge struct {
		belief        int64
		input, output int32
	}
	random, all := rand.New(rand.NewPCG(1, 1)), make([]edge, 16<<12)
	for k := range all {
		all[k] = edge{random.Int64N(512) - 256, random.Int32N(32), random.Int32N(32)}
	}
	b.Run("form=tuned", func(b *testing.B) {
		list := make([]candidate, 16)
		for k := 0; b.Loop(); k = (k + 16) % len(all) {
			for n, e := range all[k : k+16] {
				list[n] = newCandidate(e.belief, e.input, e.output)
			}
			slices.Sort(list)
		}
	})
	b.Run("form=plain", func(b *testing.B) {
		list := make([]edge, 16)
		for k := 0; b.Loop(); k = (k + 16) % len(all) {
			copy(list, all[k:])
			slices.SortFunc(list, func(x, y edge) int {
				return int(cmp.Or(y.belief-x.belief, int64(x.input-y.input), int64(x.output-y.output)))
			})
		}
	})
}
