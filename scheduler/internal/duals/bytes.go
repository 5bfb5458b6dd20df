package duals

import (
	"slices"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// byteLengths holds the queues' lengths for kernel.ScanBytes, while each fits a byte.
type byteLengths struct {
	rows, columns []uint8 // by input and by output: what a queue lacks of kernel.MaxByteWeight
	stride        uint32
	cursor        queues.Cursor
	busy          []queues.Pair // scratch
	wait          int           // the updates until the next try, or 0 while the lengths are right
}

// retryAfter is a wait long enough to pay for reading all lengths afresh.
const retryAfter = 1024

const empty = kernel.MaxByteWeight

func newByteLengths(ports int) *byteLengths {
	stride := kernel.ByteStride(ports)
	rows := slices.Repeat([]uint8{empty}, ports*stride)
	return &byteLengths{rows: rows, columns: slices.Clone(rows), stride: uint32(stride)}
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
		ok = b.follow(arrived, departed)
	}
	if b.wait = 0; !ok {
		b.wait = retryAfter
	}
	return ok
}

func (b *byteLengths) follow(arrived, departed []queues.Pair) bool {
	rows, columns, stride := b.rows, b.columns, b.stride
	for _, p := range arrived {
		i, j := uint32(p.Input), uint32(p.Output)
		lack := rows[i*stride+j] - 1
		if rows[i*stride+j], columns[j*stride+i] = lack, lack; lack == 0 {
			return false
		}
	}
	for _, p := range departed {
		i, j := uint32(p.Input), uint32(p.Output)
		lack := rows[i*stride+j] + 1
		rows[i*stride+j], columns[j*stride+i] = lack, lack
	}
	return true
}

func (b *byteLengths) readAll(q *queues.Queues) bool {
	busy := pairs.AppendBusy(b.busy[:0], q)
	b.busy = busy
	if slices.ContainsFunc(busy, func(p queues.Pair) bool { return q.Len(int(p.Input), int(p.Output)) >= empty }) {
		return false
	}
	for at := range b.rows {
		b.rows[at], b.columns[at] = empty, empty
	}
	for _, p := range busy {
		i, j, lack := uint32(p.Input), uint32(p.Output), uint8(empty-q.Len(int(p.Input), int(p.Output)))
		b.rows[i*b.stride+j], b.columns[j*b.stride+i] = lack, lack
	}
	return true
}
