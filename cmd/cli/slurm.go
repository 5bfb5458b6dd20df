package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/shell"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/wording"
)

type slurmFlags struct {
	submit, printScript bool
	tasks, maxRunning   int
	options             []string // for sbatch
}

func (f *slurmFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.submit, "slurm", false, "submit the missing points as a Slurm job array, and a job that then draws the report")
	cmd.Flags().BoolVar(&f.printScript, "print-script", false, "prepare the job array as --slurm does, but print its script instead of submitting it")
	cmd.Flags().IntVar(&f.tasks, "tasks", 100, "the most tasks in the job array")
	cmd.Flags().IntVar(&f.maxRunning, "max-running", 0, "the most tasks of the array that run at once (default no limit)")
}

func (f *slurmFlags) wanted() bool { return f.submit || f.printScript }

func (f *slurmFlags) check(cmd *cobra.Command) error {
	switch {
	case !f.wanted() && len(f.options) > 0:
		return usage.Errorf("the options after -- are for sbatch, and need --slurm")
	case !f.wanted() && (cmd.Flags().Changed("tasks") || cmd.Flags().Changed("max-running")):
		return usage.Errorf("--tasks and --max-running need --slurm; on this machine, use --workers")
	case f.wanted() && cmd.Flags().Changed("print"):
		return usage.Errorf("--print prints the study; for the batch script, use --print-script")
	case f.tasks < 1:
		return usage.Errorf("--tasks must be 1 or more, not %d", f.tasks)
	}
	return nil
}

// sweepOnSlurm is not done if every point is stored, which leaves the report to draw here.
func (a *app) sweepOnSlurm(ctx context.Context, s *experiments.Sweep, f slurmFlags) (done bool, err error) {
	sent, err := s.Submit(ctx, experiments.Cluster{Tasks: f.tasks, MaxRunning: f.maxRunning, Options: f.options, ScriptOnly: f.printScript})
	var text strings.Builder
	if sent.ArrayJob != "" {
		fmt.Fprintf(&text, "array job %s: %s in %s\n", sent.ArrayJob, pointCount(sent.Points), wording.Count(sent.Tasks, "task"))
	}
	switch {
	case err != nil:
	case sent.Points == 0 && f.printScript:
		a.log.Warn().Msg("every point is stored, so there is no script")
	case sent.Points == 0:
		return false, nil
	case f.printScript:
		fmt.Fprintf(&text, "%s\n# To draw the report when the array, job ID, has ended:\n# %s\n",
			sent.ArrayScript, shell.Command("sbatch", "--dependency=afterany:ID", sent.ReportScript))
	case sent.ArrayJob == "":
		fmt.Fprintf(&text, "sbatch would accept %s in %s; nothing was queued\n", pointCount(sent.Points), wording.Count(sent.Tasks, "task"))
	default:
		a.log.Info().Msgf("logs: %s", sent.Dir)
		fmt.Fprintf(&text, "report job %s: %s\n", sent.ReportJob, s.Folder().ReportPath())
	}
	_, printErr := io.WriteString(a.stdout, text.String())
	return true, errors.Join(err, printErr)
}

func (a *app) slurmTaskCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "slurm-task SUBMISSION INDEX WORKERS",
		Short:   "Run one task of the job array that sweep --slurm submits",
		Example: "  switchsim slurm-task out/study/slurm/2026-01-31-120000.000000 0 1",
		Hidden:  true,
		Args:    cobra.ExactArgs(3),
		RunE: func(cmd *cobra.Command, args []string) error {
			index, errIndex := strconv.Atoi(args[1])
			workers, errWorkers := strconv.Atoi(args[2])
			if errIndex != nil || errWorkers != nil {
				return usage.Errorf("this script is a task of a job array: submit it with sbatch")
			}
			progress := a.followPoints()
			records, err := experiments.RunTask(cmd.Context(), args[0], index,
				experiments.SweepOptions{Folder: a.folder("", look{}), Workers: workers, Progress: progress.show})
			progress.stop()
			if err != nil {
				return err
			}
			if err := a.printRecords(formatTable, records); err != nil {
				return err
			}
			return a.failures(records)
		},
	}
}
