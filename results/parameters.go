package results

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/internal/matrixfile"
	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/wording"
)

type parameter = param.Parameter[Point]

// The commands that have a parameter.
var (
	ofSwitch  = []string{"run", "replay", "capacity"}
	ofPattern = []string{"run", "capacity"}
	ofTrace   = []string{"replay", "trace info"}
	ofBoth    = []string{"run", "replay"}
	ofRun     = []string{"run"}
	ofReplay  = []string{"replay"}
)

var parameters = param.Table[Point]{
	Rows: parameterRows,
	Command: func(p Point) string {
		if p.Trace != nil {
			return "replay"
		}
		return "run"
	},
	Blank: func(command string) Point {
		if slices.Contains(ofTrace, command) {
			return Point{Trace: new(TraceSetup)}
		}
		return Point{}
	},
}

func init() { param.Declare(parameters) }

// parameterRows has a row for all that a user can set in a point. Flags, study
// keys, the grid, CSV columns, tables, repeating commands and the report's
// titles and axes are all made from it. A new field of a point must be
// omitempty, and zero for its default, so that stored points keep their keys.
var parameterRows = []parameter{
	{
		Name: "ports", Flag: "ports", Key: "ports", Varies: true, Commands: append([]string{"trace info"}, ofSwitch...),
		Help: "inputs and outputs of the switch, 1 to 1024", Default: "32",
		Field: param.At(param.Count[int](), func(p *Point) *int { return &p.Ports }),
		Title: "Switch", Words: func(p Point) string { return wording.Count(p.Ports, "port") }, Always: true,
		Noun: "ports", Axis: "Ports",
	},
	{
		Name: "pattern", Flag: "pattern", Key: "patterns", Varies: true, Commands: ofPattern,
		Help: "who sends to whom, as name or name:key=value,...", Default: "uniform",
		Field: param.At(param.Component(func() []spec.Component { return spec.Patterns }), func(p *Point) *string { return &p.Pattern }),
	},
	{
		Name: "arrivals", Flag: "arrivals", Key: "arrivals", Varies: true, Commands: ofPattern,
		Help: "when cells arrive, as name or name:key=value,...", Default: "bernoulli",
		Field: param.At(param.Component(func() []spec.Component { return spec.Arrivals }), func(p *Point) *string { return &p.Arrivals }),
		Title: "Arrivals", Words: func(p Point) string { return p.Arrivals },
	},
	{
		Name: "trace", Key: "traces", Varies: true, Commands: ofTrace,
		Field: param.Field[Point]{Type: param.Files, Set: addFile, Text: fileNames},
	},
	{
		Name: "demand", Flag: "demand", Key: "demands", Varies: true, Commands: ofReplay,
		Help:  "in place of a trace, clear the matrix in this `file`, all there in slot 0; or builtin:dense or builtin:sparse",
		Field: param.Field[Point]{Type: param.Word, Set: setDemand, Text: demandName},
	},
	{
		Name: "demand_unit", Flag: "demand-unit", Key: "demand_unit", Commands: ofReplay,
		Help:  "the `unit` of a demand's entries: cells or bytes (default cells, or bytes if --cell-bytes is given)",
		Field: param.At(param.Text, func(p *Point) *string { return &p.Trace.DemandUnit }),
		Title: "Demand", Words: func(p Point) string { return wording.When(p.Trace.Demand, "demand in %s", p.Trace.DemandUnit) }, Quiet: true,
	},
	{
		Name: "labels", Flag: "labels", Key: "demand_labels", Commands: ofReplay,
		Help: "the `edges` of a demand's table that hold labels: auto, none, rows, columns or both", Default: "auto", Implied: true,
		Field: param.At(param.Among(matrixfile.LabelNames...), func(p *Point) *string { return &p.Trace.Labels }),
	},
	{
		Name: "map", Flag: "map", Key: "maps", Varies: true, Commands: ofTrace,
		Help: "how packets get their ports: hash, flow, balance, subnets:file=PATH or per-file", Default: "hash", Implied: true,
		Field: param.At(param.Component(func() []spec.Component { return spec.Maps }), func(p *Point) *string { return &p.Trace.Map }),
		Title: "Port map", Words: func(p Point) string { return wording.When(!p.Trace.Demand, "map %s", p.Trace.Map) }, Quiet: true,
	},
	{
		Name: "cell_bytes", Flag: "cell-bytes", Key: "cell_bytes", Varies: true, Commands: append([]string{"trace info"}, ofSwitch...),
		Help: "bytes in a cell, for cutting up packets and flows", Default: "64",
		Field: param.At(param.Positive(param.Count[int]()), cellBytes),
		Title: "Cells", Words: func(p Point) string { return wording.When(*cellBytes(&p) != 0, "%d-byte cells", *cellBytes(&p)) }, Quiet: true,
	},
	{
		Name: "speedup", Flag: "speedup", Key: "speedups", Varies: true, Commands: ofSwitch,
		Help: "matchings per slot, fractions too; above 1 the outputs have queues", Default: "1", Unset: "1",
		Field: param.At(param.Positive(param.Number), func(p *Point) *float64 { return &p.Speedup }),
		Title: "Speedup", Words: func(p Point) string { return "speedup " + wording.Exact(max(p.Speedup, 1)) },
		Noun: "speedup", Axis: "Speedup (matchings per slot)",
	},
	{
		Name: "buffer", Flag: "buffer", Key: "buffers", Varies: true, Commands: ofBoth,
		Help: "cells that one queue can hold (default no limit)", Unset: "0",
		Field: param.At(param.Count[int](), func(p *Point) *int { return &p.Buffer }),
		Title: "Buffers", Words: func(p Point) string { return limit(p.Buffer, "queue") },
		Noun: "buffer size", Axis: "Buffer (cells per queue)",
	},
	{
		Name: "input_buffer", Flag: "input-buffer", Key: "input_buffers", Varies: true, Commands: ofBoth,
		Help: "cells that the queues of an input can hold together (default no limit)", Unset: "0",
		Field: param.At(param.Count[int](), func(p *Point) *int { return &p.InputBuffer }),
		Title: "Input buffers", Words: func(p Point) string { return limit(p.InputBuffer, "input") },
		Noun: "input buffer size", Axis: "Buffer (cells per input)",
	},
	{
		Name: "latency", Flag: "latency", Key: "latencies", Varies: true, Commands: ofSwitch,
		Help: "slots from computing a matching to moving its cells", Unset: "0",
		Field: param.At(param.Count[int64](), func(p *Point) *int64 { return &p.Latency }),
		Title: "Latency", Words: func(p Point) string { return wording.When(p.Latency > 0, "latency %d", p.Latency) }, Off: "latency 0",
		Noun: "latency", Axis: "Latency (slots)",
	},
	{
		Name: "stale", Flag: "stale", Key: "stale", Varies: true, Commands: ofSwitch,
		Help: "under --latency, let the scheduler see the cells that it has already granted, and so waste grants", Unset: "false",
		Field: param.At(param.Bool, func(p *Point) *bool { return &p.Stale }),
		Title: "Grants", Words: func(p Point) string { return wording.When(p.Stale, "stale queues") }, Off: "grants taken off",
	},
	{
		Name: "flow_order", Flag: "flow-order", Key: "flow_orders", Varies: true, Commands: ofSwitch,
		Help: "the `order` of the flows in a queue: shortest (remaining) or fifo", Default: "shortest", Implied: true,
		Field: param.At(param.Among("shortest", "fifo"), func(p *Point) *string { return &p.FlowOrder }),
		Title: "Flow order", Words: func(p Point) string { return wording.When(p.FlowOrder != "", "flows in %s order", p.FlowOrder) }, Off: "shortest flow first",
	},
	{
		Name: "reconfiguration", Flag: "reconfiguration", Key: "reconfigurations", Varies: true, Commands: ofSwitch,
		Help: "`slots` for which a change of matching leaves ports dark, as in a circuit switch; with a line rate also a time, such as 20us", Unset: "0",
		Field: reconfigurationField,
		Title: "Reconfiguration", Words: func(p Point) string {
			return wording.When(p.Reconfiguration > 0, "reconfiguration %d", p.Reconfiguration)
		}, Off: "reconfiguration 0",
		Noun: "reconfiguration delay", Axis: "Reconfiguration delay (slots)",
	},
	{
		Name: "dark", Flag: "dark", Key: "dark", Varies: true, Commands: ofSwitch,
		Help: "the `ports` that a change leaves dark: all, or those whose partner has changed", Default: "all", Implied: true,
		Field: param.At(param.Among("all", "changed"), func(p *Point) *string { return &p.Dark }),
		Title: "Dark ports", Words: func(p Point) string { return wording.When(p.Dark != "", "%s ports dark", p.Dark) }, Off: "all ports dark",
	},
	{
		Name: "hold", Flag: "hold", Key: "holds", Varies: true, Commands: ofSwitch,
		Help: "when the matching may change: frame:slots=T, adaptive:gamma=,delta=,cap= or none", Default: "none", Implied: true,
		Field: param.At(param.Component(func() []spec.Component { return spec.Holds }), func(p *Point) *string { return &p.Hold }),
		Title: "Hold", Words: func(p Point) string { return wording.When(p.Hold != "", "hold %s", p.Hold) }, Off: "no hold",
	},
	{
		Name: "load", Flag: "load", Key: "loads", Varies: true, Commands: ofBoth,
		Help:    "cells offered per slot to each input, or to a trace's busiest port; without it a matrix keeps its own rates, and a trace of cells its slots",
		Default: "0.9", Implied: true,
		Field: param.At(param.Positive(param.Number), func(p *Point) *float64 { return &p.Load }),
		Title: "Loads", Words: func(p Point) string { return wording.When(p.Load != 0, "load %s", wording.Exact(p.Load)) },
		Always: true, Noun: "load", Axis: "Load (cells per input per slot)",
	},
	{
		Name: "line_rate", Flag: "line-rate", Key: "line_rates", Varies: true, Commands: ofReplay,
		Help:  "the ports' `rate` in bits per second, such as 10G: delays are given in seconds, and without --load the trace keeps real time",
		Field: param.At(param.Rate, func(p *Point) *float64 { return &p.Trace.LineRate }),
		Title: "Line rate", Words: func(p Point) string {
			return wording.When(p.Trace.LineRate > 0, "%s Gbit/s", wording.Exact(p.Trace.LineRate/1e9))
		},
	},
	{
		Name: "max_gap_seconds", Flag: "max-gap", Key: "max_gap", Commands: ofTrace,
		Help:  "shorten longer idle times to this `span`, such as 10ms",
		Field: param.At(param.Positive(param.Duration), func(p *Point) *float64 { return &p.Trace.MaxGapSeconds }),
		Title: "Gaps", Words: func(p Point) string {
			return wording.When(p.Trace.MaxGapSeconds > 0, "gaps up to %s s", wording.Exact(p.Trace.MaxGapSeconds))
		},
	},
	{
		Name: "hosts", Flag: "hosts", Key: "hosts", Commands: ofTrace,
		Help: "a tunnelled packet's hosts: outer for the tunnel's ends, or inner", Default: "outer", Implied: true, Unset: "outer",
		Field: param.At(param.Among("outer", "inner"), func(p *Point) *string { return &p.Trace.Hosts }),
		Title: "Hosts", Words: func(p Point) string { return wording.When(p.Trace.Hosts != "", "%s hosts", p.Trace.Hosts) },
	},
	{
		Name: "columns", Flag: "columns", Key: "columns", Commands: ofTrace,
		Help:  "a text trace's `columns`, by position or name, such as time=1,bytes=2,src=3,dst=4; gap= in place of time= reads gaps between packets",
		Field: param.At(param.Text, func(p *Point) *string { return &p.Trace.Columns }),
		Title: "Columns", Words: func(p Point) string { return wording.When(p.Trace.Columns != "", "columns %s", p.Trace.Columns) }, Quiet: true,
	},
	{
		Name: "time_unit", Flag: "time-unit", Key: "time_unit", Commands: ofTrace,
		Help: "`unit` of a text trace's times: s, ms, us or ns", Default: "s", Implied: true,
		Field: param.At(timeUnits(), func(p *Point) *string { return &p.Trace.TimeUnit }),
		Title: "Time unit", Words: func(p Point) string { return wording.When(p.Trace.TimeUnit != "", "times in %s", p.Trace.TimeUnit) }, Quiet: true,
	},
	{
		Name: "flows", Flag: "flows", Key: "flows", Commands: ofTrace,
		Help:  "read each row as a flow that joins its queue whole: slot,input,output,cells or time,src,dst,bytes",
		Field: param.At(param.Bool, func(p *Point) *bool { return &p.Trace.Flows }),
		Title: "Rows", Words: func(p Point) string { return wording.When(p.Trace.Flows, "as flows") }, Quiet: true,
	},
	{
		Name: "slots", Flag: "slots", Key: "slots", Commands: ofPattern,
		Help: "measured slots; unless it is given, flows get as many more as their sizes need", Default: "100000", Implied: true,
		Field: param.At(param.Positive(param.Count[int64]()), func(p *Point) *int64 { return &p.Slots }),
		Title: "Measured", Words: runLength, Quiet: true,
	},
	{
		Name: "warmup", Flag: "warmup", Key: "warmup", Commands: ofRun,
		Help: "`slots` to run before measuring, or auto", Default: "auto",
		Field: param.At(param.WholeOrAuto, func(p *Point) **int64 { return &p.Warmup }),
	},
	{
		Name: "replications", Flag: "replications", Key: "replications", Commands: ofBoth,
		Help: "independent runs to take the interval from, in place of batches of one; those of a replay differ in the scheduler's seed", Default: "1", Unset: "1", UnsetIn: "run",
		Field: param.At(param.Positive(param.Count[int]()), func(p *Point) *int { return &p.Replications }),
		Title: "Replays", Words: func(p Point) string {
			return wording.When(p.Trace != nil && p.Replications > 1, "%d seeds", p.Replications)
		}, Quiet: true,
	},
	{
		Name: "precision", Flag: "precision", Key: "precision", Commands: ofRun,
		Help:  "run on until the 95% interval is within this share of the mean delay (with flows, completion time), such as 0.02",
		Field: param.At(param.Number, func(p *Point) *float64 { return &p.Precision }),
	},
	{
		Name: "max_slots", Flag: "max-slots", Key: "max_slots", Commands: ofRun,
		Help:  "the most slots that --precision may measure (default 64 times --slots)",
		Field: param.At(param.Count[int64](), func(p *Point) *int64 { return &p.MaxSlots }),
	},
	{
		Name: "seed", Flag: "seed", Key: "seed", Commands: ofSwitch,
		Help: "seed of the traffic and the schedulers", Default: "1",
		Field: param.At(param.Uint64, func(p *Point) *uint64 { return &p.Seed }),
		Title: "Seed", Words: func(p Point) string { return fmt.Sprint("seed ", p.Seed) }, Quiet: true,
	},
	{
		Name: "audit", Flag: "audit", Key: "audit", Commands: ofBoth, Extra: true,
		Help:  "compare every matching with the exact maximum weight",
		Field: param.At(param.Bool, func(p *Point) *bool { return &p.Audit }),
	},
	{
		Name: "per_queue", Flag: "per-queue", Key: "per_queue", Commands: ofBoth, Extra: true,
		Help:  "add each queue's figures to --format json and --report",
		Field: param.At(param.Bool, func(p *Point) *bool { return &p.PerQueue }),
	},
	{
		Name: "series", Flag: "series", Key: "series", Commands: ofBoth, Extra: true,
		Help:  "add the backlog over time to --format json and --report",
		Field: param.At(param.Bool, func(p *Point) *bool { return &p.Series }),
	},
	{
		Name: "with_occupancy", Flag: "occupancy", Key: "occupancy", Commands: ofBoth, Extra: true,
		Help:  "add the distribution of the cells held per queue, per input and per output",
		Field: param.At(param.Bool, func(p *Point) *bool { return &p.WithOccupancy }),
	},
	{
		Name: "scheduler", Flag: "scheduler", Key: "schedulers", Varies: true, Commands: ofSwitch,
		Help: "scheduler, as name or name:key=value,...; repeat it, or write mwm,islip, to compare several", Default: "minsum",
		Field: param.At(param.Component(spec.Fabrics), func(p *Point) *string { return &p.Scheduler }),
	},
}

