package matrixfile

import (
	"errors"
	"io"
	"math"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
)

// readLine reads a table that has a whole matrix on each line, and keeps one.
// It reads all, since any number may settle what the decimal mark is.
func (m *Matrix) readLine(t *textfile.Table) error {
	var above, width, count int
	var firstLine int64
	err := t.Next()
	for ; err == nil; err = t.Next() {
		if width == 0 {
			row := t.Strings()
			if isHeading(t, row) {
				above = len(row)
				continue
			}
			width, firstLine = len(row), t.Line()
			if above != width && m.isLineHeader(row) {
				continue
			}
		}
		if t.Len() != width {
			return m.ragged(t, width, firstLine)
		}
		count++
		for column := m.lineLabels(width); column < width; column++ {
			if count != m.options.Line && !textfile.IsNumber(t.Field(column)) {
				continue // a gap in another matrix does no harm
			}
			x, err := m.value(t, column)
			if err != nil {
				return err
			}
			if count == m.options.Line {
				m.add(x)
			}
		}
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	if m.lineLabels(width) > 0 && m.options.Labels == LabelsAuto {
		m.warnf("column 1 is taken as the label of each line, which leaves %d numbers", width-1)
	}
	return m.fold(count)
}

// isLineHeader holds for the first row of numbers if it numbers the columns.
func (m *Matrix) isLineHeader(row []string) bool {
	if m.options.Labels != LabelsAuto {
		return m.options.Labels.onColumns()
	}
	is := len(row) > 3 && countsUp(row[m.lineLabels(len(row)):])
	if is {
		m.warnf("row 1 counts up, and is taken as column labels%s", m.advise(LabelsNone, "reads it as numbers"))
	}
	return is
}

// lineLabels is 1 if a time or an index stands before each matrix, and else 0.
func (m *Matrix) lineLabels(width int) int {
	if m.options.Labels.onRows() || m.options.Labels == LabelsAuto && width > 2 && root(width-1) > 0 {
		return 1
	}
	return 0
}

// fold makes a square of the values of one line, out of count.
func (m *Matrix) fold(count int) error {
	n := root(len(m.Values))
	switch {
	case count == 0:
		return m.noNumbers()
	case count < m.options.Line:
		return usage.Errorf("%s: line %d is asked for, but the lines of numbers end at %d", m.name, m.options.Line, count)
	case n == 0:
		return usage.Errorf("%s: a line has %d numbers, which make no square matrix", m.name, len(m.Values))
	}
	m.Rows, m.Columns = n, n
	return nil
}

// root returns the square root of a square, and else 0.
func root(n int) int {
	if r := int(math.Round(math.Sqrt(float64(n)))); r*r == n {
		return r
	}
	return 0
}
