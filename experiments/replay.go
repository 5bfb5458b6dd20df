package experiments

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/traceprogress"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic"
	"github.com/switchsim/switchsim/traffic/trace"
)

// Trace returns the scanned trace that a point replays, which says what it
// offers to each port. It is valid until the runner is closed.
func (r *Runner) Trace(ctx context.Context, p results.Point) (*trace.Trace, error) {
	if p.Trace == nil || p.Trace.Demand {
		return nil, usage.Errorf("the point has no trace")
	}
	return r.scan(ctx, p.Trace, p.Ports)
}

// prepareReplay returns a point's trace, and the point with what it says of
// that trace completed.
func (r *Runner) prepareReplay(ctx context.Context, p results.Point) (results.Point, *trace.Trace, error) {
	if p.Pattern != "" || p.Arrivals != "" {
		return p, nil, usage.Errorf("a point has either a trace, or a pattern and arrivals")
	}
	if err := p.CheckFlows(); err != nil && p.Trace.Flows {
		return p, nil, err
	}
	if p.Trace.DemandUnit+p.Trace.Labels != "" {
		return p, nil, usage.Errorf("a demand's unit and labels have no effect on a trace")
	}
	t, err := r.scan(ctx, p.Trace, p.Ports)
	if err != nil {
		return p, nil, err
	}
	if _, err := t.Slots(p.Trace.Timing(p.Load)); err != nil {
		return p, nil, err
	}
	if err := checkLineRate(p.Trace.LineRate); err != nil {
		return p, nil, err
	}
	info, setup := t.Info(), *p.Trace
	setup.Map, setup.MapSHA256, setup.CellBytes = info.Map, info.MapSHA256, info.CellBytes
	tidy, err := setup.Options(p.Ports).Normalised()
	if err != nil {
		return p, nil, err
	}
	setup.Hosts, setup.Columns, setup.TimeUnit = tidy.Hosts, tidy.Columns, tidy.TimeUnit
	setup.Files = slices.Clone(setup.Files)
	for i, f := range info.Files {
		setup.Files[i].SHA256 = f.SHA256
	}
	if p.Load == 0 && setup.LineRate == 0 && !info.OfCells {
		p.Load = trace.DefaultLoad
	}
	p.Trace = &setup
	p.Slots, p.Warmup, p.Precision, p.MaxSlots = 0, nil, 0, 0
	return p, t, nil
}

func checkLineRate(rate float64) error {
	if rate != 0 && !(rate >= 1 && rate <= math.MaxInt64) {
		return usage.Errorf("%g bits per second is no line rate", rate)
	}
	return nil
}

func (r *Runner) replay(ctx context.Context, record *results.Record, observer switchsim.Observer) error {
	p, t, err := r.prepareReplay(ctx, record.Point)
	if err != nil {
		return err
	}
	if err := unchanged(record.Trace, p.Trace); err != nil {
		return err
	}
	record.Point = p
	var waits switchsim.DelayCounter
	open := func() (traffic.Source, error) {
		waits = switchsim.DelayCounter{} // they are the same in every replay
		return t.Source(ctx, p.Trace.Timing(p.Load), waits.Add)
	}
	info := t.Info()
	if report := traceprogress.From(ctx); report != nil {
		if total := info.Cells * int64(max(p.Replications, 1)); p.Trace.Flows { // they arrive long before their work is done
			observer.Departures = countCells(report, total, observer.Departures)
		} else {
			observer.Arrivals = countCells(report, total, observer.Arrivals)
		}
	}
	if record.Result, err = switchsim.ReplayRepeatedly(ctx, p.Config, open, observer); err != nil {
		return err
	}
	if record.Packets, record.Replay, err = offerOf(t, p); err != nil {
		return err
	}
	record.Warnings = slices.Concat(info.Warnings, record.Warnings)
	record.Replay.LinkWait = waits.Delay()
	if p.Trace.LineRate != 0 {
		addSeconds(record)
	}
	return nil
}

// offerOf returns what a record says of its trace, whatever the switch does.
func offerOf(t *trace.Trace, p results.Point) (*results.Packets, *results.Replay, error) {
	info := t.Info()
	slots, err := t.Slots(p.Trace.Timing(p.Load))
	return &results.Packets{Read: info.Packets, Replayed: info.Replayed, Skipped: info.Skipped, SkippedBy: info.SkippedBy},
		&results.Replay{
			Synthetic: info.Synthetic, WireBytes: info.ReplayedBytes, PaddingBytes: info.PaddingBytes, CaptureHeaderBytes: info.CaptureHeaderBytes, Clock: info.Clock,
			Slots: slots, InputLoads: perSlot(info.InputCells, slots), OutputLoads: perSlot(info.OutputCells, slots), Matrix: info.Matrix,
		}, err
}

func unchanged(then, now *results.TraceSetup) error {
	for i, f := range then.Files {
		if f.SHA256 != "" && f.SHA256 != now.Files[i].SHA256 {
			return usage.Errorf("the trace %s has changed since the point was checked", f.Name)
		}
	}
	if then.MapSHA256 != "" && then.MapSHA256 != now.MapSHA256 {
		return usage.Errorf("the file of map %s has changed since the point was checked", now.Map)
	}
	return nil
}

// countCells measures progress in cells, since idle slots take no time.
func countCells[C queues.Pair | queues.Cell](report traceprogress.Func, total int64, next func(int64, []C) error) func(int64, []C) error {
	var done, reported int64
	return func(slot int64, cells []C) error {
		if done += int64(len(cells)); done-reported >= 1<<14 {
			reported = done
			report(done, total)
		}
		if next == nil {
			return nil
		}
		return next(slot, cells)
	}
}

func perSlot(cells []int64, slots int64) []float64 {
	loads := make([]float64, len(cells))
	for port, n := range cells {
		loads[port] = float64(n) / float64(slots)
	}
	return loads
}

func addSeconds(record *results.Record) {
	replay := record.Replay
	replay.SlotSeconds = float64(8*record.Trace.CellBytes) / math.Round(record.Trace.LineRate)
	convert := func(d *switchsim.Delay) *results.Seconds {
		if d == nil {
			return nil
		}
		of := func(slots int64) float64 { return float64(slots) * replay.SlotSeconds }
		return &results.Seconds{Mean: d.Mean * replay.SlotSeconds, P50: of(d.P50), P90: of(d.P90), P99: of(d.P99), P999: of(d.P999), Max: of(d.Max)}
	}
	replay.DelaySeconds, replay.PacketDelaySeconds, replay.LinkWaitSeconds = convert(record.Delay), convert(record.PacketDelay), convert(replay.LinkWait)
	if record.Flows != nil {
		replay.FCTSeconds = convert(record.Flows.FCT)
	}
	if record.IsDemand() { // it has no load
		return
	}
	switch busiest := max(slices.Max(replay.InputLoads), slices.Max(replay.OutputLoads)); {
	case record.Load != 0: // the line rate then only sets the unit
	case busiest > 1:
		record.Warnings = append(record.Warnings, "at this line rate a port is offered more than it can carry, so delays grow with the trace's length")
	case busiest < nearlyEmpty:
		record.Warnings = append(record.Warnings, fmt.Sprintf("at this line rate the busiest port has load %.2g, so the switch is nearly empty "+
			"and schedulers hardly differ; --load speeds the trace up", busiest))
	}
}

// nearlyEmpty is a load below which cells seldom meet.
const nearlyEmpty = 0.05
