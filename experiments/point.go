package experiments

import (
	"context"
	"io"
	"strconv"
	"time"

	"github.com/switchsim/switchsim/experiments/internal/demand"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic"
)

// A Runner turns points into records. It is safe for concurrent use. Close it
// when done.
type Runner struct {
	Dir   string    // what relative file names start from; "" is the working directory
	Stdin io.Reader // the trace named "-"

	traces  traceCache
	demands shared[[2]string, *demand.Matrix] // by name and labels
}

// Prepare checks a point, and returns it as a record holds it: with one
// spelling for each component, and the digest of each file. An empty pattern
// is uniform, and empty arrivals are bernoulli. Without ports or a load, a
// pattern's file settles them; a load is otherwise 0.9. Without slots, a run has
// 100,000, or as many as its flows need.
func (r *Runner) Prepare(ctx context.Context, p results.Point) (results.Point, error) {
	p, err := r.withDefaults(p)
	if err != nil {
		return p, err
	}
	if p, err = normalise(p); err != nil {
		return p, err
	}
	if p.IsDemand() {
		p, _, err = r.prepareDemand(p)
		return p, err
	}
	if p.Trace != nil {
		p, _, err = r.prepareReplay(ctx, p)
		return p, err
	}
	p, _, err = r.model(p)
	return p, err
}

// withDefaults fills in what depends on whether the pattern has a file.
func (r *Runner) withDefaults(p results.Point) (results.Point, error) {
	switch load := parameters.Named("load"); {
	case p.IsDemand():
		return r.withDemandPorts(p)
	case p.Trace != nil:
	case spec.FileOf(p.Pattern) == "" && p.Load == 0:
		err := load.Set(&p, load.Default)
		return p, err
	case spec.FileOf(p.Pattern) != "" && p.Ports == 0:
		model, err := traffic.Open(traffic.Setup{Pattern: p.Pattern, Load: 1, Dir: r.Dir})
		if err != nil {
			return p, err
		}
		p.Ports = model.Ports()
	}
	return p, nil
}

// Run simulates a point. If that fails, the record holds the point and the
// text of the error.
func (r *Runner) Run(ctx context.Context, p results.Point, observer switchsim.Observer) (results.Record, error) {
	record := results.Record{Format: results.Format, Version: version.String(), Model: switchsim.ModelVersion, Point: p}
	start := time.Now()
	err := r.fill(ctx, &record, observer)
	record.Timing = results.Timing{Seconds: time.Since(start).Seconds(), Kernels: simd.Name()}
	if err != nil {
		record.Error = err.Error()
	}
	return record, err
}

func (r *Runner) fill(ctx context.Context, record *results.Record, observer switchsim.Observer) (err error) {
	if record.Point, err = normalise(record.Point); err != nil {
		return err
	}
	record.BuiltIn = spec.IsReplaceable(record.Scheduler)
	if program := spec.PluginOf(record.Scheduler); program != nil {
		record.Plugin = program.Command
	}
	if record.IsDemand() {
		return r.replayDemand(ctx, record, observer)
	}
	if record.Trace != nil {
		return r.replay(ctx, record, observer)
	}
	p, model, err := r.model(record.Point)
	if err != nil {
		return err
	}
	if record.PatternSHA256 != "" && record.PatternSHA256 != p.PatternSHA256 {
		return usage.Errorf("the file of pattern %s has changed since the point was checked", p.Pattern)
	}
	if record.ArrivalsSHA256 != "" && record.ArrivalsSHA256 != p.ArrivalsSHA256 {
		return usage.Errorf("the file of arrivals %s has changed since the point was checked", p.Arrivals)
	}
	record.Point, record.FlowSizes = p, model.FlowSizes()
	record.Result, err = switchsim.Run(ctx, p.Config, model, observer)
	record.Warnings = append(model.Warnings(), record.Warnings...)
	return err
}

// Close removes the runner's temporary files.
func (r *Runner) Close() error { return r.traces.close() }

// model returns a point's synthetic traffic, and the point with what it says
// of that traffic completed.
func (r *Runner) model(p results.Point) (results.Point, *traffic.Model, error) {
	model, err := traffic.Open(traffic.Setup{Pattern: p.Pattern, Arrivals: p.Arrivals, Ports: p.Ports, Load: p.Load, Dir: r.Dir, CellBytes: p.CellBytes})
	if err != nil {
		return p, nil, err
	}
	p.Pattern, p.PatternSHA256, p.Arrivals, p.Load = model.Pattern(), model.PatternSHA256(), model.Arrivals(), model.Load()
	p.ArrivalsSHA256, p.CellBytes = "", 0
	if sizes := model.FlowSizes(); sizes != nil {
		p.ArrivalsSHA256, p.CellBytes = sizes.SHA256, sizes.CellBytes
		if err := p.CheckFlows(); err != nil {
			return p, nil, err
		}
	}
	if p.Slots == 0 {
		if p.Slots = defaultSlots(model); p.MaxSlots != 0 {
			_, err = p.Normalised()
		}
	}
	return p, model, err
}

// defaultSlots is the usual length of a run, or for flows what they need, to two
// digits. That stops at some minutes' work, and the run then warns that it is short.
func defaultSlots(model *traffic.Model) int64 {
	const mostCells, mostSlots = 4e9, 1e12
	slots := int64(min(model.FlowSlots(), mostCells/(model.Load()*float64(model.Ports())), mostSlots))
	unit := int64(1)
	for slots/unit >= 100 {
		unit *= 10
	}
	usual, _ := strconv.ParseInt(parameters.Named("slots").Default, 10, 64) // it is a number
	return max(usual, (slots+unit/2)/unit*unit)
}
