package augment

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/internal/bitset"
)

// The same graphs of 64 ports go to kernel.Search64, and to the general search
// as part of 65. With -tags purego both are Go.
func BenchmarkGrow(b *testing.B) {
	random, rows := rand.New(rand.NewPCG(1, 1)), make([]uint64, 64<<10)
	for k := range rows {
		rows[k] = random.Uint64() & random.Uint64() & random.Uint64() & random.Uint64()
	}
	run := func(form string, ports int) {
		b.Run("form="+form, func(b *testing.B) {
			g, used := New(ports), bitset.New(ports)
			used[0] = math.MaxUint64
			for k := 0; b.Loop(); k = (k + 64) % len(rows) {
				for i, row := range rows[k : k+64] {
					g.Edges[i*len(used)] = row
				}
				g.Start(used, used, 0, 0)
				g.Grow()
			}
		})
	}
	run("tuned", 64)
	run("plain", 65)
}
