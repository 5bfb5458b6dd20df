package queues

import (
	"math/bits"

	"github.com/switchsim/switchsim/internal/branchless"
)

// small is the state of a switch of up to 64 ports, where a bitset is one
// word, while its cells fit one block. It lies inside Queues, so one register
// reaches it all, and masks take the place of bounds checks. The slices of
// Queues are views of it.
//
// It keeps no backlog per port, since adding up a port's few busy queues on
// demand is cheaper than counting every cell twice more.
type small struct {
	rows, columns [64]uint64
	lists         [64 * 64]list
}

// backlog adds up the lists from the first on, in steps, that are in busy.
func (s *small) backlog(busy uint64, first, step int) (cells int) {
	for ; busy != 0; busy &= busy - 1 {
		cells += int(s.lists[first+step*bits.TrailingZeros64(busy)].length)
	}
	return cells
}

// leaveSmall hands the queues over to the general code.
func (q *Queues) leaveSmall() {
	for k := range q.ports {
		q.atInput[k], q.forOutput[k] = int32(q.InputLen(k)), int32(q.OutputLen(k))
	}
	q.isSmall = false
}

// pushSmall is push.
func (q *Queues) pushSmall(cells []Pair) {
	s, first, free := &q.small, q.blocks[0], q.free
	inputs, outputs := q.inputs[0], q.outputs[0]
	for _, p := range cells {
		i, j := int(p.Input&63), int(p.Output&63)
		s.rows[i] |= 1 << j
		s.columns[j] |= 1 << i
		inputs |= 1 << i
		outputs |= 1 << j
		free = link(s.lists[(i*q.ports+j)&4095].append(free).in(first), free.in(first), free, q.slot)
	}
	q.free, q.inputs[0], q.outputs[0] = free, inputs, outputs
}

// popSmall is pop.
func (q *Queues) popSmall(pairs []Pair, left []Cell) int {
	s, first, free, n := &q.small, q.blocks[0], q.free, 0
	for _, p := range pairs {
		i, j := int(p.Input&63), int(p.Output&63)
		l := &s.lists[(i*q.ports+j)&4095]
		if l.length == 0 {
			continue
		}
		c := &left[n]
		n++
		c.Input, c.Output = int32(i), int32(j)
		emptied := uint64(branchless.Bit(l.length == 1))
		s.rows[i] ^= emptied << j
		s.columns[j] ^= emptied << i
		newest := l.newest.in(first)
		oldest := newest.next.in(first)
		free = l.unlink(newest, oldest, free)
		c.Arrival = oldest.arrival
	}
	q.free = free
	var inputs, outputs uint64
	for k := 0; k < q.ports; k += 8 {
		r, c := (*[8]uint64)(s.rows[k&56:]), (*[8]uint64)(s.columns[k&56:])
		outputs |= r[0] | r[1] | r[2] | r[3] | r[4] | r[5] | r[6] | r[7]
		inputs |= c[0] | c[1] | c[2] | c[3] | c[4] | c[5] | c[6] | c[7]
	}
	q.inputs[0], q.outputs[0] = inputs, outputs
	return n
}
