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
// The layout may change in any release; programs should read [WriteCSV].
func WriteTable(w io.Writer, records []Record) error {
	rows := make([][]string, 1+len(records))
	for _, c := range slices.Concat(pointColumns(records), resultColumns()) {
		if at := slices.IndexFunc(records, func(r Record) bool { return r.Versus != nil }); at >= 0 && c.heading == versusHeading {
			c.heading = wording.When(records[at].Flows != nil, "cell delay ") + "vs " + records[at].Versus.Baseline
		}
		rows[0] = append(rows[0], c.heading)
		for n := range records {
			rows[n+1] = append(rows[n+1], c.cell(&records[n]))
		}
	}
	return table.Write(w, table.Filled(rows))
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
