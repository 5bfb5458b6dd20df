package traffic

import (
	"math"

	"github.com/switchsim/switchsim/internal/portable"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic/internal/sizetable"
)

const flowsName = "flows"

func init() {
	addProcess(process{
		Component: spec.Component{
			Name: flowsName, Summary: "flows that join their queues whole, as a Poisson process, with sizes from a table",
			Citation: "Alizadeh et al., SIGCOMM 2010 (websearch); Greenberg et al., SIGCOMM 2009 (datamining); Roy et al., SIGCOMM 2015 (hadoop)",
			Options: []spec.Option{
				spec.Choice("sizes", "a built-in table", "websearch", "datamining", "hadoop"),
				spec.OptionalFile(spec.FileKey, "a table of your own: rows of a size and the share of flows up to it"),
				spec.Choice("between", "spread the flows evenly between two rows' sizes, or give them the later one", "linear", "steps"),
				spec.Float("unit", "the bytes that a size of 1 in the file stands for, such as 1460 for packets", 1, 0.001, 1e12),
			},
		},
		build: newFlows,
	})
}

// FlowSlots returns the slots that a run needs to sample these flows fairly, or 0
// for other arrivals. That is time for 20,000 flows, and for the backlog of a
// port to forget its past 32 times: in an M/G/1 queue with sizes S, that takes
// about E[S²] / (E[S]·(1−ρ)²) slots. Loads above 0.9 count as 0.9.
func (m *Model) FlowSlots() float64 {
	if m.arrivals.Name != flowsName {
		return 0
	}
	idle := 1 - min(m.load, 0.9)
	return max(20_000*m.sizes.MeanCells/sum(m.inputLoads()), 32*m.cells.MeanSquare()/m.sizes.MeanCells/float64(idle*idle))
}

// flows is one Poisson process for all inputs, so a slot's flows come in random order.
type flows struct {
	chooser
	random  rng.Stream
	sizes   sizetable.Table // in cells
	inputs  []column
	meanGap float64

	// The time of the next flow.
	slot     int64
	fraction float64

	batch []queues.Flow
	cells []queues.Pair
}

func newFlows(m *Model, random rng.Stream) Source {
	loads := m.inputLoads()
	f := &flows{chooser: newChooser(m), random: random, sizes: m.cells, inputs: aliasTable(loads), meanGap: m.sizes.MeanCells / sum(loads)}
	f.wait()
	return f
}

func (f *flows) wait() {
	whole, fraction := math.Modf(f.fraction - float64(f.meanGap*portable.Log(f.random.Unit())))
	f.slot, f.fraction = f.slot+int64(whole), fraction
}

func (f *flows) NextFlows() (int64, []queues.Flow, error) {
	slot := f.slot
	for f.batch = f.batch[:0]; f.slot == slot; f.wait() {
		draw := f.random.Uint64()
		scaled := draw >> 32 * uint64(f.ports)
		input := f.inputs[scaled>>32].pick(scaled)
		pair := queues.Pair{Input: input, Output: f.output(int(input), uint32(draw))}
		f.batch = append(f.batch, queues.Flow{Pair: pair, Cells: f.sizes.Whole(f.random.Unit())})
	}
	return slot, f.batch, nil
}

func (f *flows) Next() (int64, []queues.Pair, error) {
	slot, batch, err := f.NextFlows()
	f.cells = queues.AppendCells(f.cells[:0], batch)
	return slot, f.cells, err
}
