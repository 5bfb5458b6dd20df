package sample

import (
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
)

// Shuffled overwrites order with the members of a set, in random order.
func Shuffled(order []int, set bitset.Set, random *rng.Stream) []int {
	order = slices.Grow(order[:0], 64*len(set))
	order, n, stream := order[:cap(order)], 0, *random // a copy is quicker to step
	for w, word := range set {
		for ; word != 0; word &= word - 1 {
			stream += rng.Step
			k, _ := bits.Mul64(stream.Last(), uint64(n+1))
			order[n] = order[k]
			order[k] = w<<6 + bits.TrailingZeros64(word)
			n++
		}
	}
	*random = stream
	return order[:n]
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
	return w<<6 + selectBit(a[w]&b[w], skip)
}

// selectBit returns the place of the set bit that has k others below it. It has
// no loop, whose end would be mispredicted.
func selectBit(word uint64, k int) int {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	counts := word - word>>1&0x5555555555555555
	counts = counts&0x3333333333333333 + counts>>2&0x3333333333333333
	upTo := (counts + counts>>4) & 0x0f0f0f0f0f0f0f0f * ones // byte b counts the bits of bytes 0 to b
	// The bit is in the first byte where that passes k.
	shift := bits.TrailingZeros64(((upTo|tops)-uint64(k+1)*ones)&tops) & 56
	return shift + int(placesInByte[uint8(word>>shift)][(k-int(upTo<<8>>shift))&7])
}

// placesInByte lists the set bits of each byte.
var placesInByte = func() (places [256][8]uint8) {
	for b := range places {
		for k, rest := 0, uint8(b); rest != 0; k, rest = k+1, rest&(rest-1) {
			places[b][k] = uint8(bits.TrailingZeros8(rest))
		}
	}
	return places
}()
