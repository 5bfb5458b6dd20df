package matrixfile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Labels says which edges of a table are not numbers of the matrix, though they
// are written as numbers. Words are labels in any case.
type Labels string

// The values of Labels.
const (
	LabelsAuto    Labels = "auto"
	LabelsNone    Labels = "none"
	LabelsRows    Labels = "rows"    // the first column labels the rows
	LabelsColumns Labels = "columns" // the first row labels the columns
	LabelsBoth    Labels = "both"
)

// LabelNames lists the values of Labels, the default first.
var LabelNames = []string{string(LabelsAuto), string(LabelsNone), string(LabelsRows), string(LabelsColumns), string(LabelsBoth)}

func (l Labels) onRows() bool    { return l == LabelsRows || l == LabelsBoth }
func (l Labels) onColumns() bool { return l == LabelsColumns || l == LabelsBoth }

// advise names the setting that reads the file otherwise.
func (m *Matrix) advise(labels Labels, does string) string {
	if m.options.LabelsOption == "" {
		return ""
	}
	return fmt.Sprintf("; %s%s %s", m.options.LabelsOption, labels, does)
}

// An edge is the first row or the first column.
type edge struct {
	name, labels string // "row 1", "column labels"
	texts        []string
	restIsSquare bool
	mayBeIDs     bool // in any order
	take         func()
	alone        Labels // takes this edge, and not the other
}

func (m *Matrix) firstRow() edge {
	e := edge{name: "row 1", labels: "column labels", restIsSquare: m.Rows == m.Columns+1, take: m.takeColumnLabels, alone: LabelsColumns}
	for j := range m.Columns {
		e.texts = append(e.texts, text(m.at(0, j)))
	}
	return e
}

func (m *Matrix) firstColumn() edge {
	e := edge{name: "column 1", labels: "row labels", restIsSquare: m.Columns == m.Rows+1, take: m.takeRowLabels, alone: LabelsRows}
	for i := range m.Rows {
		e.texts = append(e.texts, text(m.at(i, 0)))
	}
	headedAlike := len(m.ColumnLabels) > 0 && sameStem(m.ColumnLabels)
	e.mayBeIDs = e.restIsSquare && m.Rows > 2 && areIDs(e.texts) && !headedAlike
	return e
}

func (e edge) String() string {
	texts := e.texts
	if len(texts) > 4 {
		texts = []string{texts[0], texts[1], "…", texts[len(texts)-1]}
	}
	return fmt.Sprintf("%s (%s)", e.name, strings.Join(texts, ", "))
}

func (m *Matrix) takeColumnLabels() {
	m.ColumnLabels, m.Values, m.Rows = m.firstRow().texts, m.Values[m.Columns:], m.Rows-1
	if m.RowLabels != nil {
		m.RowLabels = m.RowLabels[1:]
	}
	if m.lines != nil {
		m.lines = m.lines[1:]
	}
}

func (m *Matrix) takeRowLabels() {
	m.RowLabels = m.firstColumn().texts
	values := m.Values[:0]
	for row := range slices.Chunk(m.Values, m.Columns) {
		values = append(values, row[1:]...)
	}
	m.Values, m.Columns = values, m.Columns-1
	if m.ColumnLabels != nil {
		m.ColumnLabels = m.ColumnLabels[1:]
	}
}

// takeGivenLabels serves the forms that have labels only if the user says so.
func (m *Matrix) takeGivenLabels() {
	if m.options.Labels.onRows() && len(m.Values) > 0 {
		m.takeRowLabels()
	}
	if m.options.Labels.onColumns() && len(m.Values) > 0 {
		m.takeColumnLabels()
	}
}

func (m *Matrix) takeAndSay(e edge) {
	e.take()
	m.warnf("%v is taken as %s, which leaves %d×%d%s", e, e.labels, m.Rows, m.Columns, m.advise(LabelsNone, "reads it as numbers"))
}

func (m *Matrix) keepAndWarn(e edge) {
	m.warnf("%v looks like %s, but is read as numbers of a %d×%d matrix%s", e, e.labels, m.Rows, m.Columns, m.advise(e.alone, "takes it as labels"))
}

// guessRowLabelsUnder lets the header speak for a first column of numbers.
func (m *Matrix) guessRowLabelsUnder(header []string) {
	if m.Columns < 2 || len(header) != m.Columns && len(header) != m.Columns-1 {
		return
	}
	e := m.firstColumn()
	if len(header) < m.Columns { // R and a pandas print leave out the corner
		switch {
		case countValues(header) == len(header):
			m.takeRowLabels()
		case countsUp(e.texts) && e.restIsSquare, areIDs(e.texts) && len(header) > 1 && sameStem(header):
			m.takeAndSay(e)
		}
		return
	}
	if !areIDs(e.texts) {
		return
	}
	standsApart := len(header) > 2 && sameStem(header[1:]) && !sameStem(header)
	headsKeys := isKeyName(header[0]) && (standsApart || !isKeyName(header[1]))
	switch {
	case e.restIsSquare && (countsUp(e.texts) || headsKeys || standsApart), headsKeys && m.Rows != m.Columns && (standsApart || isIDName(header[0])):
		m.takeAndSay(e)
	case (headsKeys || standsApart) && !isSuspicious(e): // guessLabels warns of those
		m.keepAndWarn(e)
	}
}

