package page

import (
	"cmp"
	"image/color"
	"maps"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lines is a chart of series against one variable. Its legend stands below
// the axes, and points that are [Off] stand in a band above them.
type Lines struct {
	X, Y   Axis
	Series []Series
}

// A Series is a line through points, in the order of their X.
type Series struct {
	Name   string
	Style  Style
	Points []Point
	// Curve is for a function or a dense series: few of its points get a
	// marker, and none in the Reference style.
	Curve bool
}

// A Point is a value at some X.
type Point struct {
	X float64
	Value
}

const (
	plotHeight = vg.Length(140)
	bandRow    = vg.Length(6.5)
)

func (l Lines) height(m measure) vg.Length {
	return l.bandHeight() + plotHeight + footHeight + l.legend(m).height()
}

func (l Lines) draw(c draw.Canvas, m measure) {
	var xs []float64
	var ys []Value
	for _, s := range l.Series {
		for _, p := range s.Points {
			xs, ys = append(xs, p.X), append(ys, p.Value)
		}
	}
	f := frame{x: l.X.fit(xs, nil), y: l.Y.fitValues(ys)}
	legend := l.legend(m)
	left := f.y.sideWidth()
	if l.bandHeight() > 0 {
		left = max(left, m(l.notes(Off))+3)
	}
	f.Canvas = draw.Crop(c, left, -overhang, legend.height()+footHeight, -l.bandHeight())
	f.xAxis(l.X.Label, true)
	f.yAxis(l.Y.Label, true)
	f.outline()
	// The first series is drawn last, on top.
	stacked := false
	for i, s := range slices.Backward(l.Series) {
		look := markerLook{scale: s.markerScale(f, l.Series[:i]), rim: stacked}
		s.drawLine(f)
		s.drawMarkers(f, float64(i)/float64(len(l.Series)), look)
		stacked = stacked || look.scale > 1
	}
	l.drawBand(f)
	legend.draw(c)
}

func (s Series) sorted() []Point {
	return slices.SortedStableFunc(slices.Values(s.Points), func(a, b Point) int { return cmp.Compare(a.X, b.X) })
}

func (s Series) drawLine(f frame) {
	var line, bars vg.Path
	joined := false
	for _, p := range s.sorted() {
		at := f.point(p.X, p.Y)
		joins := p.drawn() && p.Mark != Loose && !f.x.apart(p.X) && !f.y.apart(p.Y)
		if joins && joined {
			line.Line(at)
		} else if joins {
			line.Move(at)
		}
		joined = joins
		if p.drawn() && p.hasInterval() {
			low, high := f.point(p.X, p.Low).Y, f.point(p.X, p.High).Y
			segment(&bars, at.X, low, at.X, high)
			segment(&bars, at.X-1.5, low, at.X+1.5, low)
			segment(&bars, at.X-1.5, high, at.X+1.5, high)
		}
	}
	stroke(f.Canvas, s.Style.line(), line)
	stroke(f.Canvas, s.Style.solid(), bars)
}

// drawMarkers staggers a curve's markers by phase, from 0 to 1, so that curves
// which coincide still show theirs.
func (s Series) drawMarkers(f frame, phase float64, look markerLook) {
	const spacing = vg.Length(36)
	points := s.sorted()
	next := f.Min.X + vg.Length(phase)*spacing
	for i, p := range points {
		at := f.point(p.X, p.Y)
		if p.drawn() && s.hasMarkers() && (!s.Curve || p.Mark != Solid || at.X >= next || i == len(points)-1) {
			look.hollow = p.Mark != Solid
			s.Style.marker(f.Canvas, at, look)
			next = at.X + spacing
		}
	}
}

// markerScale enlarges the markers of a series that those above it would hide
// at nearly every point, so that they show around the edge.
func (s Series) markerScale(f frame, above []Series) vg.Length {
	const near, step, largest = vg.Length(1.2), 0.35, 1.7
	if s.Curve || s.Style == Reference {
		return 1
	}
	heights := map[float64]vg.Length{}
	for _, p := range s.Points {
		if p.drawn() {
			heights[p.X] = f.point(p.X, p.Y).Y
		}
	}
	scale := vg.Length(1)
	for _, other := range above {
		hidden := 0
		for _, p := range other.Points {
			y, shared := heights[p.X]
			if gap := f.point(p.X, p.Y).Y - y; shared && p.drawn() && max(gap, -gap) < near {
				hidden++
			}
		}
		if other.Style != Reference && 5*hidden >= 4*len(heights) {
			scale += step
		}
	}
	return min(scale, largest)
}

func (s Series) hasMarkers() bool { return !s.Curve || s.Style != Reference || len(s.Points) == 1 }

// banded lists the series that have a row in the band.
func (l Lines) banded() []Series {
	return slices.DeleteFunc(slices.Clone(l.Series), func(s Series) bool {
		return !slices.ContainsFunc(s.Points, func(p Point) bool { return p.Mark == Off })
	})
}

func (l Lines) bandHeight() vg.Length {
	if rows := len(l.banded()); rows > 0 {
		return vg.Length(rows)*bandRow + 6
	}
	return 0
}

func (l Lines) drawBand(f frame) {
	if l.bandHeight() == 0 {
		return
	}
	band := vg.Rectangle{Min: vg.Point{X: f.Min.X, Y: f.Max.Y + 2}, Max: vg.Point{X: f.Max.X, Y: f.Max.Y + l.bandHeight()}}
	fill(f.Canvas, color.Gray{Y: 238}, band)
	label(f.Canvas, []string{l.notes(Off)}, vg.Point{X: f.Min.X - 3, Y: (band.Min.Y + band.Max.Y) / 2}, draw.XRight)
	for row, s := range l.banded() {
		for _, p := range s.Points {
			if p.Mark == Off {
				s.Style.marker(f.Canvas, vg.Point{X: f.X(f.x.at(p.X)), Y: band.Max.Y - 2 - (vg.Length(row)+0.5)*bandRow}, markerLook{scale: 1, hollow: true})
			}
		}
	}
}

// notes says what the marks stand for in this chart.
func (l Lines) notes(marks ...Mark) string {
	notes := map[string]bool{}
	for _, s := range l.Series {
		for _, p := range s.Points {
			if slices.Contains(marks, p.Mark) && p.Note != "" {
				notes[plain(p.Note)] = true
			}
		}
	}
	return strings.Join(slices.Sorted(maps.Keys(notes)), " or ")
}

// table has a row for each X and a column for each series.
func (l Lines) table() Table {
	t := Table{Caption: l.Y.Label, Head: []string{l.X.Label}}
	rows := map[float64][]string{}
	for i, s := range l.Series {
		t.Head = append(t.Head, s.Name)
		for _, p := range s.Points {
			if rows[p.X] == nil {
				rows[p.X] = make([]string, 1+len(l.Series))
				rows[p.X][0] = strconv.FormatFloat(p.X, 'g', 12, 64)
			}
			rows[p.X][1+i] = p.text()
		}
	}
	for _, x := range slices.Sorted(maps.Keys(rows)) {
		t.Rows = append(t.Rows, rows[x])
	}
	return t
}
