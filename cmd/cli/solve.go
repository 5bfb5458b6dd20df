package cli

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/switchsim/switchsim/internal/matrixfile"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/scheduler/matching"
)

type solveFlags struct {
	matching.Options
	steps  bool
	format format
}

func (a *app) solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Find the best assignment of one weight matrix",
		Long: `Give each row of a weight matrix a column of its own, for the greatest total.

FILE holds numbers separated by commas, semicolons, tabs or spaces, with or
without row and column labels; - reads standard input. The matrix need not be
square. A solver that does not converge says so, and the exit status is still 0.`,
		Example: `  switchsim solve weights.csv
  switchsim solve costs.csv --minimise --format json
  switchsim solve weights.csv --solver minsum --steps
  switchsim solve weights.csv --solver auction:delta=0.01,scaling=true`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usage.Errorf("solve takes one file, which holds a weight matrix, but was given %d", len(args))
			}
			if f.steps && f.format == formatCSV {
				return usage.Errorf("--steps needs --format table or json")
			}
			// A mistyped spec should not wait for a large file to be read.
			if _, err := spec.Parse("solver", f.Solver, spec.Solvers); err != nil {
				return err
			}
			return a.solve(cmd.Context(), args[0], f)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.Solver, "solver", spec.Solvers[0].Name, "the `solver` and its options, as switchsim list shows them")
	flags.BoolVar(&f.Minimise, "minimise", false, "find the least total instead (also --minimize)")
	flags.BoolVar(&f.steps, "steps", false, "print each iteration's messages and estimate")
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "minimize" {
			return "minimise"
		}
		return pflag.NormalizedName(name)
	})
	f.format.addTo(cmd)
	complete(cmd, "solver", spec.Names(spec.Solvers))
	return cmd
}

func (a *app) solve(ctx context.Context, path string, f solveFlags) error {
	m, err := a.readWeights(ctx, path)
	if err != nil {
		return err
	}
	for _, label := range slices.Concat(m.RowLabels, m.ColumnLabels) {
		if slices.Contains([]string{"total", "totals", "grand total", "sum"}, strings.ToLower(label)) {
			a.log.Warn().Msgf("the numbers labelled %q are read as weights; if they are sums, take them out of the file", label)
		}
	}
	solver, err := matching.New(slices.Collect(slices.Chunk(m.Values, m.Columns)), f.Options)
	if err != nil {
		return err
	}
	out := solvePrinter{bufio.NewWriter(a.stdout), f.format, m}
	defer out.Flush() // the steps so far, if interrupted
	if f.steps {
		err = out.steps(ctx, solver)
	} else {
		err = a.finishSolver(ctx, solver)
	}
	if err != nil {
		return err
	}
	result, err := solver.Result(ctx)
	if err != nil {
		return err
	}
	if err := out.result(result, f.Minimise); err != nil {
		return err
	}
	return out.Flush()
}

func (a *app) finishSolver(ctx context.Context, solver *matching.Solver) error {
	bar := a.startProgress("solving", 0)
	defer bar.stop()
	for !solver.Done() {
		if err := solver.Step(ctx); err != nil {
			return err
		}
	}
	return nil
}

// readWeights returns as soon as ctx ends, even from a read that waits on a terminal.
func (a *app) readWeights(ctx context.Context, path string) (*matrixfile.Matrix, error) {
	name, in := "standard input", a.stdin
	if path != "-" {
		file, err := textfile.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		name, in = path, file
	}
	var m *matrixfile.Matrix
	done := make(chan error, 1)
	go func() {
		var err error
		m, err = matrixfile.Read(name, in, spec.MaxMatrixSize)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, fmt.Errorf("reading %s: %w", name, ctx.Err())
	case err := <-done:
		if err != nil {
			return nil, err
		}
	}
	if at := slices.IndexFunc(m.Values, func(x float64) bool { return math.Abs(x) > spec.MaxWeight }); at >= 0 {
		return nil, m.Errorf(at/m.Columns, at%m.Columns, "the weight is %g; the limit is ±%g", m.Values[at], spec.MaxWeight)
	}
	return m, nil
}
