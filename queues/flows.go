package queues

import (
	"math"
	"slices"
)

// MaxPortCells is the most cells that queues of flows may hold at one input or
// for one output, and so the most in one flow.
const MaxPortCells = math.MaxInt32

// A Flow is cells that join one queue together.
type Flow struct {
	Pair
	Cells int // from 1 to MaxPortCells
}

// AppendCells appends the queue of each cell of the flows.
func AppendCells(cells []Pair, flows []Flow) []Pair {
	for _, f := range flows {
		cells = slices.Grow(cells, f.Cells)
		for range f.Cells {
			cells = append(cells, f.Pair)
		}
	}
	return cells
}

// A QueuedFlow is a flow that has joined its queue.
type QueuedFlow struct {
	Flow
	Arrival   int64 // the slot in which it joined
	Serial    int64 // the number of flows that joined the switch before it
	Remaining int   // its cells that have yet to leave
}

// A FlowOrder says which of a queue's flows sends the next cell.
type FlowOrder int

// The orders.
const (
	ShortestFirst FlowOrder = iota // the fewest remaining cells, and the earlier among equals
	OldestFirst
)

// flowState is what queues of flows have in place of a pool of cells.
type flowState struct {
	flowPool
	queues   []flowQueue // like lists
	serial   int64
	finished []QueuedFlow

	// Queues.arrived lists a flow's cells while that leaves it no more entries
	// than there are queues. Past that, reading every queue is less work, so a
	// flow gets one entry, and only a caller of Arrived pays for the rest.
	unlisted     []Flow
	arrivedCells []Pair
}

// NewForFlows is [New] for queues that keep a flow as one entry, however many
// cells it has. They have no buffer limits, and MaxPortCells takes the place
// of MaxCells. Every view still counts cells. Only the cell that leaves differs:
// it is of the flow that the order puts first, and need not be the oldest.
func NewForFlows(ports int, order FlowOrder) *Queues {
	q := New(ports, Limits{})
	q.isSmall = false
	q.flows = &flowState{flowPool: newFlowPool(order), queues: make([]flowQueue, ports*ports)}
	return q
}

// ArriveFlows is [Queues.Arrive] for the queues of [NewForFlows]. If the flows
// would take a port past MaxPortCells, it does nothing and reports false.
func (q *Queues) ArriveFlows(slot int64, flows []Flow) bool {
	if !q.hasRoom(flows) {
		return false
	}
	q.arriveSingly(slot, nil)
	for _, f := range flows {
		q.pushFlow(f)
	}
	return true
}

// arriveSingly starts a slot with flows of one cell each.
func (q *Queues) arriveSingly(slot int64, cells []Pair) {
	q.slot, q.flows.finished = slot, q.flows.finished[:0]
	for _, p := range cells {
		q.pushFlow(Flow{p, 1})
	}
}

// hasRoom adds the flows to their ports' backlogs while they fit, and takes them off again.
func (q *Queues) hasRoom(flows []Flow) bool {
	fitting := 0
	for _, f := range flows {
		if f.Cells > int(MaxPortCells-max(q.atInput[f.Input], q.forOutput[f.Output])) {
			break
		}
		q.addToPorts(f.Pair, int32(f.Cells))
		fitting++
	}
	for _, f := range flows[:fitting] {
		q.addToPorts(f.Pair, -int32(f.Cells))
	}
	return fitting == len(flows)
}

func (q *Queues) addToPorts(p Pair, cells int32) {
	q.atInput[p.Input] += cells
	q.forOutput[p.Output] += cells
}

func (q *Queues) pushFlow(f Flow) {
	s, i, j := q.flows, int(f.Input), int(f.Output)
	s.push(&s.queues[i*q.ports+j], flowEntry{arrival: q.slot, serial: s.serial, cells: int32(f.Cells), remaining: int32(f.Cells)})
	s.serial++

	l := &q.lists[i*q.ports+j]
	l.length += int32(f.Cells)
	l.accepted += int64(f.Cells)
	q.total += f.Cells
	q.addToPorts(f.Pair, int32(f.Cells))
	q.rows[i*q.words+j>>6] |= 1 << (j & 63)
	q.columns[j*q.words+i>>6] |= 1 << (i & 63)
	q.inputs.Add(i)
	q.outputs.Add(j)

	q.arrived, s.unlisted = append(q.arrived, f.Pair), append(s.unlisted, f)
	if rest := f.Cells - 1; rest <= max(0, len(q.lists)-len(q.arrived)) {
		for range rest {
			q.arrived = append(q.arrived, f.Pair)
		}
	} else {
		q.cellByCellFrom = q.forgottenArrivals + int64(len(q.arrived))
	}
}

// popFlows is pop.
func (q *Queues) popFlows(pairs []Pair, left []Cell) (n int) {
	s := q.flows
	for _, p := range pairs {
		at := int(p.Input)*q.ports + int(p.Output)
		first := s.queues[at].first
		if first == noFlow {
			continue
		}
		f := &s.entries[first]
		left[n] = Cell{p, f.arrival}
		n++
		q.lists[at].length--
		q.addToPorts(p, -1)
		if f.remaining--; f.remaining == 0 {
			q.finish(p)
		}
	}
	return n
}

// finish removes the first flow of a queue, which has sent its last cell.
func (q *Queues) finish(p Pair) {
	s, i, j := q.flows, int(p.Input), int(p.Output)
	s.finished = append(s.finished, q.FirstFlow(i, j))
	s.pop(&s.queues[i*q.ports+j])
	if q.Len(i, j) == 0 {
		q.rows[i*q.words+j>>6] &^= 1 << (j & 63)
		q.columns[j*q.words+i>>6] &^= 1 << (i & 63)
		q.inputs.RemoveIf(i, q.atInput[i] == 0)
		q.outputs.RemoveIf(j, q.forOutput[j] == 0)
	}
}

// FirstFlow returns the flow that a queue's next cell belongs to. The queue must
// not be empty. Without flows it is the oldest cell, as a flow of one with Serial 0.
func (q *Queues) FirstFlow(input, output int) QueuedFlow {
	p := Pair{int32(input), int32(output)}
	if q.flows == nil {
		return QueuedFlow{Flow: Flow{p, 1}, Arrival: q.HeadArrival(input, output), Remaining: 1}
	}
	f := &q.flows.entries[q.flows.queues[input*q.ports+output].first]
	return QueuedFlow{Flow{p, int(f.cells)}, f.arrival, f.serial, int(f.remaining)}
}

// Remaining is that of [Queues.FirstFlow], or 0 for an empty queue.
func (q *Queues) Remaining(input, output int) int {
	if q.flows == nil {
		return min(1, q.Len(input, output))
	}
	return int(q.flows.entries[q.flows.queues[input*q.ports+output].first].remaining)
}

// Flows returns the number of flows in all queues, which without flows is 0.
func (q *Queues) Flows() int {
	if q.flows == nil {
		return 0
	}
	return q.flows.held
}

// Finished returns the flows whose last cell has left since the clock last moved.
func (q *Queues) Finished() []QueuedFlow {
	if q.flows == nil {
		return nil
	}
	return q.flows.finished
}

// listArrivals is Queues.Arrived.
func (s *flowState) listArrivals() []Pair {
	s.arrivedCells, s.unlisted = AppendCells(s.arrivedCells, s.unlisted), s.unlisted[:0]
	return s.arrivedCells
}
