// Package queues holds the N×N virtual output queues of a crossbar switch.
//
// A scheduler only reads them. [Queues.Arrive], [Queues.ArriveFlows],
// [Queues.Depart] and [Queues.Forget] belong to whoever runs the slot loop, who
// also sees to it that every port and size is in range.
package queues

import (
	"math"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/usage"
)

const (
	// MaxPorts is the size of the largest switch.
	MaxPorts = 1024
	// MaxCells is the most cells that the queues may hold together.
	MaxCells = 1 << 28
)

// CheckPorts returns an error unless a switch can have that many ports.
func CheckPorts(ports int) error {
	if ports < 1 || ports > MaxPorts {
		return usage.Errorf("ports must be from 1 to %d, not %d", MaxPorts, ports)
	}
	return nil
}

// A Pair is an input and an output: a queue, or an edge of a matching.
type Pair struct {
	Input, Output int32
}

// Limits bounds the buffers, in cells. Zero means no limit.
type Limits struct {
	PerQueue int
	PerInput int // shared by all the queues of an input
}

// Queues is the state of the switch's inputs.
type Queues struct {
	ports, words       int
	perQueue, perInput int32
	limited, isSmall   bool
	slot               int64
	total              int

	lists                   []list          // by input, then output
	atInput, forOutput      [MaxPorts]int32 // backlogs, unless isSmall
	rows, columns           []uint64        // a bitset per input and per output
	inputs, outputs         bitset.Set      // views of the words
	inputWords, outputWords [MaxPorts / 64]uint64

	pool
	arrived, departed                      []Pair
	forgottenArrivals, forgottenDepartures int64 // the cells that Forget took from those
	cellByCellFrom                         int64 // from this entry on, arrived lists every cell
	small                                  small
	flows                                  *flowState // nil unless the queues hold flows
}

// New returns the empty queues of a switch with 1 to MaxPorts ports.
func New(ports int, limits Limits) *Queues {
	words := bitset.Words(ports)
	q := &Queues{
		ports: ports, words: words,
		perQueue: bound(limits.PerQueue), perInput: bound(limits.PerInput), limited: limits != Limits{},
	}
	q.inputs, q.outputs = q.inputWords[:words:words], q.outputWords[:words:words]
	if q.isSmall = words == 1 && limits.PerInput == 0; q.isSmall {
		q.rows, q.columns, q.lists = q.small.rows[:ports], q.small.columns[:ports], q.small.lists[:ports*ports]
	} else {
		// The columns end in room for a kernel to load a set of MaxPorts from the last.
		q.rows, q.columns, q.lists = make([]uint64, ports*words), make([]uint64, ports*words, ports*words+MaxPorts/64), make([]list, ports*ports)
	}
	return q
}

func bound(limit int) int32 {
	if limit == 0 {
		return math.MaxInt32
	}
	return int32(min(limit, math.MaxInt32))
}

// Ports returns N.
func (q *Queues) Ports() int { return q.ports }

// Slot returns the current slot.
func (q *Queues) Slot() int64 { return q.slot }

// Total returns the number of cells in all queues.
func (q *Queues) Total() int { return q.total }

// Len returns the number of cells waiting at an input for an output.
func (q *Queues) Len(input, output int) int { return int(q.lists[input*q.ports+output].length) }

// InputLen returns the number of cells waiting at an input. Like OutputLen, it
// may cost a step for each of the port's busy queues.
func (q *Queues) InputLen(input int) int {
	if q.isSmall {
		return q.small.backlog(q.rows[input], input*q.ports, 1)
	}
	return int(q.atInput[input])
}

// OutputLen returns the number of cells waiting for an output.
func (q *Queues) OutputLen(output int) int {
	if q.isSmall {
		return q.small.backlog(q.columns[output], output, q.ports)
	}
	return int(q.forOutput[output])
}

// HeadArrival returns the slot in which the oldest cell of a queue arrived.
// The queue must not be empty.
func (q *Queues) HeadArrival(input, output int) int64 {
	if s := q.flows; s != nil {
		return s.entries[s.queues[input*q.ports+output].oldest].arrival
	}
	return q.at(q.at(q.lists[input*q.ports+output].newest).next).arrival
}

// Arrival is HeadArrival for the cell that has k older ones, and takes up to
// k steps. The queue must hold more than k cells.
func (q *Queues) Arrival(input, output, k int) int64 {
	if s := q.flows; s != nil {
		return s.arrival(s.queues[input*q.ports+output], k)
	}
	c := cell{next: q.lists[input*q.ports+output].newest}
	for range k + 2 { // to the newest, the oldest, and on
		c = *q.at(c.next)
	}
	return c.arrival
}

// Accepted returns the number of cells that have ever joined a queue.
func (q *Queues) Accepted(input, output int) int64 { return q.lists[input*q.ports+output].accepted }

// Row returns the outputs that an input has cells for, as a bitset: output j
// is bit j%64 of word j/64. Like every slice that Queues returns, it is a
// view that the caller must not change.
func (q *Queues) Row(input int) []uint64 { return q.rows[input*q.words : (input+1)*q.words] }

// Column returns the inputs that have cells for an output, as a bitset.
func (q *Queues) Column(output int) []uint64 { return q.columns[output*q.words : (output+1)*q.words] }

// BusyInputs returns the inputs that hold any cell, as a bitset.
func (q *Queues) BusyInputs() []uint64 { return q.inputs }

// BusyOutputs returns the outputs that any cell waits for, as a bitset.
func (q *Queues) BusyOutputs() []uint64 { return q.outputs }

// Arrived returns the queue of each cell that has joined since the slot loop
// last called its scheduler, in order. With Departed, it lets a scheduler update
// only what moved. One that is wrapped by another reads both through a [Cursor].
//
// Even a long flow is listed cell by cell, which takes time and memory that a Cursor saves.
func (q *Queues) Arrived() []Pair {
	if q.flows != nil {
		return q.flows.listArrivals()
	}
	return q.arrived
}

// Departed returns the queue of each cell that has left since then.
func (q *Queues) Departed() []Pair { return q.departed }

// Forget empties Arrived and Departed. The slot loop calls it each time the
// scheduler returns.
func (q *Queues) Forget() {
	q.forgottenArrivals += int64(len(q.arrived))
	q.forgottenDepartures += int64(len(q.departed))
	q.arrived, q.departed = q.arrived[:0], q.departed[:0]
	if s := q.flows; s != nil {
		s.unlisted, s.arrivedCells = s.unlisted[:0], s.arrivedCells[:0]
	}
}
