package queues

import (
	"slices"

	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/simd"
)

// The loops here and in small.go run once for every cell. They have no branch
// that depends on the traffic, because a missed prediction costs more than the
// rest of a cell; BenchmarkMove has the plain forms.

// Arrive moves the clock to slot and puts one cell in each of the given
// queues. It appends to dropped the index of each cell that found its buffer
// full. The caller keeps the total within MaxCells.
func (q *Queues) Arrive(slot int64, cells []Pair, dropped []int) []int {
	if q.flows != nil {
		q.arriveSingly(slot, cells)
		return dropped
	}
	q.slot = slot
	if q.total+len(cells) > q.capacity {
		q.grow(max(q.total+len(cells), 16*q.ports))
		if q.isSmall && q.capacity > blockCells {
			q.leaveSmall()
		}
	}
	if !q.limited {
		q.accept(cells)
		return dropped
	}
	for k, p := range cells {
		if q.Len(int(p.Input), int(p.Output)) >= int(q.perQueue) || q.atInput[p.Input] >= q.perInput {
			dropped = append(dropped, k)
		} else {
			q.accept(cells[k : k+1])
		}
	}
	return dropped
}

func (q *Queues) accept(cells []Pair) {
	switch assembly := q.hasAssembly(cells); {
	case q.isSmall && assembly:
		pushSmallBMI(q, cells)
	case q.isSmall:
		q.pushSmall(cells)
	case assembly:
		checkRange(pushBMI(q, cells))
	default:
		q.push(cells)
	}
	q.total += len(cells)
	q.arrived = append(q.arrived, cells...)
}

// hasAssembly leaves out a few pairs in a large switch, since the assembly goes over every port.
func (q *Queues) hasAssembly(pairs []Pair) bool {
	return simd.AVX2 && q.capacity <= blockCells && len(pairs) > q.ports>>7
}

// checkRange stands in for the bounds checks that assembly lacks.
func checkRange(inRange bool) {
	if !inRange {
		panic("queues: there is no such port")
	}
}

func (q *Queues) push(cells []Pair) {
	lists, ports, free := q.lists, q.ports, q.free
	for _, p := range cells {
		l := &lists[int(p.Input)*ports+int(p.Output)]
		free = link(q.at(l.append(free)), q.at(free), free, q.slot)
	}
	q.free = free
	for _, p := range cells {
		i, j := inRange(p)
		q.atInput[i]++
		q.forOutput[j]++
		q.rows[i*q.words+j>>6] |= 1 << (j & 63)
		q.columns[j*q.words+i>>6] |= 1 << (i & 63)
		q.inputs.Add(i)
		q.outputs.Add(j)
	}
}

// A Cell is a cell that has left its queue.
type Cell struct {
	Pair
	Arrival int64 // the slot in which it arrived
}

// Depart takes the oldest cell from each of the given queues that has one,
// and appends it to left. With flows, it takes one of [Queues.FirstFlow].
func (q *Queues) Depart(pairs []Pair, left []Cell) []Cell {
	before, n := len(left), 0
	left = slices.Grow(left, len(pairs))
	switch room, assembly := left[before:before+len(pairs)], q.hasAssembly(pairs); {
	case q.isSmall && assembly:
		n = popSmallBMI(q, pairs, &room[0])
	case q.isSmall:
		n = q.popSmall(pairs, room)
	case q.flows != nil:
		n = q.popFlows(pairs, room)
	case assembly:
		var all bool
		n, all = popBMI(q, pairs, &room[0])
		checkRange(all)
	default:
		n = q.pop(pairs, room)
	}
	left = left[:before+n]
	q.total -= n
	if n == len(pairs) {
		q.departed = append(q.departed, pairs...)
		return left
	}
	for _, c := range left[before:] {
		q.departed = append(q.departed, c.Pair)
	}
	return left
}

func (q *Queues) pop(pairs []Pair, left []Cell) (n int) {
	lists, ports := q.lists, q.ports
	for _, p := range pairs {
		if l := &lists[int(p.Input)*ports+int(p.Output)]; l.length > 0 {
			newest := q.at(l.newest)
			oldest := q.at(newest.next)
			q.free = l.unlink(newest, oldest, q.free)
			left[n] = Cell{p, oldest.arrival}
			n++
		}
	}
	for _, c := range left[:n] {
		i, j := inRange(c.Pair)
		emptied := uint64(branchless.Bit(q.lists[i*q.ports+j].length == 0))
		q.atInput[i]--
		q.forOutput[j]--
		q.rows[i*q.words+j>>6] &^= emptied << (j & 63)
		q.columns[j*q.words+i>>6] &^= emptied << (i & 63)
		q.inputs.RemoveIf(i, q.atInput[i] == 0)
		q.outputs.RemoveIf(j, q.forOutput[j] == 0)
	}
	return n
}

// inRange returns a pair's ports so that the compiler sees them to be below
// MaxPorts, and drops its bounds checks.
func inRange(p Pair) (input, output int) {
	return int(uint32(p.Input) % MaxPorts), int(uint32(p.Output) % MaxPorts)
}
