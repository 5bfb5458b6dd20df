package page

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	tickLength = vg.Length(3)
	labelGap   = tickLength + 2
	// footHeight holds the ticks and the label of the x axis.
	footHeight = labelGap + 2*lineHeight + 2
	// overhang leaves room for half of the last tick label of the x axis.
	overhang = vg.Length(6)
)

var (
	frameLine = draw.LineStyle{Color: color.Black, Width: 0.5}
	gridLine  = draw.LineStyle{Color: color.Gray{Y: 228}, Width: 0.4}
)

// A frame is the data area of a chart. Its axes are drawn outside it, and not by
// plot.Plot, which has no raised exponents and panics at 0 on a log scale.
type frame struct {
	draw.Canvas
	x, y scale
}

func (f frame) point(x, y float64) vg.Point { return vg.Point{X: f.X(f.x.at(x)), Y: f.Y(f.y.at(y))} }

func (f frame) outline() {
	f.SetLineStyle(frameLine)
	f.Stroke(f.Path())
	if f.x.gap > 0 {
		x := f.X(f.x.gap)
		f.axisBreak(vg.Point{X: x, Y: f.Min.Y}, vg.Point{X: x, Y: f.Max.Y}, vg.Point{X: 1})
	}
	if f.y.gap > 0 {
		y := f.Y(f.y.gap)
		f.axisBreak(vg.Point{X: f.Min.X, Y: y}, vg.Point{X: f.Max.X, Y: y}, vg.Point{Y: 1})
	}
}

// axisBreak cuts a white strip through the frame from a to b, with two slashes
// at each end. The axis runs in the direction along.
func (f frame) axisBreak(a, b, along vg.Point) {
	const half = vg.Length(1.3)
	across := vg.Point{X: along.Y, Y: along.X}
	fill(f.Canvas, color.White, vg.Rectangle{Min: a.Sub(along.Scale(half)).Sub(across), Max: b.Add(along.Scale(half)).Add(across)})
	var slashes vg.Path
	slant := across.Scale(3).Add(along.Scale(1.2))
	for _, end := range []vg.Point{a, b} {
		for _, side := range []vg.Length{-half, half} {
			middle := end.Add(along.Scale(side))
			slashes.Move(middle.Sub(slant))
			slashes.Line(middle.Add(slant))
		}
	}
	stroke(f.Canvas, frameLine, slashes)
}

// xAxis draws ticks, grid and label. A tick label that would touch the one
// before it is left out.
func (f frame) xAxis(name string, grid bool) {
	free := vg.Length(math.Inf(-1))
	var ticks, lines vg.Path
	for _, tick := range f.x.ticks {
		x, length := f.X(f.x.at(tick.Value)), tickLength/2
		if half := tickWidth(tick.Label) / 2; !tick.IsMinor() && x-half >= free {
			tickLabel(f.Canvas, tick.Label, vg.Point{X: x, Y: f.Min.Y - labelGap - lineHeight/2 + 1}, draw.XCenter)
			segment(&lines, x, f.Min.Y, x, f.Max.Y)
			free, length = x+half+3, tickLength
		}
		segment(&ticks, x, f.Min.Y, x, f.Min.Y-length)
	}
	stroke(f.Canvas, frameLine, ticks)
	if grid {
		stroke(f.Canvas, gridLine, lines)
	}
	// Beside long row names, the label may be wider than the frame.
	name = plain(name)
	x := min(f.Center().X, figureWidth-room(name)/2)
	label(f.Canvas, []string{name}, vg.Point{X: x, Y: f.Min.Y - footHeight + lineHeight/2}, draw.XCenter)
}

// yAxis draws ticks and grid, with the label at the figure's left edge.
func (f frame) yAxis(name string, grid bool) {
	last := vg.Length(math.Inf(-1))
	var ticks, lines vg.Path
	for _, tick := range f.y.ticks {
		y, length := f.Y(f.y.at(tick.Value)), tickLength/2
		if !tick.IsMinor() && max(y-last, last-y) >= fontSize {
			tickLabel(f.Canvas, tick.Label, vg.Point{X: f.Min.X - labelGap, Y: y}, draw.XRight)
			segment(&lines, f.Min.X, y, f.Max.X, y)
			last, length = y, tickLength
		}
		segment(&ticks, f.Min.X, y, f.Min.X-length, y)
	}
	stroke(f.Canvas, frameLine, ticks)
	if grid {
		stroke(f.Canvas, gridLine, lines)
	}
	upright(f.Canvas, name, vg.Point{X: margin + lineHeight/2, Y: f.Center().Y})
}

// sideWidth is the room that a vertical axis needs for its ticks and label.
func (s scale) sideWidth() vg.Length {
	var widest vg.Length
	for _, tick := range s.ticks {
		widest = max(widest, tickWidth(tick.Label))
	}
	return lineHeight + 3 + widest + labelGap
}

// upright draws text that reads upwards, centred on a point.
func upright(c draw.Canvas, text string, at vg.Point) {
	c.Push()
	c.Translate(at)
	c.Rotate(math.Pi / 2)
	label(c, []string{plain(text)}, vg.Point{}, draw.XCenter)
	c.Pop()
}

func segment(path *vg.Path, x0, y0, x1, y1 vg.Length) {
	path.Move(vg.Point{X: x0, Y: y0})
	path.Line(vg.Point{X: x1, Y: y1})
}

func stroke(c draw.Canvas, style draw.LineStyle, path vg.Path) {
	if len(path) > 0 {
		c.SetLineStyle(style)
		c.Stroke(path)
	}
}
