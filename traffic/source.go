// Package traffic says who sends what to whom, and when. A [Model] joins a
// rate pattern to an arrival process; package trace reads arrivals from files.
package traffic

import "github.com/switchsim/switchsim/queues"

// A Source yields the cells that enter the switch, slot by slot.
type Source interface {
	// Next returns a slot and the queue of each cell that arrives in it. Slots
	// start at 0 or later and rise strictly; those that are left out have no
	// arrivals. The cells are valid until the next call. After its last slot a
	// source returns io.EOF.
	Next() (slot int64, cells []queues.Pair, err error)
}

// A PacketSource is a source whose cells are pieces of packets. The cells of
// a packet reach their input in consecutive slots, one in each.
type PacketSource interface {
	Source
	// PacketEnds describes the cells that Next last returned, one entry each:
	// the length in cells of the packet that the cell completes, or 0 if more
	// of that packet is to come.
	PacketEnds() []int32
}

// A FlowSource is a source whose cells come in flows, each of which joins its
// queue whole. Read it with NextFlows or with Next, which lists the same flows
// cell by cell, as [queues.AppendCells] does.
type FlowSource interface {
	Source
	// NextFlows is Next with an entry for each flow, the earliest first.
	NextFlows() (slot int64, flows []queues.Flow, err error)
}
