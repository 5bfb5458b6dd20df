package cli

import (
	"context"
	"slices"

	"github.com/spf13/pflag"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/internal/usage"
)

// checkConvergenceFlags refuses the flags of sweep that are about points and study files.
func checkConvergenceFlags(flags *pflag.FlagSet) (err error) {
	flags.Visit(func(f *pflag.Flag) {
		if !slices.Contains([]string{"out", "format", "png", "no-titles", "workers", "quiet"}, f.Name) {
			err = usage.Errorf("--%s does not apply to %s, which measures solvers and has no study file or points", f.Name, spec.Convergence)
		}
	})
	return err
}

// sweepConvergence runs the built-in study of the solvers.
func (a *app) sweepConvergence(ctx context.Context, dir string, f format, l look) error {
	var bar *progress
	found, folder, err := experiments.RunConvergence(ctx, a.folder(dir, l), func(done, total int) {
		if done == 0 {
			bar = a.startProgress(spec.Convergence, int64(total))
		}
		bar.set(int64(done))
	})
	bar.stop()
	if err != nil {
		return err
	}
	defer a.logReport(folder)
	switch f {
	case formatJSON:
		return printJSON(a.stdout, found.Points)
	case formatCSV:
		return found.WriteCSV(a.stdout)
	}
	rows := found.Tabulate()
	figures := slices.Clone(rows[0][slices.Index(rows[0], "bound"):])
	slices.SortStableFunc(figures, func(a, b string) int { return len(a) - len(b) }) // the plain solvers before their variants
	return a.out().Rows(rows, table.Needs{Spare: figures})
}
