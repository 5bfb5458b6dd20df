// Package bitset holds sets of ports: port k is bit k%64 of word k/64.
package bitset

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/branchless"
)

// A Set is a set of ports. Sets that meet in an operation have one length.
type Set []uint64

// Words is the length of a set that can hold n ports.
func Words(n int) int { return (n + 63) / 64 }

// New returns an empty set that can hold n ports.
func New(n int) Set { return make(Set, Words(n)) }

// Add puts k in the set.
func (s Set) Add(k int) { s[k>>6] |= 1 << (k & 63) }

// Remove takes k out of the set.
func (s Set) Remove(k int) { s[k>>6] &^= 1 << (k & 63) }

// AddIf is Add under a condition, without a branch.
func (s Set) AddIf(k int, condition bool) { s[k>>6] |= uint64(branchless.Bit(condition)) << (k & 63) }

// RemoveIf is Remove under a condition, without a branch.
func (s Set) RemoveIf(k int, condition bool) {
	s[k>>6] &^= uint64(branchless.Bit(condition)) << (k & 63)
}

// Fill makes the set the ports below n.
func (s Set) Fill(n int) {
	clear(s)
	for w := 0; n > 0; w, n = w+1, n-64 {
		s[w] = 1<<n - 1
	}
}

// Has reports whether k is in the set.
func (s Set) Has(k int) bool { return s[k>>6]>>(k&63)&1 != 0 }

// Count returns the number of members.
func (s Set) Count() int {
	count := 0
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// All yields the members in rising order. The loop may remove the member
// that it was given.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(w<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Both yields the members of a that are also in b, in rising order.
func Both(a, b Set) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range a {
			for word &= b[w]; word != 0; word &= word - 1 {
				if !yield(w<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Without yields the members of a that are not in b, in rising order.
func Without(a, b Set) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range a {
			for word &^= b[w]; word != 0; word &= word - 1 {
				if !yield(w<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// NextInBoth returns the first member of both a and b at or after from,
// going round past the end, or -1 if they share none.
func NextInBoth(a, b Set, from int) int {
	w := from >> 6
	word := a[w] & b[w] & (^uint64(0) << (from & 63))
	for range len(a) + 1 {
		if word != 0 {
			return w<<6 + bits.TrailingZeros64(word)
		}
		if w++; w == len(a) {
			w = 0
		}
		word = a[w] & b[w]
	}
	return -1
}

// NextInWord is NextInBoth for one word, which must not be zero.
func NextInWord(word uint64, from int) int {
	return (bits.TrailingZeros64(bits.RotateLeft64(word, -from)) + from) & 63
}

// AppendWord appends the members of a set's word w, in rising order.
func AppendWord(list []int32, w int, word uint64) []int32 {
	n := len(list)
	list = slices.Grow(list, 64)[:n+bits.OnesCount64(word)]
	for k := n; k < len(list); k++ {
		list[k] = int32(w<<6 + bits.TrailingZeros64(word))
		word &= word - 1
	}
	return list
}

// Append appends the members, in rising order.
func (s Set) Append(list []int32) []int32 {
	for w, word := range s {
		if word != 0 {
			list = AppendWord(list, w, word)
		}
	}
	return list
}
