package results

import (
	"cmp"
	"encoding/csv"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/csvtext"
	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/spec"
)

// WriteCSV writes a header and then a row for each record. The columns are
// the same for all records, and a figure that a record lacks is an empty cell.
// Text that a spreadsheet would take for a formula gets a leading apostrophe.
func WriteCSV(w io.Writer, records []Record) error {
	columns, out := csvColumns(), csv.NewWriter(w)
	cells := make([]string, len(columns))
	for k, c := range columns {
		cells[k] = c.heading
	}
	if err := out.Write(cells); err != nil {
		return err
	}
	for n := range records {
		for k, c := range columns {
			cells[k] = c.cell(&records[n])
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// A column gives a record's cell, or "" if it has nothing to say.
type column struct {
	heading string
	cell    func(*Record) string
}

// releasedColumns keep their places for good. Any others follow them, and join
// this list once they have been released.
const releasedColumns = `scheduler scheduler_name options ports pattern pattern_sha256 arrivals trace trace_sha256 map map_sha256
cell_bytes line_rate max_gap_seconds load speedup buffer input_buffer seed slots warmup replications precision max_slots
verdict warmup_slots measured_slots offered_load throughput loss_rate delay_mean delay_p50 delay_p90 delay_p99 delay_p999 delay_max
delay_ci95 cells_arrived cells_departed cells_dropped cells_queued backlog_mean backlog_peak backlog_oldest_age matching_size fairness
iterations_mean iterations_max iterations_raw_matching max_weight_reached max_weight_mean_share
packets_read packets_replayed packets_skipped packets_lost
packet_delay_mean packet_delay_p50 packet_delay_p90 packet_delay_p99 packet_delay_p999 packet_delay_max
synthetic_trace wire_bytes padding_bytes link_wait_mean slot_seconds
baseline delay_difference delay_difference_ci95 delay_difference_paired warnings error seconds kernels version model format`

func csvColumns() (columns []column) {
	for _, p := range parameters.Rows {
		if !p.Extra {
			columns = append(columns, column{p.Name, func(r *Record) string { return csvtext.Cell(parameters.Cell(p, r.Point)) }})
		}
	}
	for _, m := range metrics {
		columns = append(columns, column{m.Name, ofResult(m, csvCell(m))})
	}
	for _, m := range provenance {
		columns = append(columns, column{m.Name, csvCell(m)})
	}
	return param.InOrder(columns, func(c column) string { return c.heading }, strings.Fields(releasedColumns)...)
}

// ofResult leaves a cell empty if the point failed, or lacks the metric.
func ofResult(m row, cell func(*Record) string) func(*Record) string {
	return func(r *Record) string {
		if r.Error != "" || !m.In(r) {
			return ""
		}
		return cell(r)
	}
}

func csvCell(m row) func(*Record) string {
	return func(r *Record) string {
		switch {
		case m.Text != nil:
			return csvtext.Cell(m.Text(r))
		case m.Count != nil:
			return strconv.FormatInt(m.Count(r), 10)
		}
		return strconv.FormatFloat(m.Number(r), 'g', -1, 64)
	}
}

// provenance is the columns that say how a record came about, a failed one too.
var provenance = []row{
	{Name: "scheduler_name", Text: func(r *Record) string { return spec.Split(r.Scheduler).Name }},
	{Name: "options", Text: func(r *Record) string {
		var options []string
		for _, key := range slices.Sorted(maps.Keys(r.Options)) {
			options = append(options, key+"="+r.Options[key])
		}
		return strings.Join(options, " ")
	}},
	{Name: "pattern_sha256", Text: func(r *Record) string { return r.PatternSHA256 }},
	{Name: "arrivals_sha256", Text: func(r *Record) string { return r.ArrivalsSHA256 }},
	{Name: "trace_sha256", Text: func(r *Record) string { return r.Trace.join(func(f File) string { return f.SHA256 }) }},
	{Name: "map_sha256", Text: func(r *Record) string { return cmp.Or(r.Trace, new(TraceSetup)).MapSHA256 }},
	{Name: "warnings", Text: func(r *Record) string { return strings.Join(r.Warnings, " | ") }},
	{Name: "error", Text: func(r *Record) string { return r.Error }},
	{Name: "seconds", Number: func(r *Record) float64 { return r.Timing.Seconds }},
	{Name: "kernels", Text: func(r *Record) string { return r.Timing.Kernels }},
	{Name: "version", Text: func(r *Record) string { return r.Version }},
	{Name: "model", Count: func(r *Record) int64 { return int64(r.Model) }},
	{Name: "format", Count: func(r *Record) int64 { return int64(r.Format) }},
}
