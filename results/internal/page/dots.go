package page

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Dots is a chart of one value for each of several names, a row each.
type Dots struct {
	Names string // what the rows are, for the table
	Axis  Axis
	Rows  []Dot
}

// A Dot is a named value.
type Dot struct {
	Name  string
	Style Style
	Value
}

func (d Dot) name(m measure) []string { return m.wrap(d.Name, innerWidth*0.48) }

func (d Dot) height(m measure) vg.Length { return max(textHeight(d.name(m)), lineHeight) + 4 }

func (d Dots) height(m measure) vg.Length {
	height := footHeight
	for _, row := range d.Rows {
		height += row.height(m)
	}
	return height
}

func (d Dots) draw(c draw.Canvas, m measure) {
	var values []Value
	var left vg.Length
	for _, row := range d.Rows {
		values, left = append(values, row.Value), max(left, m(row.name(m)...))
	}
	f := frame{Canvas: draw.Crop(c, left+labelGap, -overhang, footHeight, 0), x: d.Axis.fitValues(values)}
	f.xAxis(d.Axis.Label, true)
	top := f.Max.Y
	for _, row := range d.Rows {
		y := top - row.height(m)/2
		label(c, row.name(m), vg.Point{X: f.Min.X - labelGap, Y: y}, draw.XRight)
		row.draw(f, y)
		top -= row.height(m)
	}
	f.outline()
}

// draw writes a marked value's note beside it, on the side with more room.
func (d Dot) draw(f frame, y vg.Length) {
	note := wrap(d.Note, innerWidth)
	if !d.drawn() {
		label(f.Canvas, note, vg.Point{X: f.Max.X - 3, Y: y}, draw.XRight)
		return
	}
	x := f.X(f.x.at(d.Y))
	low, high := x, x
	var bar vg.Path
	if d.hasInterval() {
		low, high = f.X(f.x.at(d.Low)), f.X(f.x.at(d.High))
		segment(&bar, low, y, high, y)
		segment(&bar, low, y-2, low, y+2)
		segment(&bar, high, y-2, high, y+2)
	}
	from, to := f.Min.X, f.Max.X
	switch {
	case len(note) == 0:
	case low-from > to-high:
		from = max(low-5, from+textWidth(note...)+2)
		label(f.Canvas, note, vg.Point{X: from, Y: y}, draw.XRight)
	default:
		to = min(high+5, to-textWidth(note...)-2)
		label(f.Canvas, note, vg.Point{X: to, Y: y}, draw.XLeft)
	}
	f.StrokeLine2(gridLine, from, y, to, y)
	stroke(f.Canvas, d.Style.solid(), bar)
	d.Style.marker(f.Canvas, vg.Point{X: x, Y: y}, markerLook{scale: 1, hollow: d.Mark != Solid})
}

func (d Dots) table() Table {
	t := Table{Head: []string{d.Names, d.Axis.Label}}
	for _, row := range d.Rows {
		t.Rows = append(t.Rows, []string{row.Name, row.text()})
	}
	return t
}
