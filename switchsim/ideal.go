package switchsim

import "github.com/switchsim/switchsim/queues"

// An ideal is the backlog that a run's arrivals force on any switch: an output
// sends at most a cell a slot, and an input one in each matching. It is brought
// up to date only between batches, and sees only what lasts about a batch or longer.
type ideal struct {
	slot            int64
	inputs, outputs []idealPort

	// While it counts the cells as they come, it stands in for the engine's observer.
	counting bool
	observer Observer
}

type idealPort struct {
	accepted int64 // since slot 0
	served   int64 // those of them that backlog allows for
	backlog  float64
}

func newIdeal(ports int) ideal {
	return ideal{inputs: make([]idealPort, ports), outputs: make([]idealPort, ports)}
}

// prepare picks the cheaper way to learn of the arrivals up to slot end. Reading
// every queue afterwards costs a slot nothing, but a short or quiet batch has
// fewer cells than the switch has queues. Those are counted, if every one is seen
// and accepted. The batch is taken to be as busy as the run so far.
func (d *ideal) prepare(e *engine, end int64) {
	ports := float64(len(d.inputs))
	cellsPerSlot := ports
	if e.slot > 0 {
		cellsPerSlot = ratio(float64(e.cells.Arrived), e.slot)
	}
	few := cellsPerSlot*float64(end-e.slot) < ports*ports
	if d.counting = few && e.flows == nil && !e.config.Buffered(); d.counting {
		d.observer, e.observer.Arrivals = e.observer, d.count
	}
}

func (d *ideal) count(slot int64, cells []queues.Pair) error {
	for _, c := range cells {
		d.inputs[c.Input].accepted++
		d.outputs[c.Output].accepted++
	}
	if d.observer.Arrivals == nil {
		return nil
	}
	return d.observer.Arrivals(slot, cells)
}

func (d *ideal) read(q *queues.Queues) {
	forOutput := make([]int64, len(d.outputs))
	for i := range d.inputs {
		var atInput int64
		for j := range forOutput {
			cells := q.Accepted(i, j)
			atInput += cells
			forOutput[j] += cells
		}
		d.inputs[i].accepted = atInput
	}
	for j, cells := range forOutput {
		d.outputs[j].accepted = cells
	}
}

// catchUp ends the batch that prepare began.
func (d *ideal) catchUp(e *engine) {
	if d.counting {
		e.observer = d.observer
	} else {
		d.read(e.inputs)
	}
	slots := float64(e.slot - d.slot)
	d.slot = e.slot
	for k := range d.inputs {
		if e.crossbar != nil {
			d.inputs[k].serve(float64(slots * e.config.Speedup))
		}
		d.outputs[k].serve(slots)
	}
}

// serve is Lindley's recursion.
func (p *idealPort) serve(capacity float64) {
	p.backlog = max(0, p.backlog+float64(p.accepted-p.served)-capacity)
	p.served = p.accepted
}

func (d *ideal) backlog() float64 {
	var atInputs, forOutputs float64
	for k := range d.inputs {
		atInputs += d.inputs[k].backlog
		forOutputs += d.outputs[k].backlog
	}
	return max(atInputs, forOutputs)
}
