// Package table lays out rows of text. On a terminal they fit its width, and
// anywhere else they are written in full.
package table

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"golang.org/x/term"
)

// A Printer writes tables.
type Printer struct {
	io.Writer
	Width int // in columns; 0 is no limit
}

// To returns a printer that has the width of w, if that is a terminal.
func To(w io.Writer) Printer {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return Printer{Writer: w}
	}
	const usual, least = 80, 20
	width, _, _ := term.GetSize(int(file.Fd())) // 0 if it will not say
	return Printer{w, max(cmp.Or(max(width, 0), usual), least)}
}

// Text writes lines, and breaks those that are too long. The rest of such a
// line goes under the start of its last column.
func (p Printer) Text(text string) error {
	var out strings.Builder
	for line := range strings.Lines(text) {
		if p.Width == 0 || width(line) <= p.Width {
			out.WriteString(line)
			continue
		}
		line = strings.TrimRight(line, " \n")
		start := 0
		for at := range line {
			if strings.HasSuffix(line[:at], gap) && width(line[:at]) <= p.Width/2 {
				start = at
			}
		}
		indent := width(line[:start])
		out.WriteString(line[:start] + strings.Join(wrap(line[start:], p.Width-indent), "\n"+strings.Repeat(" ", indent)) + "\n")
	}
	_, err := io.WriteString(p, out.String())
	return err
}

// Facts writes rows of a name and its value.
func (p Printer) Facts(rows [][]string) error {
	if p.Width == 0 {
		return p.whole(rows)
	}
	return p.Text(layOut(rows, squeezed(widths(rows), p.Width)))
}

// Matrix writes rows whose first cell names them. Columns that do not fit go in
// further blocks. A row of one cell is a remark, and comes last.
func (p Printer) Matrix(rows [][]string) error {
	if p.Width == 0 || len(rows) == 0 {
		return p.whole(rows)
	}
	var remarks string
	for len(rows) > 0 && len(rows[len(rows)-1]) == 1 {
		rows, remarks = rows[:len(rows)-1], rows[len(rows)-1][0]+"\n"+remarks
	}
	var blocks []string
	all := widths(rows)
	for next := 1; next < len(all); {
		columns := []int{0, next}
		for next++; next < len(all) && total(pick(all, columns))+len(gap)+all[next] <= p.Width; next++ {
			columns = append(columns, next)
		}
		blocks = append(blocks, layOut(pickColumns(rows, columns), squeezed(pick(all, columns), p.Width)))
	}
	return p.Text(strings.Join(blocks, "\n") + remarks)
}

// whole writes rows as programs have always got them.
func (p Printer) whole(rows [][]string) error {
	out := tabwriter.NewWriter(p, 0, 0, len(gap), ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(out, strings.Join(row, "\t"))
	}
	return out.Flush()
}

// empty stands in a cell that has no value.
const empty = "-"

// Filled drops the columns that have only a heading.
func Filled(rows [][]string) [][]string {
	kept := make([][]string, len(rows))
	for column := range rows[0] {
		if slices.ContainsFunc(rows[1:], func(row []string) bool { return row[column] != "" }) {
			for i, row := range rows {
				kept[i] = append(kept[i], cmp.Or(row[column], empty))
			}
		}
	}
	return kept
}
