package experiments

import (
	"context"
	"iter"
	"slices"

	"github.com/switchsim/switchsim/experiments/internal/store"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

const maxPoints = 100_000

var errTooManyPoints = usage.Errorf("a study may have at most %d points; split it in two", maxPoints)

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
	type trafficGrid struct {
		kind   string
		values [][]setting
	}
	var grids []trafficGrid
	total := 0
	for _, p := range s.parts {
		for _, kind := range p.kinds() {
			values, size := p.grid(kind)
			grids, total = append(grids, trafficGrid{kind, values}), total+size
		}
	}
	if total > maxPoints {
		return nil, errTooManyPoints
	}
	var points []results.Point
	seen := map[string]bool{}
	for _, grid := range grids {
		for settings := range combinations(grid.values) {
			p, err := prepare(ctx, runner, grid.kind, settings)
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if err != nil {
				return nil, blame(ctx, runner, grid.kind, settings, err)
			}
			if key := p.Key(); !seen[key] {
				seen[key] = true
				points = append(points, p)
			}
		}
	}
	return points, nil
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

func prepare(ctx context.Context, runner *Runner, kind string, settings []setting) (results.Point, error) {
	p := parameters.Default(kind)
	for _, s := range settings {
		if err := s.apply(&p); err != nil {
			return p, err
		}
	}
	given := func(name string) bool {
		return slices.ContainsFunc(settings, func(s setting) bool { return s.key.Name == name })
	}
	if p.IsDemand() && !given("ports") {
		p.Ports = 0 // the demand's
	}
	if p.IsDemand() && given("cell_bytes") && !given("demand_unit") {
		p.Trace.DemandUnit = inBytes
	}
	return runner.Prepare(ctx, p)
}

// blame finds the line of a refused point: that of the first setting with
// which the same refusal appears.
func blame(ctx context.Context, runner *Runner, kind string, settings []setting, refusal error) error {
	for i, s := range settings {
		if _, err := prepare(ctx, runner, kind, settings[:i+1]); err != nil && err.Error() == refusal.Error() {
			return lineError{s.line, refusal}
		}
	}
	return refusal
}
