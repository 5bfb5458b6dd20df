package switchsim

// An ideal is the backlog that a run's arrivals force on any switch: an output
// sends at most a cell a slot, and an input one in each matching. It is brought
// up to date only between batches, so that it costs a slot nothing, and sees
// only what lasts about a batch or longer.
type ideal struct {
	slot            int64
	inputs, outputs []idealPort
}

type idealPort struct {
	accepted int64 // since slot 0
	backlog  float64
}

func newIdeal(ports int) ideal {
	return ideal{inputs: make([]idealPort, ports), outputs: make([]idealPort, ports)}
}

func (d *ideal) catchUp(e *engine) {
	slots := float64(e.slot - d.slot)
	d.slot = e.slot
	forOutput := make([]int64, len(d.outputs))
	for i := range d.inputs {
		var atInput int64
		for j := range forOutput {
			cells := e.inputs.Accepted(i, j)
			atInput += cells
			forOutput[j] += cells
		}
		if e.crossbar != nil {
			d.inputs[i].serve(atInput, float64(slots*e.config.Speedup))
		}
	}
	for j, cells := range forOutput {
		d.outputs[j].serve(cells, slots)
	}
}

// serve is Lindley's recursion.
func (p *idealPort) serve(accepted int64, capacity float64) {
	p.backlog = max(0, p.backlog+float64(accepted-p.accepted)-capacity)
	p.accepted = accepted
}

func (d *ideal) backlog() float64 {
	var atInputs, forOutputs float64
	for k := range d.inputs {
		atInputs += d.inputs[k].backlog
		forOutputs += d.outputs[k].backlog
	}
	return max(atInputs, forOutputs)
}
