package results

import (
	"io"
	"slices"

	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/internal/wording"
)

// versusHeading gives way to the name of the baseline.
const versusHeading = "vs baseline"

// WriteTable writes records as the commands print them, for people to read.
// If w is a terminal, the table fits its width.
// The layout may change in any release; programs should read [WriteCSV].
func WriteTable(w io.Writer, records []Record) error {
	rows := make([][]string, 1+len(records))
	names := pointColumns(records)
	for _, c := range slices.Concat(names, resultColumns()) {
		if at := slices.IndexFunc(records, func(r Record) bool { return r.Versus != nil }); at >= 0 && c.heading == versusHeading {
			c.heading = wording.When(records[at].Flows != nil, "cell delay ") + "vs " + records[at].Versus.Baseline
		}
		rows[0] = append(rows[0], c.heading)
		for n := range records {
			rows[n+1] = append(rows[n+1], c.cell(&records[n]))
		}
	}
	return table.To(w).Rows(table.Filled(rows), needs(records, rows[0][len(names):]))
}

// needs sorts the headings of [resultColumns] for a narrow terminal.
func needs(records []Record, headings []string) (n table.Needs) {
	vital := []string{"verdict", "loss_rate", "delay_mean"}
	switch {
	case slices.ContainsFunc(records, func(r Record) bool { return clearedDemand(&r) }):
		vital = []string{"verdict", "loss_rate", "makespan"}
	case slices.ContainsFunc(records, func(r Record) bool { return hasFlows(&r) }):
		vital = []string{"verdict", "loss_rate", "fct_mean"}
	}
	if slices.ContainsFunc(records, func(r Record) bool { return r.Error == "" && r.Delay == nil }) {
		vital = append(vital, "throughput")
	}
	printed := slices.DeleteFunc(slices.Clone(metrics), func(m row) bool { return m.Heading == "" })
	for k := range printed {
		printed[k].Heading = headings[k]
	}
	for _, m := range param.InOrder(printed, func(m row) string { return m.Name }, mostNeeded...) {
		if slices.Contains(vital, m.Name) {
			n.Vital = append(n.Vital, m.Heading)
		} else {
			n.Spare = append(n.Spare, m.Heading)
		}
	}
	return n
}

// mostNeeded are the metrics that a terminal keeps before the others. The first
// are there only if the user asked for them.
var mostNeeded = []string{
	"max_weight_mean_share", "queue_occupancy_max", "input_occupancy_max", "output_occupancy_max", "max_weight_reached",
	"makespan_ratio", "makespan_bound", "slowdown_mean", "slowdown_p99", "reconfigurations_dark_share",
	"delay_mean", "delay_difference", "throughput", "delay_p99", "packet_delay_mean", "packets_lost",
}

// pointColumns name a point as a figure's title does: by what the records
// differ in, and by what is out of the ordinary.
func pointColumns(records []Record) []column {
	columns := []column{{"traffic", func(r *Record) string { return r.Traffic() }}}
	for _, p := range parameters.Rows {
		cell := func(r *Record) string {
			if text := parameters.Given(p, r.Point); text == "" || p.Type != param.Quantity || p.Words == nil || p.Axis != "" {
				return text
			}
			return p.Words(r.Point) // which has the unit
		}
		var values []string
		for n := range records {
			if value := cell(&records[n]); parameters.Applies(p, records[n].Point) && !slices.Contains(values, value) {
				values = append(values, value)
			}
		}
		if p.Title != "" && (len(values) > 1 || len(values) == 1 && !p.Quiet && (p.Always || values[0] != p.Default)) {
			columns = append(columns, column{p.Label(), cell})
		}
	}
	return append(columns, column{"scheduler", func(r *Record) string { return r.Scheduler }})
}

func resultColumns() (columns []column) {
	for _, m := range metrics {
		if m.Show == nil {
			m.Show = csvCell(m)
		}
		cell := ofResult(m, m.Show)
		if m.Name == "verdict" {
			cell = func(r *Record) string { return wording.When(r.Error != "", "failed") + string(r.Verdict) }
		}
		if m.Heading != "" {
			columns = append(columns, column{m.Heading, cell})
		}
	}
	return columns
}
