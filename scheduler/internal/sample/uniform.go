package sample

import (
	"math/bits"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
)

// Shuffled overwrites order with the members of a set, in random order.
func Shuffled(order []int, set bitset.Set, random *rng.Stream) []int {
	order = order[:0]
	for port := range set.All() {
		order = append(order, port)
		k := random.Below(len(order))
		order[len(order)-1], order[k] = order[k], port
	}
	return order
}

// InBoth draws a member of both sets, or returns -1 if they share none.
func InBoth(a, b bitset.Set, random *rng.Stream) int {
	count := 0
	for w, word := range a {
		count += bits.OnesCount64(word & b[w])
	}
	if count == 0 {
		return -1
	}
	w, skip := 0, random.Below(count)
	for ; skip >= bits.OnesCount64(a[w]&b[w]); w++ {
		skip -= bits.OnesCount64(a[w] & b[w])
	}
	word := a[w] & b[w]
	for range skip {
		word &= word - 1
	}
	return w<<6 + bits.TrailingZeros64(word)
}
