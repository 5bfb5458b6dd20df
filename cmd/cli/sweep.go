package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/shell"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/store"
	"github.com/switchsim/switchsim/internal/sweep"
	"github.com/switchsim/switchsim/internal/traceprogress"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/report"
)

type sweepFlags struct {
	out           string
	workers       int
	shard         shard
	rerun         []string
	dryRun, print bool
	format        format
	report        report.Options
	slurm         slurmFlags
}

func (a *app) sweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep STUDY [-- SBATCH-OPTION...]",
		Short: "Run every point of a study, and write a result folder with a report",
		Long: `Run every point of a study, and write a result folder with a report.

STUDY is a TOML file or the name of a built-in study. Each point is stored as it
finishes, so the same command goes on after an interruption, and a changed study
runs only its new points.`,
		Example: `  switchsim sweep quickstart
  switchsim sweep quickstart --print > study.toml
  switchsim sweep study.toml --dry-run
  switchsim sweep study.toml --out out/study --workers 2
  switchsim sweep study.toml --shard 1/4
  switchsim sweep study.toml --slurm -- --partition=short --time=2:00:00`,
		ValidArgsFunction: completeStudy,
		RunE: func(cmd *cobra.Command, args []string) error {
			if dash := cmd.ArgsLenAtDash(); dash > 0 {
				args, f.slurm.options = args[:dash], args[dash:]
			}
			if len(args) != 1 {
				return usage.Errorf("sweep takes one study, a TOML file or a built-in one such as quickstart, but was given %d", len(args))
			}
			if f.workers < 0 {
				return usage.Errorf("--workers must be 1 or more, or 0 for all cores, not %d", f.workers)
			}
			if err := f.slurm.check(cmd); err != nil {
				return err
			}
			if args[0] == spec.Convergence {
				if err := checkConvergenceFlags(cmd.Flags()); err != nil {
					return err
				}
				return a.sweepConvergence(cmd.Context(), f.out, f.format, f.report.PNG)
			}
			return a.sweep(cmd.Context(), args[0], f)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "the result folder (default out/ and the study's name)")
	flags.IntVar(&f.workers, "workers", 0, "points to run at once (default all cores; with --slurm, 1 a task)")
	flags.Var(&f.shard, "shard", "run only share K of N, counted from 1")
	flags.StringArrayVar(&f.rerun, "rerun", nil, "run again the points of this `scheduler` that another build of the program stored")
	flags.BoolVar(&f.dryRun, "dry-run", false, "list the points, and run and write nothing")
	flags.BoolVar(&f.print, "print", false, "print the study, as a starting point for your own")
	flags.BoolVar(&f.report.PNG, "png", false, "also write the figures as PNG")
	f.format.addTo(cmd)
	f.slurm.addTo(cmd)
	return cmd
}

func completeStudy(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	var names []cobra.Completion
	for _, s := range experiments.BuiltInStudies() {
		if strings.HasPrefix(s.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(s.Name, s.Description))
		}
	}
	// A shell offers files only when it is given no names.
	files, _ := filepath.Glob(typed + "*.toml")
	if len(names) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return append(names, files...), cobra.ShellCompDirectiveDefault
}

func (a *app) sweep(ctx context.Context, name string, f sweepFlags) error {
	study, err := experiments.ReadStudy(name)
	if err != nil {
		return err
	}
	if f.print {
		_, err := io.WriteString(a.stdout, study.Text)
		return err
	}
	runner := &experiments.Runner{Dir: study.Dir}
	defer runner.Close()
	follow, stop := a.followTrace("checking the study")
	plan, err := sweep.Plan(traceprogress.With(ctx, follow), study, runner)
	stop()
	if err != nil {
		return err
	}
	plan.Commands = []string{shell.Command("switchsim", "sweep", name)}
	share := f.shard.of(plan.Points)
	folder := store.Folder(cmp.Or(f.out, filepath.Join("out", study.Name)))
	if f.dryRun {
		return a.listPoints(f.format, folder, share)
	}
	if err := checkRerun(f.rerun, plan.Points); err != nil {
		return err
	}
	if err := a.fitCluster(ctx, &f.slurm); err != nil {
		return err
	}
	if err := a.begin(folder, plan); err != nil {
		return err
	}
	pending, err := a.pendingPoints(folder, share, f.rerun)
	if err != nil {
		return err
	}
	if f.slurm.printScript || f.slurm.submit && len(pending) > 0 {
		return a.sweepOnSlurm(ctx, study, folder, pending, f)
	}
	if err := a.runPoints(ctx, sweep.Sweep{Runner: runner, Folder: folder, Workers: f.workers}, pending); err != nil {
		return err
	}
	return a.finishSweep(folder, plan, share, f)
}

