package param

import (
	"slices"
	"strconv"
	"strings"
)

// A Table is all the parameters of a point.
type Table[P any] struct {
	// Rows are in the order in which a study varies them: the last fastest.
	Rows []Parameter[P]
	// Command returns the command that runs a point, and Blank a point of a
	// command in which nothing is set.
	Command func(P) string
	Blank   func(command string) P
}

var declared any // a Table[P], for the one P that there is

// Declare hands over the table.
func Declare[P any](t Table[P]) { declared = t }

// Of returns the table that was declared for P.
func Of[P any]() Table[P] { return declared.(Table[P]) }

// Named returns a parameter that the table is known to have.
func (t Table[P]) Named(name string) Parameter[P] {
	return t.Rows[slices.IndexFunc(t.Rows, func(p Parameter[P]) bool { return p.Name == name })]
}

// Applies reports whether a point has a parameter.
func (t Table[P]) Applies(row Parameter[P], p P) bool { return row.Of(t.Command(p)) }

// Default returns the point of a command that is given no flags.
func (t Table[P]) Default(command string) P {
	p := t.Blank(command)
	for _, row := range t.Rows {
		if row.Default != "" && !row.Implied && t.Applies(row, p) {
			if err := row.Set(&p, row.Default); err != nil {
				panic(err) // a fault in the table
			}
		}
	}
	return p
}

// Number returns the value of a numeric parameter in a point, or 0.
func (t Table[P]) Number(row Parameter[P], p P) float64 {
	x, _ := strconv.ParseFloat(t.Cell(row, p), 64)
	return x
}

// Cell returns what a CSV column shows of a parameter.
func (t Table[P]) Cell(row Parameter[P], p P) string {
	if !t.Applies(row, p) {
		return ""
	}
	if text := row.Text(p); text != "" || row.UnsetIn != "" && row.UnsetIn != t.Command(p) {
		return text
	}
	return row.Unset
}

// Given is Cell for a person: numbers are in plain digits, and a value that is
// as good as unset is left out.
func (t Table[P]) Given(row Parameter[P], p P) string {
	switch text := t.Cell(row, p); {
	case text == row.Unset || text == "":
		return ""
	case row.Type == Files:
		return strings.ReplaceAll(text, FileSeparator, "+")
	case row.Type == Real || row.Type == Quantity:
		return strconv.FormatFloat(t.Number(row, p), 'f', -1, 64)
	default:
		return text
	}
}

// Varied returns the parameters that a study can vary. They are also the
// columns of sweep --dry-run, so those of a release keep their places.
func (t Table[P]) Varied() []Parameter[P] {
	varied := slices.DeleteFunc(slices.Clone(t.Rows), func(p Parameter[P]) bool { return !p.Varies })
	return InOrder(varied, Parameter[P].ID, strings.Fields("scheduler ports pattern arrivals trace map cell_bytes load line_rate speedup buffer input_buffer")...)
}

// Describe names a point in a message.
func (t Table[P]) Describe(p P) string {
	var words []string
	for k, row := range t.Varied() {
		if text := t.Given(row, p); k == 0 {
			words = append(words, text)
		} else if text != "" {
			words = append(words, row.Name+" "+text)
		}
	}
	return strings.Join(words, ", ")
}

// InOrder puts the rows that are named first, in that order, and the others after them.
func InOrder[Row any](rows []Row, name func(Row) string, first ...string) []Row {
	place := func(r Row) int {
		if at := slices.Index(first, name(r)); at >= 0 {
			return at
		}
		return len(first)
	}
	return slices.SortedStableFunc(slices.Values(rows), func(a, b Row) int { return place(a) - place(b) })
}
