package cli

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/traceprogress"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

type parameter = param.Parameter[results.Point]

var parameters = param.Of[results.Point]()

// eitherTraffic stands for run or, given files, replay.
const eitherTraffic = ""

// pointFlags are the flags that the table of parameters gives a command.
type pointFlags struct {
	cmd        *cobra.Command
	command    string // as the table names it
	rows       []parameter
	schedulers []string
}

// addTo adds a command's flags, or with wanted only some of them.
func (f *pointFlags) addTo(cmd *cobra.Command, command string, wanted func(parameter) bool) {
	f.cmd, f.command = cmd, command
	flags := cmd.Flags()
	flags.SortFlags = false
	for _, p := range param.InOrder(parameters.Rows, parameter.ID, "scheduler", "ports", "pattern", "arrivals", "load") {
		if p.Flag == "" || command != eitherTraffic && !p.Of(command) || wanted != nil && !wanted(p) {
			continue
		}
		f.rows = append(f.rows, p)
		number, _ := strconv.ParseFloat(p.Default, 64) // 0 if there is none
		switch {
		case p.Name == "scheduler":
			flags.StringArrayVar(&f.schedulers, p.Flag, []string{p.Default}, p.Help)
		case p.Type == param.Whole:
			flags.Int64(p.Flag, int64(number), p.Help)
		case p.Type == param.Seed:
			flags.Uint64(p.Flag, uint64(number), p.Help)
		case p.Type == param.Real:
			flags.Float64(p.Flag, number, p.Help)
		case p.Type == param.Switch:
			flags.Bool(p.Flag, false, p.Help)
		default:
			flags.String(p.Flag, p.Default, p.Help)
		}
		if p.Choices != nil {
			complete(cmd, p.Flag, p.Choices())
		}
	}
}

// point returns the point that the flags describe, bar its scheduler.
func (f *pointFlags) point(files ...string) (results.Point, error) {
	command, traffic := f.command, "synthetic traffic"
	if len(files) > 0 {
		command, traffic = cmp.Or(command, "replay"), "a trace"
	}
	command = cmp.Or(command, "run")
	point := parameters.Default(command)
	for _, name := range files {
		point.Trace.Files = append(point.Trace.Files, results.File{Name: name})
	}
	for _, p := range f.rows {
		flag := f.cmd.Flags().Lookup(p.Flag)
		if !flag.Changed || p.Name == "scheduler" || flag.Value.String()+p.Default == "" {
			continue
		}
		if !p.Of(command) {
			return point, usage.Errorf("--%s does not apply to %s", p.Flag, traffic)
		}
		if err := p.Set(&point, flag.Value.String()); err != nil {
			return point, fmt.Errorf("--%s: %w", p.Flag, err)
		}
	}
	if !parameters.Named("load").Of(command) && point.Trace == nil {
		point.Load = 1 // the command chooses its own, so a matrix need not have usable rates
	}
	if point.IsDemand() && point.Trace.DemandUnit == "" && f.cmd.Flags().Changed("cell-bytes") {
		point.Trace.DemandUnit = "bytes"
	}
	if (spec.FileOf(point.Pattern) != "" || point.IsDemand()) && !f.cmd.Flags().Changed("ports") {
		point.Ports = 0 // the file's
	}
	return point, nil
}

// points returns a checked point for each scheduler. It shows the progress of
// the first pass through a trace, which the runner keeps.
func (a *app) points(runner *experiments.Runner, f *pointFlags, files ...string) (points []results.Point, err error) {
	point, err := f.point(files...)
	if err != nil {
		return nil, err
	}
	settings, err := f.alongRanges(point)
	if err != nil {
		return nil, err
	}
	for _, p := range settings {
		for _, p.Scheduler = range splitSchedulers(f.schedulers) {
			if _, err := spec.ParseFabric(p.Scheduler); err != nil { // before a long trace is read
				return nil, err
			}
			points = append(points, p)
		}
	}
	ctx := f.cmd.Context()
	if point.Trace != nil {
		follow, stop := a.followTrace("reading")
		defer stop()
		ctx = traceprogress.With(ctx, follow)
	}
	for k := range points {
		if points[k], err = runner.Prepare(ctx, points[k]); err != nil {
			return nil, err
		}
	}
	return points, nil
}

// splitSchedulers reads the values of --scheduler, each of which may be a list.
func splitSchedulers(lists []string) (specs []string) {
	for _, list := range lists {
		specs = append(specs, spec.SplitList(list, spec.Fabrics())...)
	}
	return specs
}

// noArgs refuses the arguments of a command that takes only flags.
func noArgs(cmd *cobra.Command, args []string) error {
	if len(args) > 0 {
		return usage.Errorf("%s takes only flags, and %q is not one", cmd.Name(), args[0])
	}
	return nil
}
