package table

import (
	"cmp"
	"slices"
	"strings"
)

// Needs lists the headings of a table's figures. Its other columns say what
// a row is about, and are never left out.
type Needs struct {
	Vital []string // these stay
	Spare []string // these stay if there is room, the first before the others
}

// Rows writes a row of headings and the rows under it. If they are too wide,
// the columns that never change become a heading, the leading ones that name
// rows become subheadings, and spare ones go.
func (p Printer) Rows(rows [][]string, needs Needs) error {
	if p.Width == 0 {
		return p.whole(rows)
	}
	f := fitting{rows: rows, widths: widths(rows), limit: p.Width}
	for k, heading := range rows[0] {
		if f.shown = append(f.shown, k); !slices.Contains(needs.Vital, heading) && !slices.Contains(needs.Spare, heading) {
			f.names = append(f.names, k)
		}
	}
	f.liftConstants()
	f.group()
	f.drop(needs.Spare)
	return p.Text(f.String())
}

// A fitting sorts the columns of a table, by their places, until it fits.
type fitting struct {
	rows   [][]string
	widths []int
	limit  int

	names                           []int // those shown that say what a row is about
	shown, lifted, grouped, dropped []int
}

func (f *fitting) fits() bool { return total(pick(f.widths, f.shown)) <= f.limit }

func (f *fitting) move(column int, to *[]int) {
	is := func(k int) bool { return k == column }
	f.shown, f.names, *to = slices.DeleteFunc(f.shown, is), slices.DeleteFunc(f.names, is), append(*to, column)
}

func (f *fitting) constant(column int) bool {
	return !slices.ContainsFunc(f.rows[1:], func(row []string) bool { return row[column] != f.rows[1][column] })
}

// liftConstants takes all the names that never change, and such figures only as need be.
func (f *fitting) liftConstants() {
	if f.fits() || len(f.rows) < 2 {
		return
	}
	for _, k := range slices.Clone(f.names) {
		if f.constant(k) && len(f.shown) > 1 {
			f.move(k, &f.lifted)
		}
	}
	for _, k := range slices.Clone(f.shown) {
		if len(f.rows) > 2 && f.constant(k) && !f.fits() && len(f.shown) > 1 {
			f.move(k, &f.lifted)
		}
	}
}

// group leaves the names a third of the width, or one column.
func (f *fitting) group() {
	for !f.fits() && len(f.names) > 1 && total(pick(f.widths, f.names)) > f.limit/3 {
		f.move(f.names[0], &f.grouped)
	}
}

// drop keeps each spare column that there is still room for. Those of a single
// row need not be lost, as the heading can have them.
func (f *fitting) drop(spare []string) {
	var wanted []int
	for _, heading := range spare {
		if k := slices.Index(f.rows[0], heading); slices.Contains(f.shown, k) {
			f.move(k, &wanted)
		}
	}
	for _, k := range wanted {
		switch f.shown = append(f.shown, k); {
		case f.fits() || len(f.shown) == 1:
		case f.constant(k):
			f.move(k, &f.lifted)
		default:
			f.move(k, &f.dropped)
		}
	}
	slices.Sort(f.shown)
	slices.Sort(f.lifted)
	slices.Sort(f.dropped)
}

// describe writes some cells of a row with their headings, and breaks lines between them.
func (f *fitting) describe(row []string, columns []int) string {
	var text, line string
	for _, k := range columns {
		switch item := f.rows[0][k] + " " + row[k]; {
		case row[k] == empty || row[k] == "":
		case line == "":
			line = item
		case width(line+", "+item+",") > f.limit:
			text, line = text+line+",\n", item
		default:
			line += ", " + item
		}
	}
	return text + line
}

func (f *fitting) String() string {
	var out strings.Builder
	if len(f.lifted) > 0 {
		out.WriteString(f.describe(f.rows[1], f.lifted) + "\n\n")
	}
	widths := squeezed(pick(f.widths, f.shown), f.limit)
	for n, row := range f.rows {
		if n > 0 && !slices.Equal(pick(row, f.grouped), pick(f.rows[n-1], f.grouped)) {
			// A group with no values still needs a subheading, or its rows would read as those of the one above.
			blank := f.rows[0][f.grouped[0]] + " " + empty
			out.WriteString("\n" + cmp.Or(f.describe(row, f.grouped), blank) + "\n")
		}
		out.WriteString(layOut([][]string{pick(row, f.shown)}, widths))
	}
	if len(f.dropped) > 0 {
		out.WriteString("\nNo room for " + strings.Join(pick(f.rows[0], f.dropped), ", ") + ".\nA pipe, as to less -S, gets every column.\n")
	}
	return out.String()
}
