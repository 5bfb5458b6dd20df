package switchsim

import (
	"context"
	"io"
	"math"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic"
)

const (
	// maxDemand bounds the time of a replay, which moves every cell.
	maxDemand = 1_000_000_000
	// maxDemandByCell bounds the memory under speedup, where the queues hold single cells.
	maxDemandByCell = 20_000_000
)

// ReplayDemand is [ReplayRepeatedly] for cells that are all there in slot 0: so
// many for each input and output. The result also has the makespan, its lower
// bound, and the schedule of the first replay.
func ReplayDemand(ctx context.Context, config Config, cells [][]int64, observer Observer) (Result, error) {
	config, err := config.Normalised()
	if err != nil {
		return Result{}, err
	}
	if err := config.CheckDemand(cells); err != nil {
		return Result{}, err
	}
	var flows []queues.Flow
	for i, row := range cells {
		for j, n := range row {
			if n > 0 {
				flows = append(flows, queues.Flow{Pair: queues.Pair{Input: int32(i), Output: int32(j)}, Cells: int(n)})
			}
		}
	}
	open := func() (traffic.Source, error) {
		if config.Speedup > 1 {
			return &demandOfCells{flows}, nil
		}
		return &demandOfFlows{demandOfCells{flows}}, nil
	}
	var drawn *sketch
	r, err := replay(ctx, config, open, observer, func(e *engine) {
		if drawn == nil {
			drawn = newSketch(e)
		}
	})
	if err != nil || drawn == nil { // nothing is drawn of a replay that is taped
		return Result{}, err
	}
	r.Flows = nil // they were only a way to hold the cells
	r.Makespan, r.MakespanBound, r.Schedule = r.MeasuredSlots, config.makespanBound(cells), drawn.schedule()
	return r, nil
}

// CheckDemand returns an error if the switch cannot take a demand.
func (c Config) CheckDemand(cells [][]int64) error {
	total := 0.0
	for i, row := range cells {
		if len(row) != c.Ports {
			return usage.Errorf("row %d of the demand has %d entries, and the switch has %d ports", i, len(row), c.Ports)
		}
		for j, n := range row {
			if total += float64(n); n < 0 {
				return usage.Errorf("the demand from input %d to output %d is %d cells", i, j, n)
			}
		}
	}
	const larger = "count it in larger cells, as --cell-bytes does for a matrix of bytes"
	switch {
	case len(cells) != c.Ports:
		return usage.Errorf("the demand has %d rows, and the switch has %d ports", len(cells), c.Ports)
	case total == 0:
		return usage.Errorf("the demand has no cells")
	case c.Buffered():
		return usage.Errorf("a demand needs unlimited buffers: it is all there in slot 0, so a buffer would drop all that it cannot hold")
	case total > maxDemand:
		return usage.Errorf("the demand has %.4g cells, and the limit is %.0g; %s", total, float64(maxDemand), larger)
	case total > maxDemandByCell && c.Speedup > 1:
		return usage.Errorf("the demand has %.4g cells, and with speedup the limit is %.0g; %s", total, float64(maxDemandByCell), larger)
	}
	return nil
}

// makespanBound is the time that the busiest port needs by itself: for its cells,
// and for a change to each of its partners.
func (c Config) makespanBound(cells [][]int64) (bound int64) {
	speedup := int64(math.Round(c.Speedup * speedupSteps))
	if c.Reconfiguration > 0 { // the lit slots may be those with more matchings
		speedup = int64(math.Ceil(c.Speedup)) * speedupSteps
	}
	crossing := func(cells, partners int64) int64 {
		return (cells*speedupSteps+speedup-1)/speedup + partners*c.Reconfiguration + c.Latency
	}
	for k := range cells {
		var sent, received, outputs, inputs int64
		for other := range cells {
			sent, outputs = sent+cells[k][other], outputs+min(1, cells[k][other])
			received, inputs = received+cells[other][k], inputs+min(1, cells[other][k])
		}
		if bound = max(bound, received); c.Scheduler != OutputQueued {
			bound = max(bound, crossing(sent, outputs), crossing(received, inputs), received+c.Reconfiguration+c.Latency)
		}
	}
	return bound
}

// demandOfCells is a source of one slot.
type demandOfCells struct{ flows []queues.Flow }

func (d *demandOfCells) take() (flows []queues.Flow, err error) {
	if flows, d.flows = d.flows, nil; flows == nil {
		return nil, io.EOF
	}
	return flows, nil
}

func (d *demandOfCells) Next() (int64, []queues.Pair, error) {
	flows, err := d.take()
	return 0, queues.AppendCells(nil, flows), err
}

// demandOfFlows has each queue's cells as one flow, which takes no memory for each.
type demandOfFlows struct{ demandOfCells }

func (d *demandOfFlows) NextFlows() (int64, []queues.Flow, error) {
	flows, err := d.take()
	return 0, flows, err
}
