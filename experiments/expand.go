package experiments

import (
	"context"
	"iter"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/store"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

const (
	maxPoints   = 100_000
	defaultLoad = 0.9
)

var errTooManyPoints = usage.Errorf("a study may have at most %d points; split it in two", maxPoints)

// defaultPoint has the values of the keys that a study leaves out.
var defaultPoint = results.Point{
	Config:  switchsim.Config{Scheduler: switchsim.OutputQueued, Ports: 32, Seed: 1, Slots: 100_000},
	Pattern: "uniform", Arrivals: "bernoulli",
}

// Points expands the study and checks every point, with a runner whose Dir is
// the study's. Combinations that come to the same point count once. The
// baseline is the scheduler to give to [results.Compare].
func (s *Study) Points(ctx context.Context, runner *Runner) (points []results.Point, baseline string, err error) {
	if points, err = s.expand(ctx, runner); err != nil {
		return nil, "", s.locate(err)
	}
	plan := store.Plan{Points: points, Baseline: points[0].Scheduler}
	if s.baseline != nil {
		if err := plan.SetBaseline(s.baseline.text); err != nil {
			return nil, "", s.locate(lineError{s.baseline.line, err})
		}
	}
	return points, plan.Baseline, nil
}

func (s *Study) expand(ctx context.Context, runner *Runner) ([]results.Point, error) {
	var (
		grids [][][]setting
		total int
	)
	for _, kind := range []scope{patternsOnly, tracesOnly} {
		if s.has(kind) {
			grid, size := s.grid(kind)
			grids, total = append(grids, grid), total+size
		}
	}
	if total > maxPoints {
		return nil, errTooManyPoints
	}
	var points []results.Point
	seen := map[string]bool{}
	for _, grid := range grids {
		for settings := range combinations(grid) {
			p, err := prepare(ctx, runner, settings)
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if err != nil {
				return nil, blame(ctx, runner, settings, err)
			}
			if key := p.Key(); !seen[key] {
				seen[key] = true
				points = append(points, p)
			}
		}
	}
	return points, nil
}

// grid returns the values of each key for one kind of traffic, and the number
// of their combinations, which stops growing just past the limit.
func (s *Study) grid(kind scope) (grid [][]setting, size int) {
	count := int64(1)
	for _, k := range pointKeys {
		values := s.settings[k.name]
		realTime := k.name == "loads" && kind == tracesOnly && s.settings["line_rates"] != nil
		if values != nil && (k.scope == anyTraffic || k.scope == kind) && !realTime {
			grid, count = append(grid, values), min(count*int64(len(values)), maxPoints+1)
		}
	}
	return grid, int(count)
}

// combinations yields one value of each key, in a slice that it reuses.
func combinations(grid [][]setting) iter.Seq[[]setting] {
	return func(yield func([]setting) bool) {
		chosen := make([]setting, len(grid))
		var fill func(int) bool
		fill = func(k int) bool {
			if k == len(grid) {
				return yield(chosen)
			}
			for _, chosen[k] = range grid[k] {
				if !fill(k + 1) {
					return false
				}
			}
			return true
		}
		fill(0)
	}
}

func prepare(ctx context.Context, runner *Runner, settings []setting) (results.Point, error) {
	p := defaultPoint
	for _, s := range settings {
		s.apply(&p)
	}
	// Without a load, a matrix keeps its own rates and a trace has its own default.
	if p.Load == 0 && p.Trace == nil {
		if pattern, err := spec.Parse("pattern", p.Pattern, spec.Patterns); err != nil || pattern.Name != "matrix" {
			p.Load = defaultLoad
		}
	}
	return runner.Prepare(ctx, p)
}

// blame finds the line of a refused point: that of the first setting with
// which the same refusal appears.
func blame(ctx context.Context, runner *Runner, settings []setting, refusal error) error {
	for i, s := range settings {
		if _, err := prepare(ctx, runner, settings[:i+1]); err != nil && err.Error() == refusal.Error() {
			return lineError{s.line, refusal}
		}
	}
	return refusal
}
