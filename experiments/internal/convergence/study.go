// Package convergence is the built-in study of the solvers: how many iterations
// and messages each needs, beside the bound of Theorem 1, and whether
// Conjecture 1 and Theorem 6 hold in exact integers. Every run gives the same figures.
package convergence

import (
	"context"
	"math"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/results"
)

const (
	randomMost = 1_000_000 // the largest random weight
	fixedSize  = 8         // n, where w*/ε varies
	fixedRatio = 256       // w*/ε of the ring, where n varies
)

// A Plan says how much to measure.
type Plan struct {
	sizes    []int
	ratios   []int // of w*/ε, each 4 times the last
	matrices int   // in each random group; odd, so that one is the median
	limit    int   // iterations
	searches []searchPlan
}

// A searchPlan with no draws tries every matrix.
type searchPlan struct{ n, most, draws int }

// Full is the study that the command runs.
var Full = Plan{
	sizes:    []int{4, 8, 16, 32, 64},
	ratios:   []int{4, 16, 64, 256, 1024},
	matrices: 41,
	limit:    2000,
	searches: []searchPlan{
		{2, 9, 0}, {3, 3, 0},
		{3, 1000, 20_000}, {4, 1000, 20_000}, {6, 1000, 20_000}, {8, 1000, 20_000}, {16, 10_000, 2000},
	},
}

// Run measures the plan and stores the findings in dir. It calls progress
// before the first step and after each.
func (p Plan) Run(ctx context.Context, dir string, progress func(done, total int)) (results.Convergence, error) {
	if err := prepare(dir); err != nil {
		return results.Convergence{}, err
	}
	found, err := p.measure(ctx, progress)
	if err != nil {
		return results.Convergence{}, err
	}
	return found, write(dir, found)
}

func (p Plan) measure(ctx context.Context, progress func(done, total int)) (results.Convergence, error) {
	r := results.Convergence{LargestWeight: randomMost}
	steps := 2*len(p.sizes) + 2*len(p.ratios) + len(p.searches)
	progress(0, steps)
	groups, err := p.groups(ctx)
	if err != nil {
		return r, err
	}
	for k, g := range groups {
		points, err := g.measure(ctx)
		if err != nil {
			return r, err
		}
		r.Points = append(r.Points, points...)
		progress(k+1, steps)
	}
	for k, plan := range p.searches {
		s, err := plan.run(ctx)
		if err != nil {
			return r, err
		}
		r.Searches = append(r.Searches, s)
		progress(len(groups)+k+1, steps)
	}
	return r, nil
}

func (p Plan) groups(ctx context.Context) ([]group, error) {
	var groups []group
	var err error
	// add draws until it has count matrices whose w*/ε is from low to high.
	add := func(g group, count int, low, high float64, draw func() [][]float64) {
		for err == nil && len(g.instances) < count {
			var in instance
			if in, err = examine(ctx, draw()); in.epsilon > 0 && low <= in.ratio() && in.ratio() < high {
				g.instances = append(g.instances, in)
			}
		}
		groups = append(groups, g)
	}
	addRandom := func(variable string, n int, low, high float64) {
		random := rng.New(uint64(n), rng.Traffic)
		g := group{family: results.FamilyRandom, variable: variable, limit: p.limit}
		add(g, p.matrices, low, high, func() [][]float64 { return uniform(&random, n, randomMost) })
	}
	addRing := func(variable string, n, ratio int) {
		g := group{family: results.FamilyRing, variable: variable, limit: 4 * n * ratio} // twice the bound
		add(g, 1, 0, math.Inf(1), func() [][]float64 { return ring(n, ratio) })
	}
	for _, n := range p.sizes {
		addRandom(results.VariableSize, n, 0, math.Inf(1))
	}
	for _, ratio := range p.ratios {
		addRandom(results.VariableRatio, fixedSize, float64(ratio)/2, float64(ratio)*2)
	}
	for _, n := range p.sizes {
		addRing(results.VariableSize, n, fixedRatio)
	}
	for _, ratio := range p.ratios {
		addRing(results.VariableRatio, fixedSize, ratio)
	}
	return groups, err
}

func (p searchPlan) run(ctx context.Context) (results.ConjectureSearch, error) {
	s := results.ConjectureSearch{N: p.n, LargestWeight: p.most}
	if p.draws == 0 {
		err := countAll(ctx, &s)
		return s, err
	}
	random := rng.New(uint64(p.n), rng.Traffic)
	for range p.draws {
		if err := count(ctx, &s, uniform(&random, p.n, p.most)); err != nil {
			return s, err
		}
	}
	return s, nil
}
