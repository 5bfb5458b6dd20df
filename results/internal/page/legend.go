package page

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	sampleWidth = vg.Length(22) // of a series' line, and the gap after it
	columnGap   = vg.Length(8)
	legendGap   = vg.Length(4)
)

// A legend lists series row by row, in as many columns as fit.
type legend struct {
	series []Series
	names  [][]string  // wrapped
	widths []vg.Length // of the columns
	key    []string    // what a hollow marker means
}

func (l Lines) legend(m measure) legend {
	g := legend{series: l.Series}
	for _, s := range l.Series {
		g.names = append(g.names, m.wrap(s.Name, innerWidth-sampleWidth))
	}
	if notes := l.notes(Hollow, Loose); notes != "" {
		g.key = wrap("Hollow markers: "+notes, innerWidth)
	}
	for columns := min(len(l.Series), 4); columns >= 1; columns-- {
		rows := (len(l.Series) + columns - 1) / columns
		g.widths = make([]vg.Length, (len(l.Series)+rows-1)/rows) // five make 3 and 2, not 4 and 1
		for i, name := range g.names {
			column := i % len(g.widths)
			g.widths[column] = max(g.widths[column], sampleWidth+m(name...))
		}
		if g.width() <= innerWidth {
			break
		}
	}
	return g
}

func (g legend) width() vg.Length {
	width := -columnGap
	for _, column := range g.widths {
		width += column + columnGap
	}
	return width
}

func (g legend) rowHeights() (heights []vg.Length) {
	for i, name := range g.names {
		if i%len(g.widths) == 0 {
			heights = append(heights, lineHeight)
		}
		heights[len(heights)-1] = max(heights[len(heights)-1], textHeight(name))
	}
	return heights
}

func (g legend) height() vg.Length {
	height := legendGap + textHeight(g.key)
	for _, row := range g.rowHeights() {
		height += row
	}
	return height
}

// draw puts the legend at the foot of c.
func (g legend) draw(c draw.Canvas) {
	top := c.Min.Y + g.height() - legendGap
	for row, height := range g.rowHeights() {
		x, y := c.Center().X-g.width()/2, top-height/2
		for column, width := range g.widths {
			i := row*len(g.widths) + column
			if i >= len(g.series) {
				break
			}
			s, length := g.series[i], sampleWidth-3
			c.StrokeLine2(s.Style.line(), x, y, x+length, y)
			if s.hasMarkers() {
				s.Style.marker(c, vg.Point{X: x + length/2, Y: y}, markerLook{scale: 1})
			}
			label(c, g.names[i], vg.Point{X: x + sampleWidth, Y: y}, draw.XLeft)
			x += width + columnGap
		}
		top -= height
	}
	label(c, g.key, vg.Point{X: c.Center().X, Y: top - textHeight(g.key)/2}, draw.XCenter)
}
