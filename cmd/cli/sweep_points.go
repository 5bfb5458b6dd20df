package cli

import (
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/store"
	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
)

// variedKeys are what a study can vary.
var variedKeys = []string{"scheduler", "ports", "pattern", "arrivals", "trace", "map", "cell_bytes", "load", "line_rate", "speedup", "buffer", "input_buffer"}

// variedValues follows variedKeys. What does not apply to the point is empty.
func variedValues(p results.Point) []string {
	unless := func(plain, x float64) string {
		if x == plain {
			return ""
		}
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	var (
		trace results.TraceSetup
		files []string
	)
	if p.Trace != nil {
		trace = *p.Trace
	}
	for _, f := range trace.Files {
		files = append(files, f.Name)
	}
	return []string{
		p.Scheduler, strconv.Itoa(p.Ports), p.Pattern, p.Arrivals, strings.Join(files, "+"), trace.Map,
		unless(0, float64(trace.CellBytes)), unless(0, p.Load), unless(0, trace.LineRate),
		unless(1, max(p.Speedup, 1)), unless(0, float64(p.Buffer)), unless(0, float64(p.InputBuffer)),
	}
}

// describePoint names a point in a message.
func describePoint(p results.Point) string {
	cells := variedValues(p)
	words := []string{cells[0]}
	for i, cell := range cells {
		if i > 0 && cell != "" {
			words = append(words, variedKeys[i]+" "+cell)
		}
	}
	return strings.Join(words, ", ")
}

func pointCount(n int) string { return wording.Count(n, "point") }

var stateNames = map[store.State]string{
	store.Missing: "missing", store.Failed: "failed", store.Outdated: "outdated",
	store.Done: "stored", store.DoneByOtherBuild: "stored",
}

type listedPoint struct {
	State string `json:"state"`
	results.Point
}

// listPoints is --dry-run.
func (a *app) listPoints(f format, folder store.Folder, points []results.Point) error {
	rows := [][]string{append([]string{"state"}, variedKeys...)}
	var listed []listedPoint
	pending := 0
	for _, p := range points {
		state, err := folder.State(p)
		if err != nil {
			return err
		}
		if state.Pending() {
			pending++
		}
		listed = append(listed, listedPoint{stateNames[state], p})
		rows = append(rows, append([]string{stateNames[state]}, variedValues(p)...))
	}
	defer a.logPending(len(points), pending)
	switch f {
	case formatJSON:
		return printJSON(a.stdout, listed)
	case formatCSV:
		return a.printRows(f, rows)
	}
	return table.Write(a.stdout, table.Filled(rows))
}

func (a *app) logPending(points, pending int) {
	a.log.Info().Msgf("%s: %d stored, %d to run", pointCount(points), points-pending, pending)
}
