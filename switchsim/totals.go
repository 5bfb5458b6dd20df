package switchsim

// totals are the sums that intervals and verdicts rest on, over some slots: a
// window, a batch or a replication.
type totals struct {
	start, end                  int64 // the slots, without end
	offered, dropped, delivered int64 // cells
	packets, flows              int64 // delivered whole
	fct, slowdown               float64
	delay, packetDelay          float64
	backlog, outputBacklog      float64 // summed over the slots: all cells, and those past the crossbar
}

func (t totals) slots() int64 { return t.end - t.start }

// since returns the totals of the slots that t covers and an earlier state of it does not.
func (t totals) since(earlier totals) totals {
	return totals{
		start: earlier.end, end: t.end,
		offered: t.offered - earlier.offered, dropped: t.dropped - earlier.dropped, delivered: t.delivered - earlier.delivered,
		packets: t.packets - earlier.packets, flows: t.flows - earlier.flows,
		fct: t.fct - earlier.fct, slowdown: t.slowdown - earlier.slowdown,
		delay: t.delay - earlier.delay, packetDelay: t.packetDelay - earlier.packetDelay,
		backlog: t.backlog - earlier.backlog, outputBacklog: t.outputBacklog - earlier.outputBacklog,
	}
}

// totals returns those of the open window.
func (e *engine) totals() totals {
	w := e.window
	return totals{
		start: w.warmup, end: e.slot,
		offered: e.cells.Arrived - w.before.Arrived, dropped: e.cells.Dropped - w.before.Dropped, delivered: w.delivered,
		packets: w.packets.delivered, flows: w.flows.Count,
		fct: w.flows.Time, slowdown: w.flows.Slowdown,
		delay: w.delaySum, packetDelay: w.packets.delaySum,
		backlog: w.backlogSum, outputBacklog: w.outputBacklog,
	}
}

func cellBatches(parts []totals) (batches []Batch) {
	for _, t := range parts {
		batches = append(batches, Batch{Start: t.start, End: t.end, Cells: t.delivered, Delay: t.delay})
	}
	return batches
}
