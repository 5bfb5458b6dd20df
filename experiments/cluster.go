package experiments

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/switchsim/switchsim/experiments/internal/slurm"
	"github.com/switchsim/switchsim/experiments/internal/store"
	"github.com/switchsim/switchsim/experiments/internal/sweep"
	"github.com/switchsim/switchsim/internal/shell"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// Cluster are the choices in sending a sweep to Slurm.
type Cluster struct {
	Tasks   int      // the most tasks in the job array; 0 means 100
	Options []string // for sbatch, a word each
	// ScriptOnly prepares the jobs and submits none.
	ScriptOnly bool
}

// A Submission is a job array that runs the missing points of a sweep, and a
// job that draws the report when the array has ended.
type Submission struct {
	Points, Tasks int    // no points means that all are stored, and nothing was prepared
	Dir           string // has the scripts, and will have the logs
	ArrayScript   string // the text of the array's script
	ReportScript  string // the path of the other
	// ArrayJob and ReportJob are the jobs' ids, if they were queued.
	ArrayJob, ReportJob string
}

// Submit sends the points that the folder lacks to Slurm. The jobs run a copy
// of this executable, whose main must therefore be cli.Main. All that they need
// is put under the folder's slurm/, so the study and the program may change
// while they wait. If the second job is refused, the result has the first.
func (s *Sweep) Submit(ctx context.Context, c Cluster) (Submission, error) {
	if err := slurm.CheckOptions(c.Options); err != nil {
		return Submission{}, err
	}
	tasks, err := s.fitCluster(ctx, c)
	if err != nil {
		return Submission{}, err
	}
	pending, err := s.begin()
	if err != nil || len(pending) == 0 {
		return Submission{}, err
	}
	work := slurm.Work{Points: pending, Tasks: min(tasks, len(pending))}
	if work.StudyDir, err = filepath.Abs(s.runner.Dir); err != nil {
		return Submission{}, err
	}
	array, draw, err := work.Prepare(s.options.Dir, slurm.Request{Title: s.plan.Title, Workers: s.options.Workers, PNG: s.options.Report.PNG, Options: c.Options})
	if err != nil {
		return Submission{}, err
	}
	sent := Submission{Points: len(pending), Tasks: work.Tasks, Dir: array.Dir, ReportScript: draw.Path()}
	if sent.ArrayScript, err = array.Script(); err != nil || c.ScriptOnly {
		return sent, err
	}
	if sent.ArrayJob, err = s.submit(ctx, array); err != nil {
		return sent, err
	}
	// afterany, so that a report names the points of failed and cancelled tasks.
	if sent.ReportJob, err = s.submit(ctx, draw, "--dependency=afterany:"+sent.ArrayJob); err != nil {
		return sent, fmt.Errorf("the array is queued, but not its report, so run `%s` when it has ended: %w", shell.Command("switchsim", "report", s.options.Dir), err)
	}
	return sent, nil
}

// fitCluster lowers the number of tasks to what the cluster allows.
func (s *Sweep) fitCluster(ctx context.Context, c Cluster) (tasks int, err error) {
	if c.Tasks < 0 {
		return 0, usage.Errorf("tasks must be 1 or more, not %d", c.Tasks)
	}
	limit, err := slurm.ArrayLimit(ctx)
	if err != nil {
		if !c.ScriptOnly || ctx.Err() != nil {
			return 0, err
		}
		limit = slurm.DefaultArrayLimit
		s.options.warn("Slurm does not answer here, so the script assumes its default array limit of %d", limit)
	}
	if limit == 0 {
		return 0, usage.Errorf("this cluster allows no job arrays (MaxArraySize is 0); submit jobs that use --shard instead")
	}
	return min(cmp.Or(c.Tasks, 100), limit), nil
}

func (s *Sweep) submit(ctx context.Context, job slurm.Job, more ...string) (string, error) {
	id, remarks, err := slurm.Submit(ctx, job.Path(), slices.Concat(job.Options, more)...)
	if remarks != "" {
		s.options.warn("%s", remarks)
	}
	return id, err
}

// RunTask runs one task, counted from 0, of the job array whose
// [Submission.Dir] is given, and returns its records. Of the options it heeds
// Workers, Progress and Note.
func RunTask(ctx context.Context, dir string, task int, o SweepOptions) ([]results.Record, error) {
	work, err := slurm.ReadWork(dir)
	if err != nil {
		return nil, err
	}
	if task < 0 || task >= work.Tasks {
		return nil, usage.Errorf("there is no task %d: this array's are 0 to %d", task, work.Tasks-1)
	}
	runner := &Runner{Dir: work.StudyDir}
	defer runner.Close()
	o.Dir = slurm.FolderOf(dir)
	share := store.Plan{Model: switchsim.ModelVersion, Points: sweep.Shard(work.Points, task+1, work.Tasks)}
	o.note("task %d: %s", task, wording.Count(len(share.Points), "point"))
	if err := runPoints(ctx, runner, o, share.Points); err != nil {
		return nil, err
	}
	set, err := o.store().Load(share)
	return set.Records, err
}
