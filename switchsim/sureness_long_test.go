//go:build long

package switchsim

import (
	"math"
	"testing"
)

// These tests log the rates that docs/validation.md gives.

func TestClaimFewVerdictsAreFalse(t *testing.T) {
	for name, c := range map[string]verdictCase{
		"oq, pareto":            {Config{Scheduler: "oq", Slots: 100000}, known(newModel(t, 8, "uniform", "pareto", 0.9))},
		"oq, onoff":             {Config{Scheduler: "oq", Slots: 10000}, unknown(newModel(t, 8, "uniform", "onoff:burst=1000", 0.95))},
		"mwm, heavier tail":     {Config{Scheduler: "mwm", Slots: 10000}, unknown(newModel(t, 8, "diagonal", "pareto:alpha=1.2", 0.95))},
		"islip, pareto":         {Config{Scheduler: "islip", Slots: 10000}, known(newModel(t, 8, "uniform", "pareto", 0.9))},
		"mwm, flows":            {Config{Scheduler: "mwm", Ports: 16, Slots: 3200}, offer{open: flowsAt(16, 0.95, 20, 1e5)}},
		"mwm, flows, short run": {Config{Scheduler: "mwm", Ports: 128, Slots: 96}, offer{open: flowsAt(128, 0.95, 100, 1000)}},
	} {
		c.Ports = max(c.Ports, 8)
		unstable, grew := c.unstableRuns(t, 200)
		if t.Logf("%s: of 200 runs %d grew, and %d are unstable", name, grew, unstable); unstable > 2 {
			t.Fail()
		}
	}
}

func TestClaimInstabilityIsCaught(t *testing.T) {
	for name, c := range map[string]verdictCase{
		"islip":         {Config{Scheduler: "islip", Slots: 20000}, known(newModel(t, 8, "diagonal", "bernoulli", 0.9))},
		"islip, pareto": {Config{Scheduler: "islip", Slots: 20000}, known(newModel(t, 8, "diagonal", "pareto", 0.9))},
		"islip, onoff":  {Config{Scheduler: "islip", Slots: 20000}, known(newModel(t, 8, "diagonal", "onoff:burst=64", 0.9))},
		"fifo":          {Config{Scheduler: "fifo", Slots: 20000}, known(newModel(t, 8, "uniform", "bernoulli", 0.7))},
		"fifo, pareto":  {Config{Scheduler: "fifo", Slots: 20000}, known(newModel(t, 8, "uniform", "pareto", 0.7))},
	} {
		c.Ports = 8
		unstable, grew := c.unstableRuns(t, 50)
		if t.Logf("%s: of 50 runs %d grew, and %d are unstable", name, grew, unstable); unstable != grew || c.model.Arrivals() == "bernoulli" && grew != 50 {
			t.Fail()
		}
	}
}

func TestClaimIntervalsCoverAMarkovChain(t *testing.T) {
	for _, c := range []chainCase{
		{buffer: 2, load: 0.45, burst: 1, slots: 3200},
		{buffer: 6, load: 0.42, burst: 1, slots: 16000},
		{buffer: 4, load: 0.3, burst: 16, slots: 6400},
		{buffer: 4, load: 0.3, burst: 16, slots: 1600, replications: 4},
		{buffer: 4, load: 0.1, burst: 32, slots: 16000},
		{buffer: 4, load: 0.1, burst: 32, slots: 4000, replications: 4},
		{buffer: 4, load: 0.03, burst: 64, slots: 16000},
	} {
		if loss, throughput, _ := c.cover(t, 1000); min(loss, throughput) < 0.9 || max(loss, throughput) > 0.99 {
			t.Errorf("%+v: the intervals cover %g of losses and %g of throughputs", c, loss, throughput)
		}
	}
}

// With no exact loss to go by, a run of 500 times the length stands in.
func TestClaimIntervalsCoverALongRun(t *testing.T) {
	for arrivals, c := range map[string]Config{
		"bernoulli": {Scheduler: "mwm", InputBuffer: 5},
		"onoff":     {Scheduler: "islip", Buffer: 150},
		"pareto":    {Scheduler: "oq", Buffer: 64},
	} {
		model := newModel(t, 8, "uniform", arrivals, 0.7)
		run := func(seed uint64, slots int64) Result {
			c.Ports, c.Seed, c.Slots = 8, seed, slots
			r, err := Run(t.Context(), c, model, Observer{})
			if err != nil {
				t.Fatal(err)
			}
			return r
		}
		truth := run(0, 5e6).LossRate
		var loss, throughput int
		for seed := range uint64(200) {
			r := run(seed+1, 1e4)
			if r.LossInterval[0] <= truth && truth <= r.LossInterval[1] {
				loss++
			}
			if math.Abs(r.Throughput-0.7*(1-truth)) <= *r.ThroughputCI95 {
				throughput++
			}
		}
		if t.Logf("%s: a loss of %.2g; of 200 intervals %d cover it, and %d the throughput", arrivals, truth, loss, throughput); truth == 0 || min(loss, throughput) < 180 {
			t.Fail()
		}
	}
}
