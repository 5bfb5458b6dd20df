package switchsim

import (
	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/switchsim/internal/tally"
)

// Occupancy describes the cells held after each slot's arrivals, which is when
// a buffer is fullest. It covers the queues and ports that ever held one.
type Occupancy struct {
	Queue  Levels `json:"queue"`
	Input  Levels `json:"input"`
	Output Levels `json:"output"` // all cells for an output, at the inputs and in a queue of its own
}

// Levels is a distribution of cells held. A percentile is the fewest cells that
// were enough in that share of the slots.
type Levels struct {
	Mean float64      `json:"mean"`
	P99  int64        `json:"p99"`
	P999 int64        `json:"p999"`
	Max  int64        `json:"max"`
	Tail []LevelShare `json:"tail,omitempty"`
}

// A LevelShare gives the share of slots in which more than Cells were held.
type LevelShare struct {
	Cells int64   `json:"cells"`
	Share float64 `json:"share"`
}

// occupancy counts the levels of the queues, the inputs and the outputs.
type occupancy struct {
	queues, inputs, outputs levelCounts
	atPort                  []int64 // scratch: the inputs, then the outputs
}

// levelCounts counts levels above 0, so that idle ports and slots cost nothing.
type levelCounts struct {
	held tally.Histogram
	used bitset.Set
}

func newOccupancy(ports int) *occupancy {
	o := &occupancy{atPort: make([]int64, 2*ports)}
	o.queues.used, o.inputs.used, o.outputs.used = bitset.New(ports*ports), bitset.New(ports), bitset.New(ports)
	return o
}

// count takes in one slot. Stages after the first lie behind the crossbar.
func (o *occupancy) count(stages []*queues.Queues) {
	n := stages[0].Ports()
	for stage, q := range stages {
		for i := range bitset.Set(q.BusyInputs()).All() {
			for j := range bitset.Set(q.Row(i)).All() {
				cells := int64(q.Len(i, j))
				if o.atPort[n+j] += cells; stage == 0 {
					o.atPort[i] += cells
					o.queues.add(i*n+j, cells)
				}
			}
		}
	}
	for port := range n {
		o.inputs.add(port, o.atPort[port])
		o.outputs.add(port, o.atPort[n+port])
	}
	clear(o.atPort)
}

func (c *levelCounts) add(which int, cells int64) {
	if cells > 0 {
		c.held.Add(cells)
		c.used.Add(which)
	}
}

func (o *occupancy) merge(other *occupancy) {
	o.queues.merge(&other.queues)
	o.inputs.merge(&other.inputs)
	o.outputs.merge(&other.outputs)
}

func (c *levelCounts) merge(other *levelCounts) {
	c.held.Merge(&other.held)
	for w, word := range other.used {
		c.used[w] |= word
	}
}

func (o *occupancy) summary(slots int64) *Occupancy {
	return &Occupancy{o.queues.summary(slots), o.inputs.summary(slots), o.outputs.summary(slots)}
}

func (c *levelCounts) summary(slots int64) Levels {
	busy, total := c.held.Summary(), float64(slots)*float64(c.used.Count())
	if busy.Count == 0 {
		return Levels{}
	}
	above, next := busy.Count, int64(0)
	l := Levels{Mean: busy.Mean * float64(above) / total, Max: busy.Max, Tail: []LevelShare{{0, float64(above) / total}}}
	for cells, count := range c.held.All() {
		if 100*float64(above) > total {
			l.P99 = cells
		}
		if 1000*float64(above) > total {
			l.P999 = cells
		}
		if above -= count; above > 0 && cells >= next { // as in a delay's tail
			l.Tail, next = append(l.Tail, LevelShare{cells, float64(above) / total}), cells+1+cells/8
		}
	}
	return l
}
