// Package matrixfile reads a matrix of numbers.
package matrixfile

import (
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
)

// A Matrix is a rectangle of finite numbers with at least one row and column.
type Matrix struct {
	Rows, Columns int
	Values        []float64 // row by row
	// RowLabels and ColumnLabels are nil if the file has none.
	RowLabels, ColumnLabels []string

	name  string
	lines []int64 // of each row
}

// Errorf returns a usage error that names the line and column of an entry.
func (m *Matrix) Errorf(row, column int, format string, args ...any) error {
	if m.RowLabels != nil {
		column++
	}
	return usage.Errorf("%s line %d, column %d: "+format, append([]any{m.name, m.lines[row], column + 1}, args...)...)
}

// Read reads a matrix of at most limit rows and limit columns. Errors
// call it name. The caller checks the shape.
//
// Titles, a row of column labels and a row of units may stand above the numbers,
// and a label before each row. Labels that are themselves numbers must count up
// from 0 or 1, with a corner cell that is empty or a word. Empty columns at the
// end are padding, unless they have a label.
func Read(name string, r io.Reader, limit int) (*Matrix, error) {
	t := textfile.NewTable(name, r)
	header, err := skipToNumbers(t)
	if errors.Is(err, io.EOF) {
		return nil, usage.Errorf("%s holds no numbers: it is empty, or has only text", name)
	}
	if err != nil {
		return nil, err
	}
	m := &Matrix{name: name}
	width, firstLine := t.Len(), t.Line()
	if len(header) > width && t.Padded() {
		return nil, t.Errorf(width, "the value is missing under the label %.40q", header[width])
	}
	cornered := len(header) == width && (header[0] == "" || countsUp(header[1:]))
	labelled := width > 1 && (cornered || countNumbers(t.Strings()[:1]) == 0)
	var notLabel error // why the first label is no number, should the others be numbers
	if labelled && countNumbers(t.Strings()[:1]) == 0 {
		_, notLabel = t.Number(0)
	}
	for ; err == nil; err = t.Next() {
		if t.Len() != width {
			return nil, t.Errorf(min(t.Len(), width), "the row has %d values, but line %d has %d", t.Len(), firstLine, width)
		}
		if width > limit+1 || m.Rows == limit {
			return nil, tooLarge(t, limit)
		}
		if labelled && notLabel != nil && (len(t.Field(0)) == 0 || textfile.IsNumber(t.Field(0))) {
			return nil, notLabel
		}
		if err := m.addRow(t, labelled); err != nil {
			return nil, err
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	m.Columns = len(m.Values) / m.Rows
	if !labelled && width == m.Rows+1 && (len(header) == width || len(header) == width-1) { // R leaves out the corner
		m.takeIndexColumn()
	}
	if labelled && notLabel == nil && !countsUp(m.RowLabels) {
		return nil, usage.Errorf("%s line %d, column 1: the row above makes this a column of labels, but its numbers do not count up from 0 or 1; is a value missing in that row?", name, firstLine)
	}
	if m.Columns > limit {
		return nil, tooLarge(t, limit)
	}
	if extra := len(header) - m.Columns; extra == 0 || extra == 1 && m.RowLabels != nil {
		m.ColumnLabels = header[extra:]
	}
	return m, nil
}

func tooLarge(t *textfile.Table, limit int) error {
	return t.Errorf(-1, "the matrix is larger than the limit of %d×%d", limit, limit)
}

func (m *Matrix) addRow(t *textfile.Table, labelled bool) error {
	first := 0
	if labelled {
		m.RowLabels, first = append(m.RowLabels, string(t.Field(0))), 1
	}
	if len(m.Values)+t.Len() > cap(m.Values) {
		// Doubling, where append would grow a large slice by a quarter.
		m.Values = slices.Grow(m.Values, max(len(m.Values), t.Len()))
	}
	for column := first; column < t.Len(); column++ {
		x, err := t.Float(column)
		if err != nil {
			return err
		}
		m.Values = append(m.Values, x)
	}
	m.Rows++
	m.lines = append(m.lines, t.Line())
	return nil
}

// takeIndexColumn makes labels of the first column if it counts the rows.
func (m *Matrix) takeIndexColumn() {
	labels := make([]string, m.Rows)
	for row := range labels {
		labels[row] = strconv.FormatFloat(m.Values[row*m.Columns], 'g', -1, 64)
	}
	if !countsUp(labels) {
		return
	}
	values := m.Values[:0]
	for row := range m.Rows {
		values = append(values, m.Values[row*m.Columns+1:(row+1)*m.Columns]...)
	}
	m.RowLabels, m.Values, m.Columns = labels, values, m.Columns-1
}

// skipToNumbers moves to the first row of numbers, and returns the last row above
// it that is not one of units.
func skipToNumbers(t *textfile.Table) (above []string, err error) {
	for range maxTitleLines {
		if err := t.Next(); err != nil {
			return nil, err
		}
		row := t.Strings()
		numbers := countNumbers(t.Strings()[1:])
		switch {
		case countNumbers(t.Strings()[:1]) == 1:
			return above, nil
		case numbers == 0 || 2*numbers < len(row)-1: // words
		case countsUp(row[1:]) && nextStartsWith(t, row[1], len(row)), len(row) > 2 && row[0] == "" && countsUp(row[1:]) && nextStartsWith(t, "", len(row)):
		case len(row) == 2 && nextIsWider(t): // such as "Exported,2024"
		default:
			return above, nil
		}
		if len(above) < len(row) || !isUnits(row) {
			above = row
		}
	}
	return nil, t.Errorf(-1, "no row of numbers in the first %d", maxTitleLines)
}

// isUnits tells a row of units from one of labels: its words are all in
// brackets, or one comes twice and so cannot name a column.
func isUnits(row []string) bool {
	words := slices.DeleteFunc(slices.Sorted(slices.Values(row)), func(word string) bool { return word == "" })
	bare := slices.ContainsFunc(words, func(word string) bool { return word[0] != '(' && word[0] != '[' })
	return !bare || len(slices.Compact(words)) < len(words)
}

// nextStartsWith reports whether the next row has the given width and begins
// with label or, if that is empty, with a word.
func nextStartsWith(t *textfile.Table, label string, width int) (does bool) {
	t.Upcoming(func(fields []string) bool {
		does = len(fields) == width && (fields[0] == label || label == "" && countNumbers(fields[:1]) == 0)
		return false
	})
	return does
}

func nextIsWider(t *textfile.Table) (is bool) {
	t.Upcoming(func(fields []string) bool {
		is = countNumbers(fields) > 2
		return !is
	})
	return is
}

// countsUp reports whether the labels are 0, 1, 2... or 1, 2, 3...
func countsUp(labels []string) bool {
	if len(labels) == 0 {
		return false
	}
	first := 0
	if labels[0] == "1" {
		first = 1
	}
	for i, label := range labels {
		if label != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

// maxTitleLines bounds the search for the first row of numbers.
const maxTitleLines = 100

func countNumbers(fields []string) int {
	n := 0
	for _, field := range fields {
		if textfile.IsValue(field) {
			n++
		}
	}
	return n
}
