package matrixfile

import (
	"errors"
	"io"
	"slices"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
)

// readTable reads a row of the matrix from each line. Titles, a row of column
// labels and a row of units may stand above the numbers, and a label before each
// row. Empty columns at the end are padding, unless they have a label.
func (m *Matrix) readTable(t *textfile.Table) error {
	header, err := m.skipToNumbers(t)
	if errors.Is(err, io.EOF) {
		return m.noNumbers()
	}
	if err != nil {
		return err
	}
	width, firstLine, labels := t.Len(), t.Line(), m.options.Labels
	if len(header) > width && t.Padded() {
		return t.Errorf(width, "the value is missing under the label %.40q", header[width])
	}
	if len(header) == width && startsWithTwoIndexes(header) && (labels == LabelsAuto || labels == LabelsBoth) {
		m.spareColumns, header = 1, header[1:]
		m.warnf("columns 1 and 2 are both taken as an index, and column 2 labels the rows%s", m.advise(LabelsRows, "reads column 2 as numbers"))
	}
	named := !isValue(string(t.Field(0)))
	cornered := labels == LabelsAuto && len(header) == width && (header[0] == "" || countsUp(header[1:]) && !isValue(header[0]))
	labelled := width > 1 && (named || cornered || labels.onRows() || m.spareColumns > 0)
	var notLabel error // why the first label is no number, should the others be numbers
	if labelled && named && !labels.onRows() {
		_, notLabel = m.value(t, 0)
	}
	for ; err == nil; err = t.Next() {
		if t.Len() != width {
			return m.ragged(t, width, firstLine)
		}
		if width-m.spareColumns > m.options.Limit+1 || m.Rows > m.options.Limit {
			return m.tooLarge(t.Line())
		}
		if notLabel != nil && (len(t.Field(0)) == 0 || textfile.IsNumber(t.Field(0))) {
			return notLabel
		}
		if err := m.addRow(t, labelled); err != nil {
			return err
		}
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	m.Columns = len(m.Values) / m.Rows
	if cornered && !named && countValues(header) > 0 && !isIndex(m.RowLabels, header[1:]) {
		return usage.Errorf("%s line %d, column 1: the row above makes this a column of labels, but its numbers do not count up; is a value missing in that row?%s",
			m.name, firstLine, m.advise(LabelsBoth, "takes them as labels"))
	}
	if !labelled && labels == LabelsAuto {
		m.guessRowLabelsUnder(header)
	}
	if extra := len(header) - m.Columns; extra == 0 || extra == 1 && m.RowLabels != nil {
		m.ColumnLabels = header[extra:]
		if n := countValues(m.ColumnLabels); n > 0 && n < m.Columns {
			m.warnf("the row above line %d has both words and numbers, and is taken as column labels, which leaves %d×%d", firstLine, m.Rows, m.Columns)
		}
	}
	if labels == LabelsAuto {
		m.guessLabels()
	} else if labels.onColumns() && m.ColumnLabels == nil {
		m.takeColumnLabels()
	}
	return nil
}

func (m *Matrix) ragged(t *textfile.Table, width int, firstLine int64) error {
	if t.Len() < width && t.Padded() && m.options.Forbidden != 0 {
		return t.Errorf(t.Len(), "the value is missing: the row has %d values, but line %d has %d%s", t.Len(), firstLine, width, m.howToForbid())
	}
	return t.Errorf(min(t.Len(), width), "the row has %d values, but line %d has %d", t.Len(), firstLine, width)
}

func (m *Matrix) addRow(t *textfile.Table, labelled bool) error {
	first := 0
	if labelled {
		m.RowLabels, first = append(m.RowLabels, string(t.Field(m.spareColumns))), m.spareColumns+1
	}
	for column := first; column < t.Len(); column++ {
		x, err := m.value(t, column)
		if err != nil {
			return elided(t, column, err)
		}
		m.add(x)
	}
	m.Rows++
	m.lines = append(m.lines, t.Line())
	return nil
}

// elided replaces err if the field is the dots of a shortened print.
func elided(t *textfile.Table, column int, err error) error {
	if isDots(string(t.Field(column))) {
		return t.Errorf(column, elidedAdvice)
	}
	return err
}

const elidedAdvice = "the dots stand for numbers that were left out of the print; write the whole matrix, with numpy.savetxt, numpy.save or to_csv"

func isDots(text string) bool {
	return slices.Contains([]string{"..", "...", "…", "⋮", "⋯", "⋱"}, text)
}

// skipToNumbers moves to the first row of numbers, and returns the last row above
// it that is not one of units.
func (m *Matrix) skipToNumbers(t *textfile.Table) (above []string, err error) {
	for range maxTitleLines {
		if err := t.Next(); err != nil {
			return nil, err
		}
		row := t.Strings()
		if at := slices.IndexFunc(row, isDots); at > 0 && countValues(row) > 1 {
			return nil, t.Errorf(at, elidedAdvice)
		}
		if !isHeading(t, row) && !startsWithTwoIndexes(row) && (countValues(above) > 0 || !m.isNumberedHeader(t, row)) {
			return above, nil
		}
		if len(above) < len(row) || !isUnits(row) {
			above = row
		}
	}
	return nil, t.Errorf(-1, "no row of numbers in the first %d", maxTitleLines)
}

// startsWithTwoIndexes holds for the header that pandas writes when an earlier
// index has become a column, as after reset_index.
func startsWithTwoIndexes(row []string) bool {
	return len(row) > 2 && row[0] == "" && slices.Contains([]string{"index", "id", "level_0", "Unnamed: 0"}, row[1])
}

// isHeading holds for a row of words, and for one such as "Exported,2024".
func isHeading(t *textfile.Table, row []string) bool {
	values := countValues(row[1:])
	return !isValue(row[0]) && (values == 0 || 2*values < len(row)-1 || len(row) == 2 && nextIsWider(t))
}

// isNumberedHeader holds for numbers that their corner, or the lack of one,
// shows to be column labels.
func (m *Matrix) isNumberedHeader(t *textfile.Table, row []string) bool {
	var next []string
	t.Upcoming(func(fields []string) bool {
		next = fields
		return false
	})
	switch labels := m.options.Labels; {
	case next == nil || labels == LabelsNone || labels == LabelsRows:
		return false
	case isValue(row[0]): // as pandas prints it
		return len(next) == len(row)+1 && (labels == LabelsBoth || countsUp(row) && (!isValue(next[0]) || countsUp(next[:1])))
	case len(next) != len(row):
		return false
	case labels.onColumns():
		return true
	case countsUp(row[1:]) && next[0] == row[1]:
		return true
	case row[0] == "":
		return len(row) > 2 && (!isValue(next[0]) || isNumbering(row[1:]) && (len(row) > 3 || row[1] == "0" || countsUp(next[:1])))
	}
	return len(row) > 2 && isValue(next[0]) && isNumbering(row[1:]) && isKeyName(row[0])
}

// isUnits tells a row of units from one of labels: its words are all in
// brackets, or one comes twice and so cannot name a column.
func isUnits(row []string) bool {
	words := slices.DeleteFunc(slices.Sorted(slices.Values(row)), func(word string) bool { return word == "" })
	bare := slices.ContainsFunc(words, func(word string) bool { return word[0] != '(' && word[0] != '[' })
	return !bare || len(slices.Compact(words)) < len(words)
}

func nextIsWider(t *textfile.Table) (is bool) {
	t.Upcoming(func(fields []string) bool {
		is = countValues(fields) > 2
		return !is
	})
	return is
}
