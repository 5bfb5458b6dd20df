package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// capacityRecord is a line of capacity's JSON.
type capacityRecord struct {
	Format  int    `json:"format"`
	Version string `json:"version"`
	Model   int    `json:"model"`
	results.Point
	Load      *float64 `json:"load,omitempty"` // hides the point's
	Tolerance float64  `json:"tolerance"`
	Highest   float64  `json:"capacity"`
	experiments.Capacity
}

func (a *app) capacityCommand() *cobra.Command {
	var (
		f         pointFlags
		form      format
		tolerance float64
	)
	cmd := &cobra.Command{
		Use:   "capacity",
		Short: "Find the highest load that a scheduler keeps stable",
		Long: `Find the highest load that a scheduler keeps stable, by bisection. The capacity
lies between the highest load found stable and the lowest found unstable.`,
		Example: `  switchsim capacity --scheduler fifo --ports 8
  switchsim capacity --pattern diagonal --scheduler islip --scheduler greedy`,
		Args: noArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			runner := new(experiments.Runner)
			points, err := a.points(runner, &f)
			if err != nil {
				return err
			}
			var records []capacityRecord
			var failures []error
			for _, p := range points {
				record, err := a.findCapacity(cmd.Context(), runner, p, tolerance)
				if failures = append(failures, err); err == nil {
					records = append(records, record)
				} else if stopsAll(cmd.Context(), err) {
					break
				}
			}
			return errors.Join(a.printCapacities(form, records), errors.Join(failures...))
		},
	}
	f.addTo(cmd, "capacity", nil)
	cmd.Flags().Lookup("slots").Usage = "measured slots of a probe; an undecided one gets up to 16 times as many"
	form.addTo(cmd)
	cmd.Flags().Float64Var(&tolerance, "tolerance", 0.005, "how narrow the bracket should be; below load 0.25 it shrinks in proportion")
	return cmd
}

func (a *app) findCapacity(ctx context.Context, runner *experiments.Runner, p results.Point, tolerance float64) (capacityRecord, error) {
	bar := a.startProgress(p.Scheduler, 0)
	defer bar.stop()
	c, err := runner.Capacity(ctx, p, tolerance, func(probe experiments.Probe) {
		bar.setLabel(fmt.Sprintf("%s: load %g is %s", p.Scheduler, probe.Load, probe.Verdict))
	})
	for _, warning := range c.Warnings {
		a.log.Warn().Msg(p.Scheduler + ": " + warning)
	}
	return capacityRecord{
		Format: results.Format, Version: version.String(), Model: switchsim.ModelVersion,
		Point: p, Tolerance: tolerance, Highest: c.Low, Capacity: c,
	}, err
}

func (a *app) printCapacities(f format, records []capacityRecord) error {
	if f == formatJSON || len(records) == 0 {
		return printJSON(a.stdout, records)
	}
	rows := [][]string{{"pattern", "arrivals", "ports", "speedup", "scheduler", "capacity", "low", "high"}}
	for _, r := range records {
		rows = append(rows, []string{
			r.Pattern, r.Arrivals, strconv.Itoa(r.Ports), fmt.Sprint(r.Speedup), r.Scheduler,
			fmt.Sprint(r.Highest), fmt.Sprint(r.Low), fmt.Sprint(r.High),
		})
	}
	for _, p := range parameters.Varied() {
		column := []string{p.Name}
		for _, r := range records {
			column = append(column, parameters.Given(p, r.Point))
		}
		if p.Of("capacity") && !slices.Contains(rows[0], p.Name) && (f == formatCSV || column[1] != "") {
			for k := range rows {
				rows[k] = append(rows[k], column[k])
			}
		}
	}
	return a.printRows(f, rows, table.Needs{Vital: []string{"capacity", "high"}, Spare: []string{"low"}})
}
