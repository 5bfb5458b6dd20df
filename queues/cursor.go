package queues

// A Cursor is one reader's place in [Queues.Arrived] and [Queues.Departed]. A
// scheduler that keeps state from those needs one if another scheduler may
// wrap it, and so call it less often, or more often, than they are emptied.
// The zero value stands before the first cell.
type Cursor struct {
	queues            *Queues
	arrived, departed int64 // the cells read so far
}

// Advance returns the cells that have joined and left since its last call. If
// some of them are no longer on record or came as a flow too long to list, or q
// is not the queues of the last call, it returns none and false: read the state
// of the queues afresh.
func (c *Cursor) Advance(q *Queues) (arrived, departed []Pair, ok bool) {
	a, d := c.arrived-q.forgottenArrivals, c.departed-q.forgottenDepartures
	ok = a >= 0 && d >= 0 && c.arrived >= q.cellByCellFrom
	if c.queues != q {
		ok = ok && c.queues == nil
		c.queues = q
	}
	c.arrived, c.departed = q.forgottenArrivals+int64(len(q.arrived)), q.forgottenDepartures+int64(len(q.departed))
	if !ok {
		return nil, nil, false
	}
	return q.arrived[a:], q.departed[d:], true
}
