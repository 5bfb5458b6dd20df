package table

import (
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

const gap = "  "

// columns counts ± and µ as one column in every locale, as terminals now do.
var columns = runewidth.Condition{StrictEmojiNeutral: true}

func width(text string) int { return columns.StringWidth(text) }

// widths returns those of the columns.
func widths(rows [][]string) (all []int) {
	for _, row := range rows {
		for k, cell := range row {
			if k == len(all) {
				all = append(all, 1)
			}
			all[k] = max(all[k], width(cell))
		}
	}
	return all
}

// total is the width of a table with such columns.
func total(widths []int) int {
	sum := -len(gap)
	for _, w := range widths {
		sum += w + len(gap)
	}
	return sum
}

// squeezed narrows the widest columns until all fit.
func squeezed(widths []int, limit int) []int {
	widths = slices.Clone(widths)
	for total(widths) > limit && slices.Max(widths) > 2 {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	return widths
}

// pick returns the items at some places, and the zero value for one past the end.
func pick[T any](items []T, places []int) []T {
	picked := make([]T, len(places))
	for k, at := range places {
		if at < len(items) {
			picked[k] = items[at]
		}
	}
	return picked
}

func pickColumns(rows [][]string, places []int) (picked [][]string) {
	for _, row := range rows {
		picked = append(picked, pick(row, places))
	}
	return picked
}

// layOut aligns rows. A cell that is wider than its column takes several lines.
func layOut(rows [][]string, widths []int) string {
	var out strings.Builder
	for _, row := range rows {
		cells, height := make([][]string, len(row)), 1
		for k, cell := range row {
			cells[k] = wrap(cell, widths[k])
			height = max(height, len(cells[k]))
		}
		for n := range height {
			var line strings.Builder
			for k, cell := range cells {
				line.WriteString(columns.FillRight(pick(cell, []int{n})[0], widths[k]) + gap)
			}
			out.WriteString(strings.TrimRight(line.String(), " ") + "\n")
		}
	}
	return out.String()
}

// wrap breaks text into lines: at a space, failing that after a spec's or a
// path's punctuation, and failing that anywhere.
func wrap(text string, limit int) (lines []string) {
	for width(text) > limit {
		fits := columns.Truncate(text, max(limit, 2), "") // the widest character takes two
		end := len(fits)
		if at := strings.LastIndex(text[:min(end+1, len(text))], " "); at > 0 {
			end = at
		} else if at := strings.LastIndexAny(fits, ",:/"); at > 0 {
			end = at + 1
		}
		if end == 0 || end == len(text) {
			break
		}
		lines, text = append(lines, strings.TrimRight(text[:end], " ")), strings.TrimLeft(text[end:], " ")
	}
	return append(lines, text)
}
