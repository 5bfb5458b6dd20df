package matrixfile

import (
	"errors"
	"io"
	"slices"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/wording"
)

// A size is a line of n, or of rows and columns, above the numbers.
type size struct {
	rows, columns int
	at            int // in the sample
}

// sizeLine reports whether the first numbers are a size. They are not if they
// could as well be the first row of a table.
func (m *Matrix) sizeLine(s sample) (size, bool) {
	at := slices.IndexFunc(s.rows, func(row []string) bool { return isValue(row[0]) || len(row) > 2 && countValues(row) >= len(row)-1 })
	if at < 0 || at+1 == len(s.rows) || len(s.rows[at]) > 2 {
		return size{}, false
	}
	numbers := wholes(s.rows[at])
	if numbers == nil || slices.Min(numbers) < 2 && len(numbers) == 2 && !isOneRow(numbers, s.rows[at+1:]) || numbers[0] < 2 && len(numbers) == 1 {
		return size{}, false
	}
	found := size{numbers[0], numbers[len(numbers)-1], at}
	rest := s.rows[at+1:]
	if slices.ContainsFunc(rest, func(row []string) bool { return len(row) != len(numbers) }) {
		// The numbered header of a pandas print is one short of its rows too.
		header := isNumbering(s.rows[at]) && len(rest[0]) == 3 && countsUp(rest[0][:1]) && 3*len(rest) != found.rows*found.columns
		return found, isValue(rest[0][0]) && !header
	}
	fits := max(found.rows, found.columns) <= m.options.Limit &&
		(len(rest)*len(numbers) == found.rows*found.columns || !s.complete && len(rest) > m.options.Limit)
	switch {
	case !fits || m.options.Labels != LabelsAuto:
		return found, false
	case len(numbers) == 1 || m.options.Ports:
		return found, true
	}
	m.warnf("row 1 (%d, %d) could be the size of the rest, but is read as numbers%s", found.rows, found.columns,
		wording.When(found.columns == 2, "%s", m.advise(LabelsColumns, "leaves it out")))
	return found, false
}

// isOneRow holds for the size of a single row or column, with just that below it.
func isOneRow(numbers []int, rest [][]string) bool {
	return slices.Min(numbers) == 1 && slices.Max(numbers) > 2 && len(slices.Concat(rest...)) == slices.Max(numbers)
}

// readSized reads the forms of the OR-Library: after the size, the rows wrapped
// anyhow or a list of pairs.
func (m *Matrix) readSized(t *textfile.Table, s sample, size size) error {
	line, rest := s.lines[size.at], s.from(size.at+1)
	if max(size.rows, size.columns) > m.options.Limit {
		return m.tooLarge(line)
	}
	count := size.rows * size.columns
	if k := keysOf(rest.rows, 0); len(k.pairs) == len(rest.rows) && k.fit(size.rows, size.columns) && (3*len(rest.rows) != count || !rest.complete) {
		return m.readPairs(t, sizedPairs(rest.lines[0], size.rows, size.columns))
	}
	err := skipTo(t, rest.lines[0])
	for ; err == nil; err = t.Next() {
		for column := range t.Len() {
			x, err := m.value(t, column)
			if err != nil {
				return err
			}
			if len(m.Values) == count {
				return t.Errorf(column, "line %d is taken for the size, %d×%d, but more than %d numbers follow it", line, size.rows, size.columns, count)
			}
			m.add(x)
		}
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	if len(m.Values) < count {
		return usage.Errorf("%s line %d is shorter or longer than the next, and so is taken for the size, %d×%d; but only %d of %d numbers follow it",
			m.name, line, size.rows, size.columns, len(m.Values), count)
	}
	m.Rows, m.Columns = size.rows, size.columns
	if len(rest.rows[0]) == len(s.rows[size.at]) {
		m.warnf("line %d is taken for the size, %d×%d%s", line, m.Rows, m.Columns, m.advise(LabelsNone, "reads it as numbers"))
	}
	return nil
}
