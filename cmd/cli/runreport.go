package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/internal/shell"
	"github.com/switchsim/switchsim/internal/store"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/report"
	"github.com/switchsim/switchsim/switchsim"
)

// runReport is the --report of run and replay: a result folder, or "" for none.
type runReport string

func (r *runReport) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar((*string)(r), "report", "", "also write the results and a report with figures to this `folder`")
}

// create refuses a bad folder before the time for a run is spent.
func (r runReport) create() error {
	if r == "" {
		return nil
	}
	if err := os.MkdirAll(string(r), 0o777); err != nil {
		return usage.Errorf("--report: %w", err)
	}
	return nil
}

// write makes the folder that a study of these points would have made.
func (r runReport) write(a *app, points []results.Point, records []results.Record, baseline string) error {
	if r == "" {
		return nil
	}
	plan := store.Plan{
		Format: results.Format, Model: switchsim.ModelVersion, Points: points, Baseline: baseline,
		Title:    "A run on " + points[0].Traffic() + " traffic",
		Commands: []string{shell.Command(append([]string{"switchsim"}, a.args...)...)},
	}
	if points[0].Trace != nil {
		plan.Title = "A replay of " + points[0].Traffic()
	}
	folder, set := store.Folder(r), plan.Set(records)
	if err := a.begin(folder, plan); err != nil {
		return err
	}
	for _, record := range set.Records {
		if err := storeAfresh(folder, record); err != nil {
			return err
		}
	}
	if err := publish(folder, set, report.Options{}); err != nil {
		return err
	}
	a.logReport(folder)
	return nil
}

// storeAfresh sets aside what another build stored for the point, which the
// folder would otherwise keep in place of the new record.
func storeAfresh(folder store.Folder, record results.Record) error {
	state, err := folder.State(record.Point)
	if err == nil && state == store.DoneByOtherBuild {
		err = folder.SetAside(record.Point)
	}
	if err != nil {
		return err
	}
	return folder.Put(record)
}
