package matrixfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/usage"
)

var (
	valueNames  = strings.Fields("cost weight value score profit rate demand cells bytes time distance")
	columnNames = strings.Fields("col column j to dst dest destination target out output egress receiver")
)

// A pairHeader names two keys, in any order and among any other columns.
type pairHeader struct {
	names  []string
	keys   []int // the row's field, then the column's
	values []int // the fields that could hold the value
	firm   bool  // it is like worker, task, cost, and not just like id1, id2, w
	line   int64
	below  sample
}

// findPairHeader looks among the rows above the first numbers.
func findPairHeader(s sample) (pairHeader, bool) {
	for at, names := range s.rows[:min(max(len(s.rows)-1, 0), maxTitleLines)] {
		next := slices.IndexFunc(s.rows[at+1:], func(row []string) bool { return countValues(row) > 0 })
		if next < 0 || countValues(names) > 1 {
			break
		}
		below := s.from(at + 1 + next)
		if len(names) < 3 || countValues(names) > 0 && !namesKeys(names, below.rows[0]) {
			continue
		}
		if len(below.rows[0]) == len(names)+1 && areIDs(fieldsAt(below.rows, 0)) {
			names = slices.Concat([]string{""}, names) // R leaves out the corner
		}
		h, ok := parsePairHeader(names)
		if ok && len(below.rows[0]) <= len(names) && (h.firm || next == 0 || isUnits(s.rows[at+1])) {
			h.line, h.below = s.lines[at], below
			return h, true
		}
	}
	return pairHeader{}, false
}

func parsePairHeader(names []string) (pairHeader, bool) {
	h := pairHeader{names: names}
	var others []int
	for k, name := range names {
		switch {
		case hasWord(name, valueNames):
			h.values = append(h.values, k)
		case hasWord(name, keyNames):
			h.keys = append(h.keys, k)
		case name != "" && !isIDName(name):
			others = append(others, k)
		}
	}
	switch last := len(names) - 1; {
	case len(h.keys) == 2 && !sameStem([]string{names[h.keys[0]], names[h.keys[1]]}):
		if h.firm = h.values != nil; !h.firm {
			h.values = others
		}
	case last <= 3 && isKeyName(names[last-2]) && isKeyName(names[last-1]) && !isKeyName(names[last]) && !sameStem(names[last-1:]):
		h.keys, h.values = []int{last - 2, last - 1}, []int{last}
	default:
		return h, false
	}
	if hasWord(names[h.keys[0]], columnNames) && !hasWord(names[h.keys[1]], columnNames) {
		slices.Reverse(h.keys)
	}
	return h, h.values != nil
}

// headedLayout reads a list or refuses it, unless the rows are those of a table.
func (m *Matrix) headedLayout(h pairHeader) (pairLayout, bool, error) {
	if h.headsTable() {
		m.warnOfPairs()
		return pairLayout{}, false, nil
	}
	if len(h.values) > 1 {
		return pairLayout{}, false, usage.Errorf("%s line %d: the file looks like a list of pairs, but its value could be %s; keep one of those columns%s",
			m.name, h.line, h.valueChoices(), m.advise(LabelsNone, "reads it as a table"))
	}
	return pairLayout{line: h.below.lines[0], row: h.keys[0], column: h.keys[1], value: h.values[0], width: len(h.names)}, true, nil
}

func (h pairHeader) valueChoices() string {
	var quoted []string
	for _, k := range h.values {
		quoted = append(quoted, fmt.Sprintf("%.40q", h.names[k]))
	}
	return strings.Join(quoted, " or ")
}

// headsTable holds if the names are more likely the labels of a table's columns.
func (h pairHeader) headsTable() bool {
	rows, width := h.below.rows, len(h.names)
	if strings.EqualFold(h.names[h.keys[0]], "row") && strings.EqualFold(h.names[h.keys[1]], "column") ||
		slices.ContainsFunc(rows, func(row []string) bool { return countValues(row[1:]) < len(row)-1 }) {
		return false
	}
	first, a, b := fieldsAt(rows, 0), fieldsAt(rows, h.keys[0]), fieldsAt(rows, h.keys[1])
	named := countValues(first) == 0 && !repeats(first)
	square := func(side int) bool { return len(rows) == side || !h.below.complete && len(rows) < side }
	numbering := func(keys []string) bool { return countsUp(inOrder(keys)) }
	switch {
	case named && square(width-1) && !slices.Contains(h.keys, 0):
		return true
	case !h.firm && width > 3 && (len(h.values) > 1 || !isIndexed(rows, h.names)) && (named || !repeats(a) || !repeats(b)):
		return true
	case repeats(a) || repeats(b):
		return false
	case named || h.names[0] == "":
		return square(width - 1)
	}
	weights := slices.DeleteFunc(slices.Concat(a, b), isKey)
	return len(weights) > len(rows) || square(width) && (!numbering(a) || !numbering(b))
}

// fieldsAt returns one field of each row that has it.
func fieldsAt(rows [][]string, k int) (fields []string) {
	for _, row := range rows {
		if k < len(row) {
			fields = append(fields, row[k])
		}
	}
	return fields
}

func repeats(fields []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(fields)))) < len(fields)
}