func cellBytes(p *Point) *int {
	if p.Trace != nil {
		return &p.Trace.CellBytes
	}
	return &p.CellBytes
}

// addFile sets the files of a trace, one at a time.
func addFile(p *Point, name string) error {
	p.Trace.Files = append(p.Trace.Files, File{Name: name})
	return nil
}

func fileNames(p Point) string {
	return wording.When(!p.IsDemand(), "%s", p.Trace.join(func(f File) string { return f.Name }))
}

func limit(cells int, per string) string {
	if cells <= 0 {
		return "no " + per + " limit"
	}
	return wording.Count(cells, "cell") + " per " + per
}

func runLength(p Point) string {
	text := wording.Count(p.Slots, "slot")
	if p.Replications > 1 {
		text = fmt.Sprintf("%d × %s", p.Replications, text)
	}
	if p.Precision > 0 {
		text += " or more to precision " + wording.Exact(p.Precision)
		if p.MaxSlots > 0 {
			text += " within " + wording.Count(p.MaxSlots, "slot")
		}
	}
	if p.Warmup != nil {
		text += " after a warm-up of " + wording.Grouped(*p.Warmup)
	}
	return text
}

// timeUnits keeps s in a point, since without it a column's name may give another unit.
func timeUnits() param.Syntax[string] {
	syntax := param.Among("s", "ms", "us", "ns")
	parse := syntax.Parse
	syntax.Parse = func(text string) (string, error) {
		unit, err := parse(text)
		return cmp.Or(unit, "s"), err
	}
	return syntax
}
