package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/internal/traceprogress"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/internal/wording"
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
	tableAsked    bool // --format was given
	look          look
	slurm         slurmFlags
}

func (a *app) sweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep STUDY [-- SBATCH-OPTION...]",
		Short: "Run every point of a study, and write its results and report",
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
				return a.sweepConvergence(cmd.Context(), f.out, f.format, f.look)
			}
			f.tableAsked = cmd.Flags().Changed("format")
			return a.sweep(cmd.Context(), args[0], f)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "the result folder (default out/ and the study's name)")
	flags.IntVar(&f.workers, "workers", 0, "points to run at once (default all cores; with --slurm, 1 a task)")
	flags.Var(&f.shard, "shard", "run only share K of N, counted from 1")
	flags.StringArrayVar(&f.rerun, "rerun", nil, "run again the points of this `scheduler` that another build of the program stored, or all those of a plug-in")
	flags.BoolVar(&f.dryRun, "dry-run", false, "list the points, and run and write nothing")
	flags.BoolVar(&f.print, "print", false, "print the study, as a starting point for your own")
	f.look.addTo(cmd)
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
	progress := a.followPoints()
	defer progress.stop()
	follow, stop := a.followTrace("checking the study")
	s, err := experiments.NewSweep(traceprogress.With(ctx, follow), study, experiments.SweepOptions{
		Folder: a.folder(f.out, f.look), Workers: f.workers, Shard: f.shard.k, Shards: f.shard.n, Rerun: f.rerun,
		Command: []string{version.Program(), "sweep", name}, Progress: progress.show,
	})
	stop()
	if err != nil {
		return err
	}
	defer s.Close()
	if f.dryRun {
		return a.listPoints(ctx, f.format, s)
	}
	if f.slurm.wanted() {
		if done, err := a.sweepOnSlurm(ctx, s, f.slurm); done || err != nil {
			return err
		}
	}
	set, err := s.Run(ctx)
	progress.stop()
	if err != nil {
		return errors.Join(a.printRecords(f.format, set.Records), err)
	}
	return a.printSweep(f, set, s.Folder())
}

// printSweep ends with a summary. On a terminal that stands in for a table of more than a screenful.
func (a *app) printSweep(f sweepFlags, set results.Set, folder experiments.Folder) error {
	const screenful = 20
	forPerson := f.format == formatTable && a.out().Width > 0
	withTable := !forPerson || f.tableAsked || len(set.Records) <= screenful
	if withTable {
		if err := a.printRecords(f.format, set.Records); err != nil {
			return err
		}
	}
	if len(set.Missing) > 0 {
		a.log.Info().Msgf("the report lacks %s of other shards", pointCount(len(set.Missing)))
	}
	warned := 0
	for _, r := range set.Records {
		warned += min(len(r.Warnings), 1)
	}
	if warned > 0 {
		a.log.Warn().Msgf("the report has warnings about %s", pointCount(warned))
	}
	failed := a.failures(set.Records)
	var summary []string
	if f.shard.n <= 1 { // a shard has only some of each ranking
		summary = report.Summary(set)
	}
	if !forPerson {
		for _, paragraph := range summary {
			a.log.Info().Msg(paragraph)
		}
		a.logReport(folder)
		return failed
	}
	for _, paragraph := range summary {
		failed = errors.Join(failed, a.out().Text("\n"+paragraph+"\n"))
	}
	// The path is not broken, so that it can be copied.
	_, err := fmt.Fprintf(a.stdout, "\n%sreport: %s\n", wording.When(!withTable, "Add --format table for a row for each point.\n"), folder.ReportPath())
	return errors.Join(failed, err)
}

// listPoints is --dry-run.
func (a *app) listPoints(ctx context.Context, f format, s *experiments.Sweep) error {
	listed, err := s.List(ctx)
	if err != nil {
		return err
	}
	if f == formatJSON {
		return printJSON(a.stdout, listed)
	}
	rows := [][]string{{"state"}}
	for _, p := range listed {
		rows = append(rows, []string{p.State})
	}
	for _, column := range parameters.Varied() {
		rows[0] = append(rows[0], column.Name)
		for k, p := range listed {
			rows[k+1] = append(rows[k+1], parameters.Given(column, p.Point))
		}
	}
	if f == formatTable {
		rows = table.Filled(rows)
	}
	return a.printRows(f, rows, table.Needs{Vital: []string{"state"}})
}
