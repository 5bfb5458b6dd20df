package page

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Style is a colour, a marker and a dash pattern. Count from 0: styles that
// are close in number differ in all three, so lines stay apart in grey too.
type Style int

// Reference is the style of a bound or an ideal: black, dotted, with small markers.
const Reference Style = -1

// The lengths of these three lists share no factor, so 420 styles are distinct.
var (
	// Six of Okabe and Ito's colours for colour-blind readers, and Tol's wine.
	colours = []color.RGBA{
		rgb(0x0072B2), rgb(0xD55E00), rgb(0x009E73), rgb(0xCC79A7), rgb(0xE69F00), rgb(0x882255), rgb(0x56B4E9),
	}
	markers = [][]vg.Point{
		polygon(16, 0, 2.2), polygon(4, 45, 2.7), polygon(3, 90, 3.1), polygon(4, 0, 2.8), polygon(3, 270, 3.1),
		polygon(10, 90, 3.4, 1.5), plus(0), polygon(3, 180, 3.1), plus(45), polygon(3, 0, 3.1),
		{{X: -2.2, Y: -2.4}, {X: 2.2, Y: -2.4}, {X: -2.2, Y: 2.4}, {X: 2.2, Y: 2.4}}, // hourglass
		polygon(4, 90, 3.6, 1.6),
	}
	dashes = [][]vg.Length{nil, {5, 1.5}, {2.5, 1.5}, {6, 1.5, 1.2, 1.5}, {9, 2}}
)

// Unlike returns the first style, from the given one on, whose marker and then
// whose colour the taken ones use least.
func Unlike(taken []Style, from Style) Style {
	markerUses, colourUses := make([]int, len(markers)), make([]int, len(colours))
	used := map[Style]bool{}
	for _, s := range taken {
		if s != Reference {
			markerUses[int(s)%len(markers)]++
			colourUses[int(s)%len(colours)]++
			used[s] = true
		}
	}
	best, least := from, math.MaxInt
	for s := from; s < from+Style(len(markers)*len(colours)*len(dashes)); s++ {
		if uses := markerUses[int(s)%len(markers)]*len(taken) + colourUses[int(s)%len(colours)]; uses < least && !used[s] {
			best, least = s, uses
		}
	}
	return best
}

func (s Style) line() draw.LineStyle {
	if s == Reference {
		return draw.LineStyle{Color: color.Black, Width: 0.9, Dashes: []vg.Length{1, 1.5}}
	}
	return draw.LineStyle{Color: colours[int(s)%len(colours)], Width: 0.9, Dashes: dashes[int(s)%len(dashes)]}
}

// solid is a thin line in the style's colour.
func (s Style) solid() draw.LineStyle { return draw.LineStyle{Color: s.line().Color, Width: 0.6} }

type markerLook struct {
	scale  vg.Length
	hollow bool
	rim    bool // a white edge, which parts it from a marker beneath, in grey too
}

func (s Style) marker(c draw.Canvas, at vg.Point, look markerLook) {
	corners := polygon(12, 0, 1.2)
	if s != Reference {
		corners = markers[int(s)%len(markers)]
	}
	var path vg.Path
	path.Move(at.Add(corners[0].Scale(look.scale)))
	for _, corner := range corners[1:] {
		path.Line(at.Add(corner.Scale(look.scale)))
	}
	path.Close()
	if look.rim {
		stroke(c, draw.LineStyle{Color: color.White, Width: 0.7}, path)
	}
	if !look.hollow {
		c.SetColor(s.line().Color)
		c.Fill(path)
		return
	}
	c.SetColor(color.White)
	c.Fill(path)
	c.SetLineStyle(s.solid())
	c.Stroke(path)
}

// polygon has its first corner at an angle in degrees, and takes the radii in turn.
func polygon(corners int, angle float64, radii ...vg.Length) []vg.Point {
	points := make([]vg.Point, corners)
	for i := range points {
		points[i] = turn(vg.Point{X: radii[i%len(radii)]}, angle+360*float64(i)/float64(corners))
	}
	return points
}

func plus(angle float64) (points []vg.Point) {
	for arm := range 4 {
		for _, p := range []vg.Point{{X: 2.8, Y: -0.8}, {X: 2.8, Y: 0.8}, {X: 0.8, Y: 0.8}} {
			points = append(points, turn(p, angle+90*float64(arm)))
		}
	}
	return points
}

func turn(p vg.Point, degrees float64) vg.Point {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return vg.Point{X: p.X*vg.Length(cos) - p.Y*vg.Length(sin), Y: p.X*vg.Length(sin) + p.Y*vg.Length(cos)}
}

func rgb(hex uint32) color.RGBA {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}
