package sample

import (
	"math"
	"math/bits"
	"testing"

	"github.com/switchsim/switchsim/internal/rng"
)

func plainSelectBit(word uint64, k int) int {
	for range k {
		word &= word - 1
	}
	return bits.TrailingZeros64(word)
}

func TestSelectBitMatchesItsPlainTwin(t *testing.T) {
	random := rng.New(1, rng.Scheduler)
	words := []uint64{1, 1 << 63, math.MaxUint64}
	for range 1000 {
		a, b, c := random.Uint64(), random.Uint64(), random.Uint64()
		words = append(words, a, a&b&c, a|b|c)
	}
	for _, word := range words {
		for k := range bits.OnesCount64(word) {
			if got, want := selectBit(word, k), plainSelectBit(word, k); got != want {
				t.Fatalf("bit %d of %#x is at %d, want %d", k, word, got, want)
			}
		}
	}
}

func BenchmarkSelectBit(b *testing.B) {
	run := func(form string, find func(uint64, int) int) {
		b.Run("form="+form, func(b *testing.B) {
			for random := rng.New(1, rng.Scheduler); b.Loop(); {
				word := random.Uint64()>>32 | 1
				find(word, random.Below(bits.OnesCount64(word)))
			}
		})
	}
	run("tuned", selectBit)
	run("plain", plainSelectBit)
}
