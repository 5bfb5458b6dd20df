package experiments

import (
	"context"

	"github.com/switchsim/switchsim/experiments/internal/convergence"
	"github.com/switchsim/switchsim/results"
)

// RunConvergence runs the built-in study of the solvers, and stores
// results.csv and conjecture.csv in dir. It refuses a folder that holds another
// study's results. Every run gives the same figures, which
// report.WriteConvergence draws.
//
// If progress is not nil, it is called before the first step and after each.
func RunConvergence(ctx context.Context, dir string, progress func(done, total int)) (results.Convergence, error) {
	if progress == nil {
		progress = func(int, int) {}
	}
	return convergence.Full.Run(ctx, dir, progress)
}