// guessLabels takes an edge that is numbering if the rest is square, and warns
// of one that only might be. So it never cuts a square matrix.
func (m *Matrix) guessLabels() {
	row, column := m.firstRow(), m.firstColumn()
	var open []edge
	if m.ColumnLabels == nil && m.Rows > 1 {
		open = append(open, row)
	}
	if m.RowLabels == nil && m.Columns > 1 {
		open = append(open, column)
	}
	if m.countsOn() {
		return
	}
	if at := slices.IndexFunc(open, isLabels); at >= 0 {
		m.takeAndSay(open[at])
		return
	}
	if len(open) == 2 && (countsUp(row.texts[1:]) && countsUp(column.texts[1:]) && min(m.Rows, m.Columns) > 2 ||
		isNumbering(row.texts[1:]) && isNumbering(column.texts[1:]) && min(m.Rows, m.Columns) > 3) {
		m.warnf("%v and %v look like labels, but are read as numbers of a %d×%d matrix%s", row, column, m.Rows, m.Columns, m.advise(LabelsBoth, "takes them as labels"))
		return
	}
	for _, e := range open {
		if isSuspicious(e) && (len(e.texts) > 2 || m.Rows != m.Columns) {
			m.keepAndWarn(e)
		}
	}
}

// countsOn holds for a matrix such as 1 2 3, 4 5 6, in which the count does not
// end with the first row or column.
func (m *Matrix) countsOn() bool {
	if m.Rows < 2 || m.Columns < 2 {
		return false
	}
	first := m.at(0, 0)
	counts := func(across, down int) bool {
		for k, x := range m.Values {
			if x != first+float64(k%m.Columns*across+k/m.Columns*down) {
				return false
			}
		}
		return true
	}
	return counts(1, m.Columns) || counts(m.Rows, 1)
}

// isLabels asks for three numbers, or for 0, 1: two that count are often chance.
func isLabels(e edge) bool {
	return e.restIsSquare && isNumbering(e.texts) && (len(e.texts) > 2 || e.texts[0] == "0")
}

func isSuspicious(e edge) bool {
	n := len(e.texts)
	return countsUp(e.texts) && n > 1 || isNumbering(e.texts) && n > 2 || e.mayBeIDs ||
		e.restIsSquare && n > 3 && areIDs(e.texts) && slices.IsSorted(wholes(e.texts))
}

// isIndex holds for row labels that are credible under these numbered columns.
func isIndex(rows, columns []string) bool {
	return countsUp(rows) || isNumbering(rows) || areIDs(rows) && (len(columns) > 2 || columns[0] == "0")
}

// isNumbering holds for two or more whole numbers that go up by 1.
func isNumbering(texts []string) bool {
	numbers := wholes(texts)
	for k, n := range numbers {
		if n != numbers[0]+k {
			return false
		}
	}
	return len(numbers) > 1
}

// countsUp holds for 0, 1, 2... and 1, 2, 3...
func countsUp(texts []string) bool {
	return len(texts) > 0 && (texts[0] == "0" || texts[0] == "1") && (len(texts) == 1 || isNumbering(texts))
}

// areIDs holds for whole numbers that all differ.
func areIDs(texts []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(wholes(texts))))) == len(texts)
}

// sameStem holds for names such as V1, V2 or jobA, jobB.
func sameStem(names []string) bool {
	stem := func(name string) string {
		if bare := strings.TrimRightFunc(name, unicode.IsDigit); bare != name || name == "" {
			return bare
		}
		return name[:len(name)-1]
	}
	return stem(names[0]) != "" && !slices.ContainsFunc(names, func(name string) bool { return stem(name) != stem(names[0]) })
}

// hasWord reports whether a heading such as src_port has one of the words.
func hasWord(name string, among []string) bool {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(among, word) })
}

var idNames = strings.Fields("id idx index no nr unnamed name label key")

// isIDName holds for the heading of a column that only tells rows apart.
func isIDName(name string) bool {
	return name == "#" || strings.HasSuffix(name, "ID") || hasWord(name, idNames)
}

var keyNames = strings.Fields(`row col column i j u v from to src dst source destination dest target origin in out input output
	ingress egress sender receiver worker agent person employee machine task job item object left right node port level var`)

// isKeyName holds for the heading of a column that says which row or column is meant.
func isKeyName(name string) bool {
	return isIDName(name) || hasWord(name, keyNames)
}
