package experiments

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic"
)

// A Capacity brackets the highest load that a switch can carry.
type Capacity struct {
	// Low is the highest load that was found stable, or 0 if none was.
	Low float64 `json:"low"`
	// High is the lowest load that was found unstable, or else the one at
	// which a port's link is full.
	High float64 `json:"high"`
	// Probes are the runs that were made, in order.
	Probes []Probe `json:"probes"`
	// Warnings say why the bracket means less than it might seem to.
	Warnings []string `json:"warnings,omitempty"`
}

// A Probe is one run of a search for the capacity.
type Probe struct {
	Load       float64           `json:"load"`
	Slots      int64             `json:"slots"`
	Verdict    switchsim.Verdict `json:"verdict"`
	Throughput float64           `json:"throughput"`
}

// Capacity finds the highest stable load of a point by bisection, to within
// tolerance, which shrinks in proportion for loads below 0.25. It ignores the point's own load. A load that stays undecided at
// 4 and at 16 times the point's slots stays inside the bracket, which is then
// wider. Each probe is shown to watch, unless that is nil.
func (r *Runner) Capacity(ctx context.Context, p results.Point, tolerance float64, watch func(Probe)) (Capacity, error) {
	switch {
	case !(tolerance >= 1e-4 && tolerance < 1):
		return Capacity{}, usage.Errorf("tolerance must be at least 0.0001 and below 1, not %g", tolerance)
	case p.Trace != nil:
		return Capacity{}, usage.Errorf("a trace has no steady state, and so no capacity")
	case p.Buffered():
		return Capacity{}, usage.Errorf("with finite buffers every load is stable")
	}
	p.Load = 1
	prepared, model, err := r.model(p)
	if err != nil {
		return Capacity{}, err
	}
	p.Slots = prepared.Slots
	full := fullLoad(model)
	c := Capacity{High: full}
	var shared []string // the warnings of every probe, which are about the switch and not the load
	err = c.bisect(tolerance, func(load float64) (verdict switchsim.Verdict, err error) {
		for _, factor := range []int64{1, 4, 16} {
			probe := p
			probe.Load, probe.Slots = load, factor*p.Slots
			record, err := r.Run(ctx, probe, switchsim.Observer{})
			if err != nil {
				return "", err
			}
			verdict = record.Verdict
			if len(c.Probes) == 0 {
				shared = record.Warnings
			}
			shared = slices.DeleteFunc(shared, func(w string) bool { return !slices.Contains(record.Warnings, w) })
			c.Probes = append(c.Probes, Probe{Load: load, Slots: probe.Slots, Verdict: verdict, Throughput: record.Throughput})
			if watch != nil {
				watch(c.Probes[len(c.Probes)-1])
			}
			if verdict != switchsim.Undecided {
				break
			}
		}
		return verdict, nil
	})
	if err == nil {
		if len(c.Probes) > 1 {
			c.Warnings = shared
		}
		c.explain(tolerance, full)
	}
	return c, err
}

// width is the tolerance at a load. A small capacity would otherwise be lost in it.
func width(tolerance, load float64) float64 { return max(tolerance*min(1, 4*load), 2e-5) }

func (c *Capacity) explain(tolerance, full float64) {
	warn := func(format string, args ...any) { c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...)) }
	if c.High-c.Low > 2*width(tolerance, c.High) { // one undecided load, at the capacity itself, is to be expected
		warn("loads between %g and %g stayed undecided; more --slots would narrow the bracket", c.Low, c.High)
	}
	if c.Low == 0 {
		warn("no load was found stable, so 0 is only a lower bound")
	}
	if full < 1 && c.High == full {
		warn("at load %g an output's link is full, so the pattern sets this limit and not the scheduler", full)
	}
}

// bisect narrows the bracket. Once there are undecided loads inside it, it
// closes in on them from each end.
func (c *Capacity) bisect(tolerance float64, judge func(load float64) (switchsim.Verdict, error)) error {
	var undecided []float64
	for {
		from, to := c.Low, c.High
		if undecided = slices.DeleteFunc(undecided, func(load float64) bool { return load < from || load > to }); len(undecided) > 0 {
			if to = slices.Min(undecided); to-from <= width(tolerance, c.High) {
				from, to = slices.Max(undecided), c.High
			}
		}
		if to-from <= width(tolerance, c.High) {
			return nil
		}
		load := roundLoad((from + to) / 2)
		verdict, err := judge(load)
		if err != nil {
			return err
		}
		switch verdict {
		case switchsim.Stable:
			c.Low = load
		case switchsim.Unstable:
			c.High = load
		default:
			undecided = append(undecided, load)
		}
	}
}

// fullLoad returns the load at which some port's link is full, given the
// traffic at load 1.
func fullLoad(model *traffic.Model) float64 {
	busiest := 1.0
	for j := range model.Ports() {
		offered := 0.0
		for i := range model.Ports() {
			offered += model.Rate(i, j)
		}
		busiest = max(busiest, offered)
	}
	return roundLoad(1 / busiest)
}

func roundLoad(load float64) float64 { return math.Round(load*1e5) / 1e5 }
