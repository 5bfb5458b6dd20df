package prices

import (
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// byteLengths holds the queues' lengths for kernel.ScanBytes, while each fits a byte.
type byteLengths struct {
	lacks     []uint8 // by input, then output: what a queue lacks of kernel.MaxByteWeight
	surcharge []uint8
	cursor    queues.Cursor
	busy      []queues.Pair // scratch
	wait      int           // the updates until the next try, or 0 while the lengths are right
}

// retryAfter is a wait long enough to pay for reading all lengths afresh.
const retryAfter = 1024

const empty = kernel.MaxByteWeight

func newByteLengths(ports int) *byteLengths {
	stride := kernel.ByteStride(ports)
	return &byteLengths{lacks: slices.Repeat([]uint8{empty}, ports*stride), surcharge: slices.Repeat([]uint8{empty + 1}, stride)}
}

// update reports whether the lengths are now right.
func (b *byteLengths) update(q *queues.Queues) bool {
	if b.wait > 1 {
		b.wait--
		return false
	}
	arrived, departed, ok := b.cursor.Advance(q)
	if b.wait == 1 {
		ok = b.readAll(q)
	} else if ok {
		ok = follow(b.lacks, uint32(len(b.surcharge)), arrived, departed)
	}
	if b.wait = 0; !ok {
		b.wait = retryAfter
	}
	return ok
}

//go:noinline
func follow(lacks []uint8, stride uint32, arrived, departed []queues.Pair) bool {
	for _, p := range arrived {
		lack := &lacks[uint32(p.Input)*stride+uint32(p.Output)]
		if *lack--; *lack == 0 {
			return false
		}
	}
	for _, p := range departed {
		lacks[uint32(p.Input)*stride+uint32(p.Output)]++
	}
	return true
}

func (b *byteLengths) readAll(q *queues.Queues) bool {
	busy := pairs.AppendBusy(b.busy[:0], q)
	b.busy = busy
	if slices.ContainsFunc(busy, func(p queues.Pair) bool { return q.Len(int(p.Input), int(p.Output)) >= empty }) {
		return false
	}
	for at := range b.lacks {
		b.lacks[at] = empty
	}
	for _, p := range busy {
		b.lacks[int(p.Input)*len(b.surcharge)+int(p.Output)] -= uint8(q.Len(int(p.Input), int(p.Output)))
	}
	return true
}

// appendBusy appends the pair of each input whose queue for its output holds a cell.
func (b *byteLengths) appendBusy(match []queues.Pair, inputs bitset.Set, outputOf []int32) []queues.Pair {
	n, stride := len(match), len(b.surcharge)
	match = slices.Grow(match, inputs.Count())
	match = match[:cap(match)]
	for w, word := range inputs {
		// The idle inputs between have only empty queues.
		n += keepBusy(match[n:], b.lacks[w<<6*stride:], stride, int32(w<<6), outputOf[w<<6:][:bits.Len64(word)])
	}
	return match[:n]
}

//go:noinline
func keepBusy(match []queues.Pair, lacks []uint8, stride int, input int32, outputOf []int32) (n int) {
	row := 0
	for _, j := range outputOf {
		match[n] = queues.Pair{Input: input, Output: j}
		n += branchless.Above(empty, int32(lacks[row+int(max(j, 0))]))
		input, row = input+1, row+stride
	}
	return n
}
