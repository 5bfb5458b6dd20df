package cli

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/csvtext"
	"github.com/switchsim/switchsim/internal/matrixfile"
	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/scheduler/matching"
)

// A solvePrinter writes what a solver does with one matrix. The writer keeps
// its first error, so checking the last write is enough.
type solvePrinter struct {
	*bufio.Writer
	width  int // of the terminal, or 0
	format format
	matrix *matrixfile.Matrix
}

func (p solvePrinter) out() table.Printer { return table.Printer{Writer: p, Width: p.width} }

// solution is the JSON form of a result.
type solution struct {
	matching.Result
	Minimise     bool     `json:"minimise"`
	RowLabels    []string `json:"row_labels,omitempty"`
	ColumnLabels []string `json:"column_labels,omitempty"`
	Shape        [2]int   `json:"shape"`
	Warnings     []string `json:"warnings,omitempty"`
}

func (p solvePrinter) result(r matching.Result, minimise bool) error {
	switch p.format {
	case formatJSON:
		return printJSON(p, []solution{{r, minimise, p.matrix.RowLabels, p.matrix.ColumnLabels, [2]int{p.matrix.Rows, p.matrix.Columns}, p.matrix.Warnings}})
	case formatCSV:
		return p.resultCSV(r)
	}
	shape := []string{"shape", fmt.Sprintf("%d×%d", p.matrix.Rows, p.matrix.Columns)}
	if !r.Feasible {
		return p.out().Facts([][]string{shape, {"solver", r.Solver}, {"feasible", "false"}, {"note", r.Note}})
	}
	rows := [][]string{{"row", "column", "weight", "row dual", "column dual"}}
	for _, e := range p.edges(r) {
		row := []string{p.rowName(e.row), p.columnName(e.column), readable(e.weight)}
		rows = append(rows, append(row, readable(e.rowDual), readable(e.columnDual)))
	}
	if r.Duals == nil {
		for k := range rows {
			rows[k] = rows[k][:3]
		}
	}
	if err := p.out().Matrix(rows); err != nil {
		return err
	}
	fmt.Fprintln(p)
	summary := [][]string{
		shape,
		{"solver", r.Solver},
		{"weight", readable(r.Weight)},
		{"iterations", strconv.Itoa(r.Iterations)},
		{"messages", strconv.FormatInt(r.Messages, 10)},
		{"converged", strconv.FormatBool(r.Converged)},
		{"optimal", strconv.FormatBool(r.Optimal)},
	}
	if r.Note != "" {
		summary = append(summary, []string{"note", r.Note})
	}
	return p.out().Facts(summary)
}

func (p solvePrinter) resultCSV(r matching.Result) error {
	number := func(x float64) string { return wording.When(!math.IsNaN(x), "%s", strconv.FormatFloat(x, 'g', -1, 64)) }
	label := func(labels []string, at int) string {
		if labels == nil || at < 0 {
			return ""
		}
		return csvtext.Cell(labels[at])
	}
	rows := [][]string{{
		"row", "column", "row_label", "column_label", "weight", "row_dual", "column_dual",
		"total_weight", "iterations", "messages", "converged", "optimal", "note", "rows", "columns", "feasible",
	}}
	for _, e := range p.edges(r) {
		rows = append(rows, []string{
			wording.When(e.row >= 0, "%d", e.row), wording.When(e.column >= 0, "%d", e.column),
			label(p.matrix.RowLabels, e.row), label(p.matrix.ColumnLabels, e.column),
			number(e.weight), number(e.rowDual), number(e.columnDual), number(r.Weight),
			strconv.Itoa(r.Iterations), strconv.FormatInt(r.Messages, 10),
			strconv.FormatBool(r.Converged), strconv.FormatBool(r.Optimal), r.Note,
			strconv.Itoa(p.matrix.Rows), strconv.Itoa(p.matrix.Columns), strconv.FormatBool(r.Feasible),
		})
	}
	return csv.NewWriter(p).WriteAll(rows)
}

// An edge is a line of the result. What it lacks is -1 or NaN.
type edge struct {
	row, column                 int
	weight, rowDual, columnDual float64
}

