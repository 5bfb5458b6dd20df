package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/switchsim/switchsim/experiments/internal/store"
	"github.com/switchsim/switchsim/experiments/internal/sweep"
	"github.com/switchsim/switchsim/internal/shell"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// SweepOptions are the choices in sweeping a study. The zero value runs all of
// it, on all cores, into out/ and the study's name.
type SweepOptions struct {
	Folder
	Workers int // points to run at once; 0 is one for each core
	// Shard and Shards choose share Shard of Shards, counted from 1. The shares
	// depend on the study alone. Shards of 0 is the whole study.
	Shard, Shards int
	// Rerun names schedulers whose points run again if another build of the program stored them.
	// Those of a plug-in run again in any case.
	Rerun []string
	// Command is shown in the report as the way to repeat it.
	Command []string
	// Progress, if set, is told how many of the points to run are finished, and
	// a guess at their share of the work, from 0 to 1. Calls never overlap.
	Progress func(finished, points int, share float64)
}

// A Sweep runs a study into a result folder. Each point is stored as it
// finishes, so another sweep of the study goes on from there.
type Sweep struct {
	options SweepOptions
	runner  *Runner
	plan    store.Plan
	share   []results.Point
}

// NewSweep expands a study and checks every point. It writes nothing. Close
// the sweep when done.
func NewSweep(ctx context.Context, study *Study, o SweepOptions) (*Sweep, error) {
	switch {
	case o.Workers < 0:
		return nil, usage.Errorf("workers must be 1 or more, or 0 for all cores, not %d", o.Workers)
	case (o.Shard != 0 || o.Shards != 0) && (o.Shard < 1 || o.Shard > o.Shards):
		return nil, usage.Errorf("there is no shard %d of %d; they count from 1", o.Shard, o.Shards)
	}
	o.Dir = cmp.Or(o.Dir, filepath.Join("out", study.Name))
	s := &Sweep{options: o, runner: &Runner{Dir: study.Dir}}
	points, baseline, err := study.Points(ctx, s.runner)
	if err == nil {
		err = checkRerun(o.Rerun, points)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	s.plan = store.Plan{
		Format: results.Format, Model: switchsim.ModelVersion, Build: version.Build(),
		Title: study.Title, Study: study.Text, Baseline: baseline, Points: points,
		Labels: o.labelled(results.Set{Labels: study.labels, Missing: points}).Labels,
	}
	if len(o.Command) > 0 {
		s.plan.Commands = []string{shell.Command(slices.Concat(o.Command, pluginFlags(points))...)}
	}
	s.share = sweep.Shard(points, max(o.Shard, 1), max(o.Shards, 1))
	return s, nil
}

// Close removes the sweep's temporary files.
func (s *Sweep) Close() error { return s.runner.Close() }

// Folder returns where the sweep writes.
func (s *Sweep) Folder() Folder { return s.options.Folder }

func checkRerun(rerun []string, points []results.Point) error {
	var names []string
	for _, p := range points {
		if name := spec.Split(p.Scheduler).Name; !slices.Contains(names, name) {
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

// A ListedPoint is a point and how far it has got in a folder.
type ListedPoint struct {
	State string `json:"state"` // stored, or else why it is still to run: missing, failed or outdated
	results.Point
}

// List returns the sweep's points, and runs and writes nothing.
func (s *Sweep) List(ctx context.Context) ([]ListedPoint, error) {
	rescuable, err := s.options.store().Rescuable()
	if err != nil {
		return nil, err
	}
	names := map[store.State]string{store.Missing: "missing", store.Failed: "failed", store.Outdated: "outdated"}
	var listed []ListedPoint
	pending, outdated := 0, 0
	for _, p := range s.share {
		state, err := s.state(ctx, p)
		if err != nil {
			return nil, err
		}
		if state == store.Missing && rescuable[p.Key()] {
			state = store.Done
		}
		if state.Pending() {
			pending++
		}
		if state == store.Outdated {
			outdated++
		}
		listed = append(listed, ListedPoint{cmp.Or(names[state], storedState), p})
	}
	s.notePending(pending, outdated)
	return listed, nil
}

const storedState = "stored"

func (s *Sweep) notePending(pending, outdated int) {
	if outdated > 0 {
		s.options.note("%s may now give other results than are stored, as the model, a default or a reader has changed", wording.Count(outdated, "point"))
	}
	s.options.note("%s: %d stored, %d to run", wording.Count(len(s.share), "point"), len(s.share)-pending, pending)
}

// Run runs the points that the folder lacks, and draws all that it then holds
// of the study. A point that fails is no error: its record has the reason. The
// set has the records of this shard, and as Missing the points that the folder
// still lacks of the others. It has them also if only the drawing failed.
func (s *Sweep) Run(ctx context.Context) (results.Set, error) {
	pending, err := s.begin(ctx)
	if err != nil {
		return results.Set{}, err
	}
	if err := runPoints(ctx, s.runner, s.options, pending); err != nil {
		return results.Set{}, err
	}
	var set results.Set
	if err = s.options.begin(s.plan); err == nil { // another process may have begun another study here meanwhile
		set, err = s.options.publishStored(s.plan)
	}
	if err != nil {
		err = fmt.Errorf("%w; the points are stored, and the same command writes the folder again", err)
	}
	mine := map[string]bool{}
	for _, p := range s.share {
		mine[p.Key()] = true
	}
	set.Records = slices.DeleteFunc(set.Records, func(r results.Record) bool { return !mine[r.Key()] })
	return set, err
}

// begin makes the study the folder's. It returns the points that have no
// result, after setting aside those that are outdated or are to be run again.
func (s *Sweep) begin(ctx context.Context) (pending []results.Point, err error) {
	o := s.options
	var foreign, reused []results.Point
	outdated := 0
	if err := o.begin(s.plan); err != nil {
		return nil, err
	}
	for _, p := range s.share {
		state, err := s.state(ctx, p)
		if err != nil {
			return nil, err
		}
		if state == store.Outdated {
			outdated++
		}
		inDoubt := state == store.DoneByOtherBuild || state == store.Done && p.PluginSHA256 != ""
		switch {
		case state == store.Outdated, inDoubt && slices.Contains(o.Rerun, spec.Split(p.Scheduler).Name):
			if err := o.store().SetAside(p); err != nil {
				return nil, err
			}
			pending = append(pending, p)
		case state.Pending():
			pending = append(pending, p)
		case p.PluginSHA256 != "":
			reused = append(reused, p)
		case state == store.DoneByOtherBuild:
			foreign = append(foreign, p)
		}
	}
	s.notePending(len(pending), outdated)
	o.noteReusedPlugins(reused)
	for _, warning := range store.ForeignWarnings(foreign) {
		o.warn("%s", warning)
	}
	return pending, nil
}

func runPoints(ctx context.Context, runner *Runner, o SweepOptions, points []results.Point) error {
	workers := sweep.Workers{Runner: runner, Folder: o.store(), Count: o.Workers}
	if o.Progress != nil && len(points) > 0 {
		workers.Progress = func(finished int, share float64) { o.Progress(finished, len(points), share) }
		workers.Progress(0, 0)
	}
	return workers.Run(ctx, points)
}
