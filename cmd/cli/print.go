package cli

import (
	"encoding/csv"
	"encoding/json"
	"io"

	"github.com/switchsim/switchsim/internal/csvtext"
	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/results"
)

// out writes tables and text to standard output.
func (a *app) out() table.Printer { return table.To(a.stdout) }

// printRecords writes records to standard output.
func (a *app) printRecords(f format, records []results.Record) error {
	switch {
	case len(records) == 0:
		return nil
	case f == formatJSON:
		return printJSON(a.stdout, records)
	case f == formatCSV:
		return results.WriteCSV(a.stdout, records)
	}
	return results.WriteTable(a.stdout, records)
}

// printJSON writes one object a line.
func printJSON[T any](w io.Writer, values []T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for _, v := range values {
		if err := encoder.Encode(v); err != nil {
			return err
		}
	}
	return nil
}

// printRows writes rows of text, and of numbers that are not negative, as a
// table or as CSV.
func (a *app) printRows(f format, rows [][]string, needs table.Needs) error {
	if f != formatCSV {
		return a.out().Rows(rows, needs)
	}
	for _, row := range rows {
		for k := range row {
			row[k] = csvtext.Cell(row[k])
		}
	}
	return csv.NewWriter(a.stdout).WriteAll(rows)
}
