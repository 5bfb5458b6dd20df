package convergence

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/scheduler/matching"
)

// quartiles ranks the runs that finished ahead of the rest of the total.
func quartiles(finished []int64, total int) results.Quartiles {
	slices.Sort(finished)
	at := func(quarters int) *int64 {
		if k := total * quarters / 4; k < len(finished) {
			return &finished[k]
		}
		return nil
	}
	return results.Quartiles{Lower: at(1), Median: at(2), Upper: at(3)}
}

// A contender is a line of the figures.
type contender struct {
	name    string
	largest int // n
	run     func(ctx context.Context, in instance, limit int) (matching.Result, error)
}

var contenders = []contender{
	{"minsum", math.MaxInt, capped("minsum:")},
	{"minsum-vector", 16, capped("minsum-vector:")},
	{"auction", math.MaxInt, auction(false)},
	{"auction:scaling=true", math.MaxInt, auction(true)},
	{"minsum-auction", math.MaxInt, capped("minsum-auction:")},
	{"minsum-auction:price-test=false", math.MaxInt, capped("minsum-auction:price-test=false,")},
	{"exact", math.MaxInt, func(ctx context.Context, in instance, _ int) (matching.Result, error) {
		return matching.Solve(ctx, in.weights, matching.Options{})
	}},
	{results.SolverSettled, math.MaxInt, settle},
}

func capped(solver string) func(context.Context, instance, int) (matching.Result, error) {
	return func(ctx context.Context, in instance, limit int) (matching.Result, error) {
		return matching.Solve(ctx, in.weights, matching.Options{Solver: fmt.Sprintf("%siterations=%d", solver, limit)})
	}
}

// auction has the δ < ε/n of Theorem 3.
func auction(scaling bool) func(context.Context, instance, int) (matching.Result, error) {
	return func(ctx context.Context, in instance, limit int) (matching.Result, error) {
		delta := in.epsilon / float64(len(in.weights)+1)
		return capped(fmt.Sprintf("auction:delta=%g,scaling=%t,", delta, scaling))(ctx, in, limit)
	}
}

// settle finds what Theorem 1 bounds: the iteration from which min-sum's
// estimate stays right. The solver stops sooner, at the first right estimate.
// It watches a full turn of n iterations past the bound, or past the cap.
func settle(ctx context.Context, in instance, limit int) (matching.Result, error) {
	s, err := matching.New(in.weights, matching.Options{Solver: "minsum"})
	if err != nil {
		return matching.Result{}, err
	}
	n, from := len(in.weights), 1
	for k := 1; k <= int(min(in.bound(), float64(limit)))+n; k++ {
		if err := s.Step(ctx); err != nil {
			return matching.Result{}, err
		}
		if !slices.Equal(s.Estimate(), in.best) {
			from = k + 1
		}
	}
	if float64(from) > in.bound() {
		return matching.Result{}, fmt.Errorf("min-sum is wrong after Theorem 1's bound on %v", in.weights)
	}
	return matching.Result{Iterations: from, Messages: int64(from) * int64(2*n*n), Converged: from <= limit, Optimal: from <= limit}, nil
}

// A group is the matrices behind one place on an x axis.
type group struct {
	family, variable string
	instances        []instance
	limit            int
}

func (g group) median(of func(instance) float64) float64 {
	values := make([]float64, len(g.instances))
	for k, in := range g.instances {
		values[k] = of(in)
	}
	slices.Sort(values)
	return values[len(values)/2]
}

func (g group) measure(ctx context.Context) ([]results.ConvergencePoint, error) {
	var points []results.ConvergencePoint
	n := len(g.instances[0].weights)
	for _, c := range contenders {
		if n > c.largest {
			continue
		}
		p := results.ConvergencePoint{
			Family: g.family, Variable: g.variable, N: n, Solver: c.name, Matrices: len(g.instances), Cap: g.limit,
			Ratio: g.median(instance.ratio), Bound: g.median(instance.bound),
		}
		var iterations, messages []int64
		for _, in := range g.instances {
			r, err := c.run(ctx, in, g.limit)
			if err != nil {
				return nil, err
			}
			if r.Converged {
				iterations, messages = append(iterations, int64(r.Iterations)), append(messages, r.Messages)
				if r.Optimal {
					p.Optimal++
				}
			}
		}
		p.Converged = len(iterations)
		p.Iterations, p.Messages = quartiles(iterations, p.Matrices), quartiles(messages, p.Matrices)
		points = append(points, p)
	}
	return points, nil
}
