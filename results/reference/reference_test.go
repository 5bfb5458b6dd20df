// Package reference_test keeps the stored output of the built-in studies from
// going stale. scripts/reference makes that output.
package reference_test

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

func parse(t *testing.T, text []byte) (rows []map[string]string) {
	t.Helper()
	lines, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines[1:] {
		row := map[string]string{}
		for k, column := range lines[0] {
			row[column] = line[k]
		}
		rows = append(rows, row)
	}
	return rows
}

func asRow(t *testing.T, r results.Record) map[string]string {
	t.Helper()
	var text bytes.Buffer
	if err := results.WriteCSV(&text, []results.Record{r}); err != nil {
		t.Fatal(err)
	}
	return parse(t, text.Bytes())[0]
}

// The stored rows were made with AVX2. Run on arm64 or with -tags purego, this
// also shows that NEON or the plain Go path gives the same results.
func TestStoredResultsAreWhatTheStudiesGive(t *testing.T) {
	// The first point of each of these is run again.
	rerun := map[string][]string{
		"load":       {"minsum", "minsum-auction", "auction", "mwm", "islip", "ilqf", "serena", "qps-serena", "sw-qps", "oq"},
		"iterations": {"minsum:iterations=2"},
		"aids":       {"minsum:complete=false"},
		"weights":    {"minsum:weight=log"},
		"bursts":     {"oq"},
		"ports":      {"minsum", "minsum-auction", "mwm"},
		"flows":      {"srpt", "mwm:weight=remaining", "minsum:weight=remaining", "minsum-local:weight=remaining,stick=0", "oq"},
		"throughput": {"fifo"},
		"circuits":   {"mwm", "rotor:slots=100", "bvn", "solstice", "eclipse", "eclipse:solver=minsum"},
		"hardware":   {"minsum-local:rounds=3", "minsum-local:bits=6"},
		"serena":     {"serena:rotate=false", "qps-serena:rotate=false"},
	}
	for name, schedulers := range rerun {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(filepath.Join(name, "results.csv"))
			if err != nil {
				t.Fatal(err)
			}
			study, err := experiments.ReadStudy(name)
			if err != nil {
				t.Fatal(err)
			}
			runner, rows := new(experiments.Runner), parse(t, text)
			points, _, err := study.Points(t.Context(), runner)
			if err != nil || len(points) != len(rows) {
				t.Fatalf("the study has %d points, and %d are stored; %v", len(points), len(rows), err)
			}
			for k, p := range points {
				record, columns := results.Record{Point: p}, []string{"scheduler", "ports", "pattern", "arrivals", "load", "seed", "slots"}
				if at := slices.Index(schedulers, p.Scheduler); at >= 0 {
					schedulers = slices.Delete(schedulers, at, at+1)
					if record, err = runner.Run(t.Context(), p, switchsim.Observer{}); err != nil {
						t.Fatal(err)
					}
					columns = strings.Fields("model options verdict warmup_slots throughput delay_mean delay_ci95 delay_p99 delay_max " +
						"cells_arrived cells_departed backlog_mean iterations_mean max_weight_reached")
					if p.CellBytes != 0 {
						columns = append(columns, "flows_completed", "fct_mean", "fct_ci95", "slowdown_mean", "slowdown_p99")
					}
				}
				got := asRow(t, record)
				for _, column := range columns {
					if stored, ok := rows[k][column]; !ok || got[column] != stored {
						t.Errorf("row %d, %s: %s is now %q, and stored as %q; run scripts/reference", k+1, p.Scheduler, column, got[column], stored)
					}
				}
			}
			if len(schedulers) > 0 {
				t.Errorf("the study lacks %v", schedulers)
			}
		})
	}
}
