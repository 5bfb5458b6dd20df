package experiments

import (
	"cmp"
	"context"
	"path/filepath"

	"github.com/switchsim/switchsim/experiments/internal/convergence"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/report"
)

// RunConvergence runs the built-in study of the solvers into a folder, and draws
// it. It refuses a folder that holds another study's results, and without a Dir
// takes out/convergence. Every run gives the same figures.
//
// If progress is not nil, it is called before the first step and after each.
func RunConvergence(ctx context.Context, f Folder, progress func(done, total int)) (results.Convergence, Folder, error) {
	if progress == nil {
		progress = func(int, int) {}
	}
	f.Dir = cmp.Or(f.Dir, filepath.Join("out", spec.Convergence))
	if err := f.Create(); err != nil {
		return results.Convergence{}, f, err
	}
	found, err := convergence.Full.Run(ctx, f.Dir, progress)
	if err != nil {
		return found, f, err
	}
	return found, f, report.WriteConvergence(f.Dir, found, f.Report)
}
