package matrixfile

import (
	"errors"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/wording"
)

// A side holds the names of the rows, or of the columns, as they first appear.
type side struct {
	names []string
	place map[string]int
}

// placeOf returns -1 for a field that is no key.
func (s *side) placeOf(field []byte) int {
	if at, ok := s.place[string(field)]; ok {
		return at
	}
	name := string(field)
	if n, ok := whole(name); ok {
		name = strconv.Itoa(n)
	} else if isValue(name) {
		return -1
	}
	at, ok := s.place[name]
	if !ok {
		at, s.names = len(s.names), append(s.names, name)
		s.place[name] = at
	}
	return at
}

// readPairs reads a row, a column and a value from each line.
func (m *Matrix) readPairs(t *textfile.Table, layout pairLayout) error {
	rows, columns := side{place: map[string]int{}}, side{place: map[string]int{}}
	var values [][]float64 // by place; NaN, or past the end, if not listed
	listed := 0
	err := skipTo(t, layout.line)
	for ; err == nil; err = t.Next() {
		if t.Len() > layout.width || len(t.Field(layout.row)) == 0 || len(t.Field(layout.column)) == 0 {
			return t.Errorf(-1, "the file looks like a list of pairs, but this line is not a row, a column and a value")
		}
		i, j := rows.placeOf(t.Field(layout.row)), columns.placeOf(t.Field(layout.column))
		if i < 0 {
			return m.badKey(t, layout.row)
		}
		if j < 0 {
			return m.badKey(t, layout.column)
		}
		if max(i, j) >= m.options.Limit {
			return m.tooLarge(t.Line())
		}
		x, err := m.value(t, layout.value)
		if err != nil {
			return err
		}
		if i == len(values) {
			values = append(values, nil)
		}
		for len(values[i]) <= j {
			values[i] = append(values[i], math.NaN())
		}
		if !math.IsNaN(values[i][j]) {
			return t.Errorf(-1, "the file looks like a list of pairs, but the pair %.40q, %.40q comes twice%s", rows.names[i], columns.names[j], m.advise(LabelsNone, "reads it as a table"))
		}
		values[i][j] = x
		listed++
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	if err := m.orderSides(rows.names, columns.names, layout); err != nil {
		return err
	}
	m.Rows, m.Columns = len(m.RowLabels), len(m.ColumnLabels)
	absent, said := m.absent(AbsentForbidden, m.Rows*m.Columns-listed)
	for _, row := range m.RowLabels {
		i, hasRow := rows.place[row]
		for _, column := range m.ColumnLabels {
			if j, ok := columns.place[column]; ok && hasRow && j < len(values[i]) && !math.IsNaN(values[i][j]) {
				m.add(values[i][j])
			} else {
				m.add(absent)
			}
		}
	}
	m.warnf("it is read as a list of pairs (row, column, value), which makes a %d×%d matrix%s%s",
		m.Rows, m.Columns, wording.When(said != "", "; %s", said), m.advise(LabelsNone, "reads it as a table"))
	return nil
}

func (m *Matrix) badKey(t *textfile.Table, column int) error {
	return t.Errorf(column, "the file looks like a list of pairs, but %.40q is neither a name nor a whole number from 0 in plain digits%s",
		t.Field(column), m.advise(LabelsNone, "reads it as a table"))
}

// orderSides sets the labels: numbers in their order, and names as they came.
// Only a size, or the numbering of ports, implies a row that has no pair.
func (m *Matrix) orderSides(rows, columns []string, layout pairLayout) error {
	numbers := wholes(slices.Concat(rows, columns))
	if numbers != nil && (layout.rows > 0 || m.options.Ports && slices.Min(numbers) <= 1) {
		base := min(slices.Min(numbers), 1)
		height, width := layout.rows, layout.columns
		if height == 0 {
			height = slices.Max(numbers) - base + 1
			width = height
		}
		if max(height, width) > m.options.Limit {
			return m.tooLarge(0)
		}
		m.RowLabels, m.ColumnLabels = numbering(base, height), numbering(base, width)
	} else {
		shared := slices.ContainsFunc(rows, func(name string) bool { return slices.Contains(columns, name) })
		m.RowLabels, m.ColumnLabels = inOrder(rows), inOrder(columns)
		if m.options.Ports && (shared || numbers != nil || len(rows) != len(columns)) {
			m.RowLabels = inOrder(slices.Concat(rows, missingFrom(rows, columns)))
			m.ColumnLabels = m.RowLabels
		}
	}
	if stray := slices.Concat(missingFrom(m.RowLabels, rows), missingFrom(m.ColumnLabels, columns)); len(stray) > 0 {
		return usage.Errorf("%s: a pair has %.40q, which is outside the size of %d×%d above the list", m.name, stray[0], layout.rows, layout.columns)
	}
	return nil
}

func missingFrom(have, names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(have, name) })
}

func numbering(base, n int) []string {
	labels := make([]string, n)
	for k := range labels {
		labels[k] = strconv.Itoa(base + k)
	}
	return labels
}

func inOrder(names []string) []string {
	numbers := wholes(names)
	if numbers == nil {
		return names
	}
	var sorted []string
	for _, n := range slices.Sorted(slices.Values(numbers)) {
		sorted = append(sorted, strconv.Itoa(n))
	}
	return sorted
}

// absent returns the value of a pair that is not listed and, if count of them
// are not, the words that say so.
func (m *Matrix) absent(usual Absent, count int) (value float64, said string) {
	choice, advice := m.options.Absent, ""
	if choice == "" || choice == AbsentAuto {
		choice, advice = usual, " (see --absent)"
	}
	taken := "taken as 0"
	if m.options.Forbidden == 0 {
		advice = ""
	} else if choice == AbsentForbidden {
		value, taken = m.options.Forbidden, "forbidden"
	}
	return value, wording.When(count > 0, "absent pairs, %s in all, are %s%s", wording.Grouped(count), taken, advice)
}
