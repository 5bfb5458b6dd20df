package switchsim

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic"
)

// A control takes the luck out of a verdict: it offers the same switch the
// traffic's long-run rates, without bursts. One burst that outlasts a run looks
// just like an overloaded port, so the run alone cannot tell them apart.
type control struct {
	config  Config
	traffic offer

	slots    int64 // of the last trial
	unstable bool
}

// An offer is the traffic of a run.
type offer struct {
	open  func(seed uint64) (traffic.Source, error)
	model *traffic.Model // nil if the sources are the caller's
}

// fails reports whether the switch is unstable at the traffic's rates, as far
// as a trial as long as the given run shows. An answer stands for runs of up to
// twice that length.
func (c *control) fails(ctx context.Context, like totals) (bool, error) {
	slots := max(like.slots(), 1)
	if c.unstable || slots < 2*c.slots {
		return c.unstable, nil
	}
	c.slots = slots
	seeds := rng.New(^c.config.Seed, rng.Replication) // not those of the replications
	rates, err := c.rates(ctx, max(like.end, 1), &seeds)
	if err != nil {
		return false, err
	}
	c.unstable = findOverload(len(rates), func(i, j int) float64 { return rates[i][j] }).beyond(c.config).grows(c.config)
	if model := withoutBursts(rates); model != nil && !c.unstable {
		c.unstable, err = c.try(ctx, model, seeds.Uint64())
	}
	return c.unstable, err
}

func (c *control) try(ctx context.Context, model *traffic.Model, seed uint64) (unstable bool, err error) {
	config := c.config
	config.Seed, config.Slots, config.Warmup, config.Precision = seed, c.slots, nil, 0
	config.Audit, config.PerQueue = false, false
	// The run in question still holds its own cells.
	e, err := newEngine(config, model.Source(seed), Observer{}, maxRunBacklog/4)
	if err != nil {
		return false, err
	}
	r := newRun(e, nil)
	if err := e.end(r.simulate(ctx)); err != nil {
		return false, err
	}
	return r.trend() == Unstable, nil
}

// withoutBursts returns memoryless traffic of the given rates, or nil if there is none.
func withoutBursts(rates [][]float64) *traffic.Model {
	for _, row := range rates {
		for j := range row {
			row[j] = min(row[j], 1)
		}
	}
	for _, arrivals := range []string{"bernoulli", "independent"} {
		if model, err := traffic.FromRates(rates, arrivals, 0); err == nil {
			return model
		}
	}
	return nil
}

// rates returns each queue's cells per slot. For the caller's sources that is
// the second lowest count under six seeds: a high one may be a burst.
func (c *control) rates(ctx context.Context, slots int64, seeds *rng.Stream) ([][]float64, error) {
	n := c.config.Ports
	if model := c.traffic.model; model != nil {
		return matrixOf(n, model.Rate), nil
	}
	lowest := slices.Repeat([]int64{math.MaxInt64}, n*n)
	second := slices.Clone(lowest)
	for range 6 {
		counts, err := c.count(ctx, slots, seeds.Uint64())
		if err != nil {
			return nil, err
		}
		for k, cells := range counts {
			lowest[k], second[k] = min(lowest[k], cells), min(second[k], max(lowest[k], cells))
		}
	}
	return matrixOf(n, func(i, j int) float64 { return ratio(second[i*n+j], slots) }), nil
}

// count returns the cells that a source offers each queue in its first slots.
func (c *control) count(ctx context.Context, slots int64, seed uint64) ([]int64, error) {
	source, err := c.traffic.open(seed)
	if err != nil {
		return nil, err
	}
	if source == nil {
		return nil, errNoSource
	}
	n := c.config.Ports
	counts := make([]int64, n*n)
	flowSource, _ := source.(traffic.FlowSource)
	for range slots { // slots rise, so no more calls than this are needed
		var slot int64
		var cells []queues.Pair
		var flows []queues.Flow
		if flowSource != nil {
			slot, flows, err = flowSource.NextFlows()
		} else {
			slot, cells, err = source.Next()
		}
		if errors.Is(err, io.EOF) || err == nil && slot >= slots {
			break
		}
		if err := cmp.Or(err, ctx.Err(), checkPorts(slot, cells, n), checkFlows(slot, flows, n)); err != nil {
			return nil, err
		}
		for _, p := range cells {
			counts[int(p.Input)*n+int(p.Output)]++
		}
		for _, f := range flows {
			counts[int(f.Input)*n+int(f.Output)] += int64(f.Cells)
		}
	}
	return counts, nil
}

func matrixOf(ports int, rate func(input, output int) float64) [][]float64 {
	rates := make([][]float64, ports)
	for i := range rates {
		rates[i] = make([]float64, ports)
		for j := range ports {
			rates[i][j] = rate(i, j)
		}
	}
	return rates
}
