package merge

import (
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// crowded is the scratch of Full.Improve for up to 64 ports of which many are
// busy. It visits them all, in loops whose lengths do not follow the traffic. A
// set of ports is a word, and masks take the place of bounds checks.
type crowded struct {
	fresh, freshInputOf [64]uint8
	next                [64]uint8    // by input: the one that follows in its alternating cycle
	weights             [2][64]int32 // by input: of its fresh edge, and of its old one
	spare               [128]uint8
}

func isCrowded(ports int, busy []uint64) bool {
	return ports <= 64 && 3*bits.OnesCount64(busy[0]) >= ports
}

// improve is Full.Improve, for the memory in old.
func (c *crowded) improve(old []uint16, turn uint64, w *weight.Matrix, match []queues.Pair) []queues.Pair {
	c.complete(len(old), match, turn)
	staying := c.heavierOld(c.compare(old, w.Values, w.Stride))
	match = slices.Grow(match[:0], len(old))[:len(old)]
	return match[:c.merge(old, staying, match)]
}

// complete is a completion, written from both sides.
func (c *crowded) complete(ports int, partial []queues.Pair, turn uint64) {
	all := ^uint64(0) >> (64 - ports)
	inputs, outputs := all, all
	for _, p := range partial {
		i, j := p.Input&63, p.Output&63
		c.fresh[i], c.freshInputOf[j] = uint8(j), uint8(i)
		inputs ^= 1 << i
		outputs ^= 1 << j
	}
	free := uint64(ports - len(partial))
	for k := range free {
		j := uint8(bits.TrailingZeros64(outputs))
		c.spare[k&127], c.spare[(k+free)&127] = j, j
		outputs &= outputs - 1
	}
	for k := turn % max(1, free); inputs != 0; k, inputs = k+1, inputs&(inputs-1) {
		i, j := bits.TrailingZeros64(inputs), c.spare[k&127]
		c.fresh[i&63], c.freshInputOf[j&63] = j, uint8(i)
	}
}

// compare weighs both edges of each input, and returns the inputs whose old one is the heavier.
func (c *crowded) compare(old []uint16, values []int32, stride int) (losing uint64) {
	row := len(old) * stride
	for i := len(old) - 1; i >= 0; i-- {
		row -= stride
		j := old[i]
		fresh, was := values[row+int(c.fresh[i&63])], values[row+int(j)]
		c.weights[0][i&63], c.weights[1][i&63], c.next[i&63] = fresh, was, c.freshInputOf[j&63]
		losing = 2*losing + uint64(branchless.Above(was, fresh))
	}
	return losing
}

// heavierOld returns the inputs of the cycles whose old side is the heavier.
// Each has one of the losing inputs.
func (c *crowded) heavierOld(losing uint64) (staying uint64) {
	for losing != 0 {
		start := uint8(bits.TrailingZeros64(losing))
		cycle, gain := uint64(0), int64(0)
		for i := start; ; {
			cycle |= 1 << (i & 63)
			gain += int64(c.weights[0][i&63] - c.weights[1][i&63])
			if i = c.next[i&63]; i == start {
				break
			}
		}
		losing &^= cycle
		staying |= cycle & uint64(gain>>63)
	}
	return staying
}

// merge gives the other inputs their fresh edges, and lists the edges that have a cell.
func (c *crowded) merge(old []uint16, staying uint64, match []queues.Pair) (n int) {
	for i, was := range old {
		side := staying & 1
		staying >>= 1
		j := branchless.If(side == 1, int32(was), int32(c.fresh[i&63]))
		old[i], match[n] = uint16(j), queues.Pair{Input: int32(i), Output: j}
		n += branchless.Above(c.weights[side][i&63], 0)
	}
	return n
}
