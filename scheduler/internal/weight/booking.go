package weight

import (
	"slices"

	"github.com/switchsim/switchsim/queues"
)

// bookings are the cells to which a scheduler has given a place in a matching
// to come. They are the oldest of their queues, and weigh nothing. A booking
// is only a count, so it does no harm if its cell leaves some other way.
type bookings struct {
	booked             []uint8       // like Values; nil until the first booking
	rebooked, released []queues.Pair // since the last update
	// Until cells have strayed from their bookings, no queue has more bookings than
	// cells, and each that withBookings lists has lost the weight of one.
	strayed bool
}

// Book leaves one more cell of a queue out of the weights, from the next
// update on. The queue must have such a cell, and can have 255 bookings.
func (m *Matrix) Book(p queues.Pair) {
	if m.booked == nil {
		m.booked = make([]uint8, len(m.Values))
	}
	m.booked[int(p.Input)*m.Stride+int(p.Output)]++
	m.rebooked = append(m.rebooked, p)
}

// Release ends a booking of each queue of a matching that is now due. Those of
// its cells that are still there at the next update count again.
func (m *Matrix) Release(match []queues.Pair) {
	for _, p := range match {
		m.booked[int(p.Input)*m.Stride+int(p.Output)]--
	}
	m.released = append(m.released, match...)
}

// withBookings adds to the departures the queues whose bookings have changed.
func (m *Matrix) withBookings(departed []queues.Pair) []queues.Pair {
	changed := m.rebooked
	if !slices.Equal(m.released, departed) { // otherwise the two cancel
		changed, m.strayed = append(append(changed, m.released...), departed...), true
	}
	m.rebooked, m.released = changed[:0], m.released[:0]
	return changed
}

// dropBooked removes the queues in which every cell is booked.
func (m *Matrix) dropBooked(list []queues.Pair) []queues.Pair {
	q, booked, stride, kept := m.queues, m.booked, m.Stride, list[:0]
	for _, p := range list {
		if i, j := int(p.Input), int(p.Output); q.Len(i, j) > int(booked[i*stride+j]) {
			kept = append(kept, p)
		}
	}
	return kept
}

// length returns the number of a queue's cells that are not booked.
func (m *Matrix) length(input, output int) int {
	n := m.queues.Len(input, output)
	if m.booked != nil {
		n = max(0, n-int(m.booked[input*m.Stride+output]))
	}
	return n
}
