package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/shell"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/traceprogress"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// simulationFlags are those of run and replay.
type simulationFlags struct {
	pointFlags
	format      format
	baseline    string
	departures  string
	arrivals    string // the file of --write-arrivals
	completions string
	report      string
	look        look
}

func (f *simulationFlags) addTo(cmd *cobra.Command) {
	f.pointFlags.addTo(cmd, cmd.Name(), nil)
	f.format.addTo(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.baseline, "baseline", "", "the scheduler that the others' delays are compared with (default the first)")
	flags.StringVar(&f.departures, "departures", "", "write each delivered cell to this CSV `file`, or - for standard output; several schedulers get a file each")
	flags.StringVar(&f.arrivals, "write-arrivals", "", "write each arriving cell or flow to this CSV `file`, which replay reads, or - for standard output")
	flags.StringVar(&f.completions, "completions", "", "write each finished flow to this CSV `file`, or - for standard output; several schedulers get a file each")
	flags.StringVar(&f.report, "report", "", "also write the results and a report with figures to this `folder`")
	f.look.addTo(cmd)
	complete(cmd, "baseline", spec.Names(spec.Fabrics()))
}

// simulate runs the traffic under each scheduler, and logs the warnings.
// A scheduler that fails does not stop the others, so there may be records
// as well as an error.
func (a *app) simulate(f *simulationFlags, files ...string) ([]results.Record, error) {
	ctx, runner := f.cmd.Context(), &experiments.Runner{Stdin: a.stdin}
	defer runner.Close()
	points, err := a.points(runner, &f.pointFlags, files...)
	if err != nil {
		return nil, err
	}
	baseline, err := f.chooseBaseline(points)
	if err != nil {
		return nil, err
	}
	if err := a.checkCellFiles(f, points); err != nil {
		return nil, err
	}
	folder := a.folder(f.report, f.look)
	if f.report != "" {
		if err := folder.Create(); err != nil {
			return nil, fmt.Errorf("--report: %w", err)
		}
	}
	cells := a.stdout
	if f.departures == "-" || f.arrivals == "-" || f.completions == "-" {
		a.stdout = a.stderr // for the results, so that a pipe gets the cells alone
	}
	a.warnOfUnshown(f)
	if p := points[0]; !f.cmd.Flags().Changed("slots") && p.Slots*int64(p.Ports) > 1e9 {
		a.log.Info().Msgf("these flows need %s, which takes minutes; larger cells, such as --cell-bytes 1460, need fewer", wording.Count(p.Slots, "slot"))
	}
	if p := points[0]; p.Trace != nil && p.Load > 1 {
		a.log.Warn().Msgf("load %g is more than the busiest port can carry; a full port has load 1", p.Load)
	}
	var records []results.Record
	var failures []error
	for k, p := range points {
		record, err := a.simulateOne(ctx, runner, p, f.cellFiles(points, k), cells)
		if err != nil {
			failures = append(failures, err)
		}
		if stopsAll(ctx, err) {
			break
		}
		records = append(records, record)
	}
	results.Compare(records, baseline)
	a.logWarnings(records, f.ranged)
	if len(records) == len(points) && f.report != "" {
		command := shell.Command(append([]string{version.Program()}, a.args...)...)
		if err = folder.Write(results.Set{Commands: []string{command}, Baseline: baseline, Records: records}); err == nil {
			a.logReport(folder)
		}
		failures = append(failures, err)
	}
	return records, errors.Join(failures...)
}

// stopsAll reports whether a scheduler's run ended in a way that the next one's would too.
func stopsAll(ctx context.Context, err error) bool { return ctx.Err() != nil || usage.Is(err) }

// warnOfUnshown says so before the run if figures that were asked for would go nowhere.
func (a *app) warnOfUnshown(f *simulationFlags) {
	if f.report == "" && f.look.given() {
		a.log.Warn().Msg("--label, --no-titles and --png are for the figures; add --report FOLDER to draw them")
	}
	if f.format == formatJSON || f.report != "" {
		return
	}
	for _, flag := range []string{"per-queue", "series"} {
		if asked, _ := f.cmd.Flags().GetBool(flag); asked {
			a.log.Warn().Msgf("--format %s does not show the figures of --%s; add --format json, or --report FOLDER to draw them", f.format, flag)
		}
	}
}

func (a *app) simulateOne(ctx context.Context, runner *experiments.Runner, p results.Point, files cellFiles, stdout io.Writer) (results.Record, error) {
	observer, closeFiles, err := files.open(stdout)
	if err != nil {
		return results.Record{}, err
	}
	var stop func()
	if p.Trace != nil {
		var follow traceprogress.Func
		follow, stop = a.followTrace(p.Scheduler)
		ctx = traceprogress.With(ctx, follow)
	} else {
		bar := a.startProgress(p.Scheduler, expectedSlots(p.Config))
		observer.Progress, stop = bar.set, bar.stop
	}
	defer stop()
	record, err := runner.Run(ctx, p, observer)
	if closeErr := closeFiles(); err == nil {
		err = closeErr
	}
	return record, err
}

// expectedSlots is the length of a run, or 0 if there is no telling.
func expectedSlots(c switchsim.Config) int64 {
	if c.Precision > 0 {
		return 0
	}
	warmup := c.Slots / 16
	if c.Warmup != nil {
		warmup = *c.Warmup
	}
	return (warmup + c.Slots) * int64(max(1, c.Replications))
}

func (f *simulationFlags) chooseBaseline(points []results.Point) (string, error) {
	var names []string
	for _, p := range points {
		names = append(names, p.Scheduler)
	}
	if f.baseline == "" {
		return names[0], nil
	}
	c, err := switchsim.Config{Scheduler: f.baseline, Ports: 1}.Normalised()
	if err == nil && !slices.Contains(names, c.Scheduler) {
		err = usage.Errorf("the baseline %s is not one of the schedulers; add --scheduler %s", c.Scheduler, c.Scheduler)
	}
	return c.Scheduler, err
}

// logWarnings logs each warning with the name of its point, or once if all have it.
func (a *app) logWarnings(records []results.Record, name func(results.Point) string) {
	for k, r := range records {
		for _, warning := range r.Warnings {
			lacks := func(other results.Record) bool { return !slices.Contains(other.Warnings, warning) }
			if slices.ContainsFunc(records, lacks) {
				a.log.Warn().Msg(name(r.Point) + ": " + warning)
			} else if k == 0 {
				a.log.Warn().Msg(warning)
			}
		}
	}
}