// edges lists every row, and then the columns that no row has.
func (p solvePrinter) edges(r matching.Result) []edge {
	var edges []edge
	add := func(i, j int) {
		e := edge{i, j, math.NaN(), math.NaN(), math.NaN()}
		if i >= 0 && j >= 0 {
			e.weight = p.matrix.Values[i*p.matrix.Columns+j]
		}
		if i >= 0 && r.Duals != nil {
			e.rowDual = r.Duals.Rows[i]
		}
		if j >= 0 && r.Duals != nil {
			e.columnDual = r.Duals.Columns[j]
		}
		edges = append(edges, e)
	}
	for i, j := range r.Assignment {
		add(i, j)
	}
	for j := range p.matrix.Columns {
		if !slices.Contains(r.Assignment, j) {
			add(-1, j)
		}
	}
	return edges
}

// steps runs the solver to its end, and prints its state before the first
// iteration and after each.
func (p solvePrinter) steps(ctx context.Context, solver *matching.Solver) error {
	show := p.stepTable
	if p.format == formatJSON {
		show = p.stepJSON
	}
	for {
		if err := show(solver.State()); err != nil || solver.Done() {
			return err
		}
		if err := solver.Step(ctx); err != nil {
			return err
		}
	}
}

func (p solvePrinter) stepJSON(s matching.State) error {
	type step struct {
		Iteration int          `json:"iteration"`
		Estimate  []int        `json:"estimate"`
		ToColumns [][]*float64 `json:"to_columns,omitempty"`
		ToRows    [][]*float64 `json:"to_rows,omitempty"`
		Prices    []float64    `json:"prices,omitempty"`
	}
	withNulls := func(messages [][]float64) [][]*float64 {
		rows := make([][]*float64, len(messages))
		for i, row := range messages {
			rows[i] = make([]*float64, len(row))
			for j := range row {
				if !math.IsNaN(row[j]) {
					rows[i][j] = &row[j]
				}
			}
		}
		return rows
	}
	return printJSON(p, []step{{s.Iteration, s.Estimate, withNulls(s.ToColumns), withNulls(s.ToRows), s.Prices}})
}

func (p solvePrinter) stepTable(s matching.State) error {
	fmt.Fprintf(p, "iteration %d\n", s.Iteration)
	var rows [][]string
	addRow := func(name string, values []float64) {
		row := []string{name}
		for _, x := range values {
			row = append(row, readable(x))
		}
		rows = append(rows, row)
	}
	addMessages := func(title string, messages [][]float64) {
		heading := []string{title}
		for j := range p.matrix.Columns {
			heading = append(heading, p.columnName(j))
		}
		rows = append(rows, heading)
		for i, row := range messages {
			addRow("  "+p.rowName(i), row)
		}
	}
	if s.ToColumns != nil {
		addMessages("row to column", s.ToColumns)
		addMessages("column to row", s.ToRows)
	}
	switch {
	case s.Prices != nil && p.matrix.Rows > p.matrix.Columns:
		addRow("prices of rows", s.Prices)
	case s.Prices != nil:
		addRow("prices", s.Prices)
	}
	if err := p.out().Matrix(rows); err != nil {
		return err
	}
	estimate := []string{"estimate"}
	for i, j := range s.Estimate {
		estimate = append(estimate, p.rowName(i)+":"+p.columnName(j))
	}
	return p.out().Text(strings.Join(estimate, "  ") + "\n\n")
}

func (p solvePrinter) rowName(i int) string    { return labelOrNumber(p.matrix.RowLabels, i) }
func (p solvePrinter) columnName(j int) string { return labelOrNumber(p.matrix.ColumnLabels, j) }

// labelOrNumber quotes a label that a terminal would not show as it is.
func labelOrNumber(labels []string, at int) string {
	switch {
	case at < 0:
		return "-"
	case labels == nil:
		return strconv.Itoa(at)
	case slices.ContainsFunc([]rune(labels[at]), func(r rune) bool { return !strconv.IsGraphic(r) }):
		return strconv.QuoteToGraphic(labels[at])
	}
	return cmp.Or(labels[at], strconv.Itoa(at))
}

// readable writes a whole number in full, and any other to 12 digits, which
// hides the rounding of sums such as 0.1 + 0.2.
func readable(x float64) string {
	switch {
	case math.IsNaN(x):
		return "-"
	case x == math.Trunc(x) && math.Abs(x) < 1e21:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 12, 64)
}
