package switchsim

import (
	"fmt"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic"
)

// The values of Config.FlowOrder.
const (
	shortestFirst = "shortest"
	oldestFirst   = "fifo"
)

// cellsPerFlow is how many cells a flow counts as against the limit on the
// backlog, for the memory that it takes.
const cellsPerFlow = 4

// flowArrivals takes the place of the engine's arrivals when the source has flows.
type flowArrivals struct {
	source traffic.FlowSource
	next   []queues.Flow // those of engine.nextSlot
	cells  []queues.Pair // scratch

	arrived, completed int64
}

// normaliseFlows leaves the default order empty, so that it is no part of a key.
func (c *Config) normaliseFlows() error {
	switch c.FlowOrder {
	case "", shortestFirst:
		c.FlowOrder = ""
	case oldestFirst:
	default:
		return usage.Unknown("flow order", c.FlowOrder, []string{shortestFirst, oldestFirst})
	}
	return nil
}

// CheckFlows returns an error if the switch cannot take traffic that has flows.
func (c Config) CheckFlows() error {
	switch {
	case c.Buffered():
		return usage.Errorf("flows need unlimited buffers: a flow joins its queue whole, and nothing would send its dropped cells again")
	case c.Speedup > 1:
		return usage.Errorf("flows need a speedup of 1: the output queues behind a faster crossbar would hold them cell by cell, in order of crossing; oq is the switch with unlimited speedup")
	}
	return nil
}

// openInputs makes the queues that suit the source.
func (e *engine) openInputs() error {
	source, hasFlows := e.source.(traffic.FlowSource)
	if !hasFlows {
		e.inputs = queues.New(e.config.Ports, e.config.limits())
		return nil
	}
	e.flows, e.inputs = &flowArrivals{source: source}, queues.NewForFlows(e.config.Ports, e.config.flowOrder())
	return e.config.CheckFlows()
}

func (c Config) flowOrder() queues.FlowOrder {
	if c.FlowOrder == oldestFirst {
		return queues.OldestFirst
	}
	return queues.ShortestFirst
}

// backlogLimit says in words what stopped an engine whose limit is so many cells.
func (e *engine) backlogLimit(cells int64) string {
	if e.flows == nil {
		return fmt.Sprintf("%d cells", cells)
	}
	if e.held() > cells {
		return fmt.Sprintf("%d flows", cells/cellsPerFlow)
	}
	return fmt.Sprintf("%d cells at one port", queues.MaxPortCells)
}

// read takes the next arrivals from the source, and returns their slot.
func (e *engine) read() (slot int64, err error) {
	if f := e.flows; f != nil {
		if slot, f.next, err = f.source.NextFlows(); err != nil {
			f.next = nil
		}
	} else if slot, e.nextCells, err = e.source.Next(); err != nil {
		e.nextCells = nil
	}
	return slot, err
}

// held is the backlog that counts against its limit, with the next arrivals.
func (e *engine) held() int64 {
	if e.flows != nil {
		return cellsPerFlow * int64(e.inputs.Flows()+len(e.flows.next))
	}
	return e.cells.Queued + int64(len(e.nextCells))
}

// arriveFlows is arrive.
func (e *engine) arriveFlows() error {
	next := e.flows.next
	if e.foreign {
		if err := checkFlows(e.slot, next, e.config.Ports); err != nil {
			return err
		}
	}
	if !e.inputs.ArriveFlows(e.slot, next) {
		return errOverflow
	}
	e.flows.arrived += int64(len(next))
	for _, f := range next {
		e.cells.Arrived += int64(f.Cells)
		e.cells.Queued += int64(f.Cells)
	}
	if e.crossbar == nil {
		e.outputs.enlistFlows(next)
	}
	if err := e.flows.show(e.slot, e.observer); err != nil {
		return err
	}
	return e.fetch()
}

// show tells an observer of the arrivals.
func (f *flowArrivals) show(slot int64, o Observer) error {
	if len(f.next) == 0 {
		return nil
	}
	if o.Flows != nil {
		if err := o.Flows(slot, f.next); err != nil {
			return err
		}
	}
	if o.Arrivals == nil {
		return nil
	}
	f.cells = queues.AppendCells(f.cells[:0], f.next)
	return o.Arrivals(slot, f.cells)
}

func checkFlows(slot int64, flows []queues.Flow, ports int) error {
	for _, f := range flows {
		if n := uint32(ports); uint32(f.Input) >= n || uint32(f.Output) >= n {
			return usage.Errorf("slot %d has a flow from input %d to output %d, but the ports are 0 to %d", slot, f.Input, f.Output, n-1)
		}
		if f.Cells < 1 || f.Cells > queues.MaxPortCells {
			return usage.Errorf("slot %d has a flow of %d cells, and a flow must have from 1 to %d", slot, f.Cells, queues.MaxPortCells)
		}
	}
	return nil
}

// departFlows takes in the flows whose last cell left in this slot.
func (e *engine) departFlows(finished []queues.QueuedFlow) error {
	e.flows.completed += int64(len(finished))
	for _, f := range finished {
		e.window.flows.Add(f.Cells, e.slot-f.Arrival+1)
	}
	if len(finished) == 0 || e.observer.Completions == nil {
		return nil
	}
	return e.observer.Completions(e.slot, finished)
}
