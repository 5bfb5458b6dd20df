// Package tally counts delays, in bounded memory.
package tally

import (
	"cmp"
	"iter"
	"math/bits"
)

// ExactBelow is the delay up to which a zero Histogram counts every value
// apart. Longer delays share 128 buckets an octave, so a percentile among
// them is at most 0.8% high. Mean and maximum are always exact.
const ExactBelow = 1 << 22

const octaveBits = 7

// A Histogram counts delays. The zero value is ready to use.
type Histogram struct {
	exact   []int64 // by delay
	coarse  []int64 // by bucket
	limit   int64   // if not 0, used in place of ExactBelow
	longSum float64 // of the delays in coarse
	longMax int64
}

// Add counts a delay, which must not be negative.
func (h *Histogram) Add(delay int64) {
	if uint64(delay) < uint64(len(h.exact)) {
		h.exact[delay]++
		return
	}
	h.addNew(delay)
}

func (h *Histogram) exactBelow() int64 { return cmp.Or(h.limit, ExactBelow) }

// addExact counts some cells with a delay in the exact range.
func (h *Histogram) addExact(delay, cells int64) {
	if delay >= int64(len(h.exact)) {
		h.exact = grown(h.exact, int(min(h.exactBelow(), max(256, 2*delay))))
	}
	h.exact[delay] += cells
}

func (h *Histogram) addNew(delay int64) {
	if delay < h.exactBelow() {
		h.addExact(delay, 1)
		return
	}
	bucket := bucketOf(delay)
	h.reach(bucket)
	h.addCoarse(bucket, delay)
}

func bucketOf(delay int64) int {
	shift := bits.Len64(uint64(delay)) - 1 - octaveBits
	return shift<<octaveBits + int(delay>>(shift&63))
}

// reach makes room for a bucket, and the rest of its octave.
func (h *Histogram) reach(bucket int) {
	h.coarse = grown(h.coarse, (bucket>>octaveBits+1)<<octaveBits)
}

func (h *Histogram) addCoarse(bucket int, delay int64) {
	h.coarse[bucket]++
	h.longSum += float64(delay)
	h.longMax = max(h.longMax, delay)
}

func grown(counts []int64, n int) []int64 {
	if n <= len(counts) {
		return counts
	}
	return append(make([]int64, 0, n), counts...)[:n]
}

func addCounts[T uint8 | int64](to []int64, from []T) []int64 {
	to = grown(to, len(from))
	for k, n := range from {
		to[k] += int64(n)
	}
	return to
}

// Merge adds the delays of another histogram with the same limit.
func (h *Histogram) Merge(other *Histogram) {
	h.exact = addCounts(h.exact, other.exact)
	h.coarse = addCounts(h.coarse, other.coarse)
	h.longSum += other.longSum
	h.longMax = max(h.longMax, other.longMax)
}

// All yields each delay that occurred, rising, with its count. A bucket of
// long delays appears as its upper end.
func (h *Histogram) All() iter.Seq2[int64, int64] {
	return func(yield func(delay, count int64) bool) {
		for delay, n := range h.exact {
			if n > 0 && !yield(int64(delay), n) {
				return
			}
		}
		for bucket, n := range h.coarse {
			if n == 0 {
				continue
			}
			shift := bucket>>octaveBits - 1
			upper := uint64(bucket-shift<<octaveBits+1)<<shift - 1
			if !yield(min(int64(upper), h.longMax), n) {
				return
			}
		}
	}
}

// A Summary is the figures of a histogram. A percentile is the smallest delay
// that at least that share of the delays do not exceed.
type Summary struct {
	Count                    int64
	Mean                     float64
	P50, P90, P99, P999, Max int64
}

// Summary returns the figures, all zero if nothing was counted.
func (h *Histogram) Summary() Summary {
	var s Summary
	sum := h.longSum
	for delay, n := range h.All() {
		s.Count += n
		s.Max = delay
		if delay < int64(len(h.exact)) {
			sum += float64(float64(delay) * float64(n))
		}
	}
	if s.Count == 0 {
		return s
	}
	s.Mean = sum / float64(s.Count)
	s.P50, s.P90 = h.ranked(s.Count-s.Count/2), h.ranked(s.Count-s.Count/10)
	s.P99, s.P999 = h.ranked(s.Count-s.Count/100), h.ranked(s.Count-s.Count/1000)
	return s
}

// ranked returns the delay of the given rank, counting from 1.
func (h *Histogram) ranked(rank int64) int64 {
	for delay, n := range h.All() {
		if rank -= n; rank <= 0 {
			return delay
		}
	}
	return 0
}