// pendingPoints returns the points that the folder has no result for, after
// setting aside those that are outdated or that --rerun asks for.
func (a *app) pendingPoints(folder store.Folder, points []results.Point, rerun []string) ([]results.Point, error) {
	var pending []results.Point
	foreign := 0
	for _, p := range points {
		state, err := folder.State(p)
		if err != nil {
			return nil, err
		}
		switch {
		case state == store.Outdated, state == store.DoneByOtherBuild && slices.Contains(rerun, schedulerName(p)):
			if err := folder.SetAside(p); err != nil {
				return nil, err
			}
			pending = append(pending, p)
		case state.Pending():
			pending = append(pending, p)
		case state == store.DoneByOtherBuild:
			foreign++
		}
	}
	a.logPending(len(points), len(pending))
	if foreign > 0 && len(rerun) == 0 {
		a.log.Warn().Msgf("another build of the program stored %s; if you have changed a scheduler's code since, add --rerun and its name", pointCount(foreign))
	}
	return pending, nil
}

func schedulerName(p results.Point) string {
	name, _, _ := strings.Cut(p.Scheduler, ":")
	return name
}

func checkRerun(rerun []string, points []results.Point) error {
	var names []string
	for _, p := range points {
		if name := schedulerName(p); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	for _, name := range rerun {
		if !slices.Contains(names, name) {
			return fmt.Errorf("--rerun: %w", usage.Unknown("scheduler", name, names))
		}
	}
	return nil
}

func (a *app) runPoints(ctx context.Context, s sweep.Sweep, points []results.Point) error {
	const steps = 1 << 20
	label := func(finished int) string { return fmt.Sprintf("%d/%d points", finished, len(points)) }
	bar := a.startProgress(label(0), steps)
	defer bar.stop()
	start, next := time.Now(), time.Minute
	s.Progress = func(finished int, share float64) {
		if spent := time.Since(start); bar == nil && spent >= next { // a batch job's log
			next = spent + max(time.Minute, spent/4)
			a.log.Info().Msg(label(finished) + ", " + timeLeft(int64(share*steps), steps, spent))
		}
		bar.setLabel(label(finished))
		bar.set(int64(share * steps))
	}
	return s.Run(ctx, points)
}

// finishSweep reports on all that the folder has of the plan, and prints this process's share.
func (a *app) finishSweep(folder store.Folder, plan store.Plan, share []results.Point, f sweepFlags) error {
	var set results.Set
	err := a.begin(folder, plan) // another process may have begun another study here meanwhile
	if err == nil {
		set, err = publishStored(folder, plan, f.report)
	}
	if err != nil {
		return fmt.Errorf("%w; the points are stored, and the same command draws their report", err)
	}
	mine := map[string]bool{}
	for _, p := range share {
		mine[p.Key()] = true
	}
	records := slices.DeleteFunc(set.Records, func(r results.Record) bool { return !mine[r.Key()] })
	if err := a.printRecords(f.format, records); err != nil {
		return err
	}
	if len(set.Missing) > 0 {
		a.log.Info().Msgf("the report lacks %s of other shards", pointCount(len(set.Missing)))
	}
	warned := 0
	for _, r := range records {
		warned += min(len(r.Warnings), 1)
	}
	if warned > 0 {
		a.log.Warn().Msgf("the report has warnings about %s", pointCount(warned))
	}
	a.logReport(folder)
	return a.failures(records)
}
