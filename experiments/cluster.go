package experiments

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/switchsim/switchsim/experiments/internal/slurm"
	"github.com/switchsim/switchsim/experiments/internal/store"
	"github.com/switchsim/switchsim/experiments/internal/sweep"
	"github.com/switchsim/switchsim/internal/plugin"
	"github.com/switchsim/switchsim/internal/shell"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// Cluster are the choices in sending a sweep to Slurm.
type Cluster struct {
	Tasks      int      // the most tasks in the job array; 0 means 100
	MaxRunning int      // the most that run at once; 0 is no limit
	Options    []string // for sbatch, a word each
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
	// ArrayJob and ReportJob are the jobs' ids, if they were queued. Under
	// sbatch's --test-only neither is.
	ArrayJob, ReportJob string
}

// Submit sends the points that the folder lacks to Slurm. The jobs run a copy
// of this executable, whose main must therefore be cli.Main. All that they need
// is put under the folder's slurm/, so the study and the program may change
// while they wait. If the second job is refused, the result has the first.
func (s *Sweep) Submit(ctx context.Context, c Cluster) (Submission, error) {
	options, err := slurm.ParseOptions(c.Options)
	if err != nil {
		return Submission{}, err
	}
	tasks, err := s.fitCluster(ctx, c, options.Clusters())
	if err != nil {
		return Submission{}, err
	}
	begin := s.begin
	if options.Has("test-only") {
		begin = s.unstored
	}
	pending, err := begin(ctx)
	if err != nil || len(pending) == 0 {
		return Submission{}, err
	}
	work := slurm.Work{Points: pending, Tasks: min(tasks, len(pending))}
	if work.StudyDir, err = filepath.Abs(s.runner.Dir); err != nil {
		return Submission{}, err
	}
	array, draw, err := work.Prepare(s.options.Dir, slurm.Request{
		Title: s.plan.Title, Workers: s.options.Workers, MaxRunning: c.MaxRunning, Options: options,
		PNG: s.options.Report.PNG, NoTitles: s.options.Report.NoTitles, Plugins: pluginFlags(pending),
	})
	if err != nil {
		return Submission{}, err
	}
	sent := Submission{Points: len(pending), Tasks: work.Tasks, Dir: array.Dir, ReportScript: draw.Path()}
	if sent.ArrayScript, err = array.Script(); err != nil || c.ScriptOnly {
		return sent, err
	}
	if options.Has("exclusive") && len(pending) > 1 && len(pending) < 4*work.Tasks {
		s.options.warn("each of %s takes a whole node for about %s; a lower --tasks would keep more of its cores busy",
			wording.Count(work.Tasks, "task"), wording.Count(len(pending)/work.Tasks, "point"))
	}
	err = s.queue(ctx, &sent, array, draw, options.Has("test-only"))
	return sent, err
}

// unstored is begin for a trial, which leaves the folder's results as they are.
func (s *Sweep) unstored(ctx context.Context) (pending []results.Point, err error) {
	listed, err := s.List(ctx)
	for _, p := range listed {
		if p.State != storedState {
			pending = append(pending, p.Point)
		}
	}
	return pending, err
}

// queue submits the two jobs, and fills in their ids.
func (s *Sweep) queue(ctx context.Context, sent *Submission, array, draw slurm.Job, testOnly bool) error {
	submit := func(job slurm.Job, further ...string) (slurm.Answer, error) {
		answer, err := job.Submit(ctx, testOnly, further...)
		if answer.Remarks != "" {
			s.options.warn("%s", answer.Remarks)
		}
		return answer, err
	}
	first, err := submit(array)
	if sent.ArrayJob = first.ID; err != nil || testOnly {
		return err
	}
	// afterany, so that a report names the points of failed and cancelled tasks.
	further := []string{"--dependency=afterany:" + first.ID}
	if first.Cluster != "" { // an id means nothing on another
		further = append(further, "--clusters="+first.Cluster)
	}
	second, err := submit(draw, further...)
	if sent.ReportJob = second.ID; err != nil {
		return fmt.Errorf("the array is queued, but not its report, so run `%s` when it has ended: %w", shell.Command(version.Program(), "report", s.options.Dir), err)
	}
	return nil
}

// fitCluster lowers the number of tasks to what the cluster allows.
func (s *Sweep) fitCluster(ctx context.Context, c Cluster, clusters []string) (tasks int, err error) {
	if c.Tasks < 0 || c.MaxRunning < 0 {
		return 0, usage.Errorf("a number of tasks cannot be negative, as %d is", min(c.Tasks, c.MaxRunning))
	}
	limit, err := slurm.ArrayLimit(ctx, clusters)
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
	for _, use := range pluginUses(work.Points) {
		if plugin.Named(use.name) == nil {
			return nil, usage.Errorf("the points name the plug-in %s; add --plugin %[1]s=COMMAND", use.name)
		}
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
