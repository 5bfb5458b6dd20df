package cli

import (
	"bufio"
	"context"
	"fmt"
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
	labels, absent string
	steps          bool
	format         format
}

func (a *app) solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Find the best assignment of one weight matrix",
		Long: `Give each row of a weight matrix a column of its own, for the greatest total.

FILE is a table of numbers with or without labels, a list of pairs, a list in
brackets, a MatrixMarket or NumPy .npy file, or a size and then the rows;
- reads standard input. The matrix need not be square. -inf forbids a pair, or
inf with --minimise. If no assignment is left, or a solver does not converge,
the result says so and the exit status is still 0.`,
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
			if f.labels = strings.ToLower(f.labels); !slices.Contains(matrixfile.LabelNames, f.labels) {
				return usage.Unknown("--labels", f.labels, matrixfile.LabelNames)
			}
			if f.absent = strings.ToLower(f.absent); !slices.Contains(matrixfile.AbsentNames, f.absent) {
				return usage.Unknown("--absent", f.absent, matrixfile.AbsentNames)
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
	flags.StringVar(&f.labels, "labels", matrixfile.LabelNames[0], "which `edges` of the table are labels: auto, none, rows (the first column), columns (the first row) or both")
	flags.StringVar(&f.absent, "absent", matrixfile.AbsentNames[0], "the `value` of a pair that a list leaves out: zero, forbidden, or auto, which is zero only in MatrixMarket")
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "minimize" {
			return "minimise"
		}
		return pflag.NormalizedName(name)
	})
	f.format.addTo(cmd)
	complete(cmd, "solver", spec.Names(spec.Solvers))
	complete(cmd, "labels", matrixfile.LabelNames)
	complete(cmd, "absent", matrixfile.AbsentNames)
	return cmd
}

func (a *app) solve(ctx context.Context, path string, f solveFlags) error {
	m, err := a.readWeights(ctx, path, f)
	if err != nil {
		return err
	}
	for _, warning := range m.Warnings {
		a.log.Warn().Msg(warning)
	}
	solver, err := matching.New(m.Slices(), f.Options)
	if err != nil {
		return err
	}
	out := solvePrinter{bufio.NewWriter(a.stdout), a.out().Width, f.format, m.Matrix}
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
	if doubt := m.Doubt(result.Assignment); doubt != "" {
		m.Warnings = append(m.Warnings, doubt)
		a.log.Warn().Msg(doubt)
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
func (a *app) readWeights(ctx context.Context, path string, f solveFlags) (*matrixfile.Weights, error) {
	name, in := "standard input", a.stdin
	if path != "-" {
		file, err := textfile.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		name, in = path, file
	}
	var m *matrixfile.Weights
	done := make(chan error, 1)
	go func() {
		var err error
		m, err = matrixfile.ReadWeights(name, in, f.Minimise, matrixfile.Options{
			Labels: matrixfile.Labels(f.labels), LabelsOption: "--labels ", Absent: matrixfile.Absent(f.absent),
		})
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, fmt.Errorf("reading %s: %w", name, ctx.Err())
	case err := <-done:
		return m, err
	}
}
