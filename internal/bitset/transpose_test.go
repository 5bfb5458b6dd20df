package bitset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTransposeMirrorsEveryBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for size := 1; size <= 64; size *= 2 {
		rows, want := make([]uint64, size), make([]uint64, size)
		for i := range rows {
			rows[i] = random.Uint64() >> (64 - size)
			for j := range Set(rows[i : i+1]).All() {
				want[j] |= 1 << i
			}
		}
		if Transpose(rows); !slices.Equal(rows, want) {
			t.Errorf("size %d: got %x, want %x", size, rows, want)
		}
	}
}
