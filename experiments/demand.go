package experiments

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/experiments/internal/demand"
	"github.com/switchsim/switchsim/internal/matrixfile"
	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/traceprogress"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic/trace"
)

// The values of results.TraceSetup.DemandUnit.
const (
	inCells = "cells"
	inBytes = "bytes"
)

// A cutDemand is a point's demand, in cells.
type cutDemand struct {
	cells    [][]int64
	padding  int64 // bytes
	warnings []string
}

// withDemandPorts gives a point without ports those of its demand.
func (r *Runner) withDemandPorts(p results.Point) (results.Point, error) {
	switch {
	case len(p.Trace.Files) != 1:
		return p, usage.Errorf("a demand is one matrix, and cannot be replayed together with a trace or another demand")
	case p.Ports != 0:
	case demand.IsBuiltIn(p.Trace.Files[0].Name):
		p.Ports = parameters.Default(traces).Ports
	default:
		m, err := r.readDemand(p)
		if err != nil {
			return p, err
		}
		p.Ports = m.Ports()
	}
	return p, nil
}

// readDemand reads each file once.
func (r *Runner) readDemand(p results.Point) (*demand.Matrix, error) {
	name, labels := p.Trace.Files[0].Name, matrixfile.Labels(p.Trace.Labels)
	if demand.IsBuiltIn(name) {
		return demand.Generate(name, p.Ports, p.Seed)
	}
	return r.demands.get([2]string{name, string(labels)}, func() (*demand.Matrix, error) {
		if name == "-" && r.Stdin != nil {
			return demand.Read("standard input", r.Stdin, labels)
		}
		path := name
		if !filepath.IsAbs(path) {
			path = filepath.Join(r.Dir, path)
		}
		file, err := textfile.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		return demand.Read(filepath.Base(path), file, labels) // a record is the same wherever its file lies
	})
}

// checkOnlyDemand refuses the settings that are for traces.
func checkOnlyDemand(p results.Point) error {
	if p.Pattern != "" || p.Arrivals != "" {
		return usage.Errorf("a point has either a demand, or a pattern and arrivals")
	}
	for _, row := range parameters.Rows {
		forTraces := row.Name == "load" || row.Of("trace info") && !slices.Contains([]string{"ports", "trace", "cell_bytes"}, row.Name)
		if forTraces && row.Text(p) != "" {
			return usage.Errorf("a demand is all there in slot 0, with its ports settled, so it takes no %s", strings.ReplaceAll(row.Flag, "-", " "))
		}
	}
	switch t := p.Trace; {
	case t.DemandUnit != "" && t.DemandUnit != inCells && t.DemandUnit != inBytes:
		return usage.Unknown("unit of a demand", t.DemandUnit, []string{inCells, inBytes})
	case t.CellBytes < 0 || t.CellBytes > math.MaxInt32:
		return usage.Errorf("a cell must have from 1 to %d bytes, not %d", math.MaxInt32, t.CellBytes)
	}
	return checkLineRate(p.Trace.LineRate)
}

// prepareDemand is prepareReplay for a demand.
func (r *Runner) prepareDemand(p results.Point) (results.Point, cutDemand, error) {
	if err := checkOnlyDemand(p); err != nil {
		return p, cutDemand{}, err
	}
	m, err := r.readDemand(p)
	if err != nil {
		return p, cutDemand{}, err
	}
	setup := *p.Trace
	setup.Files = []results.File{{Name: setup.Files[0].Name, SHA256: m.SHA256}}
	setup.DemandUnit, setup.CellBytes = cmp.Or(setup.DemandUnit, inCells), cmp.Or(setup.CellBytes, parameters.Default(traces).Trace.CellBytes)
	p.Trace = &setup
	p.Slots, p.Warmup, p.Precision, p.MaxSlots = 0, nil, 0, 0
	if m.Ports() > p.Ports {
		return p, cutDemand{}, usage.Errorf("%s has a demand for %d ports, and the switch has %d", p.Traffic(), m.Ports(), p.Ports)
	}
	size := 1
	if setup.DemandUnit == inBytes {
		size = setup.CellBytes
	}
	cells, padding, err := m.Cells(p.Ports, size)
	if err == nil {
		err = p.CheckDemand(cells)
	}
	if err != nil {
		return p, cutDemand{}, fmt.Errorf("%s: %w", p.Traffic(), err)
	}
	d := cutDemand{cells: cells, warnings: slices.Clone(m.Warnings)}
	if setup.DemandUnit == inBytes {
		d.padding = int64(padding)
	} else if padding > 0 {
		d.warnings = append(d.warnings, "the demand has fractions of cells, which were rounded up")
	}
	return p, d, nil
}

func (r *Runner) replayDemand(ctx context.Context, record *results.Record, observer switchsim.Observer) error {
	p, err := r.withDemandPorts(record.Point)
	if err != nil {
		return err
	}
	p, d, err := r.prepareDemand(p)
	if err != nil {
		return err
	}
	if err := unchanged(record.Trace, p.Trace); err != nil {
		return err
	}
	record.Point = p
	queues, total := d.queues()
	if report := traceprogress.From(ctx); report != nil {
		observer.Departures = countCells(report, total*int64(max(p.Replications, 1)), observer.Departures)
	}
	if record.Result, err = switchsim.ReplayDemand(ctx, p.Config, d.cells, observer); err != nil {
		return err
	}
	record.Warnings = append(d.warnings, record.Warnings...)
	record.Replay = &results.Replay{WireBytes: total*int64(p.Trace.CellBytes) - d.padding, PaddingBytes: d.padding, Slots: 1, Matrix: queues}
	if p.Trace.LineRate != 0 {
		addSeconds(record)
	}
	return nil
}

// queues lists the entries above 0.
func (d cutDemand) queues() (queues []trace.Queue, total int64) {
	for i, row := range d.cells {
		for j, cells := range row {
			if total += cells; cells > 0 {
				queues = append(queues, trace.Queue{Input: i, Output: j, Cells: cells})
			}
		}
	}
	return queues, total
}
