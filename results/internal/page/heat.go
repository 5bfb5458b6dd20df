package page

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"sort"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/switchsim/switchsim/internal/wording"
)

// Heat is a square matrix in colours that darken as the values grow, with row
// 0 at the top. A cell that is not listed stays white.
type Heat struct {
	Size        int
	Row, Column string // what a row and a column are
	Scale       Axis
	Cells       []Cell
	Crossed     string // what a cell without a value is
}

// A Cell is an entry of a [Heat]. It is small, as there may be a million.
type Cell struct {
	Row, Column int32
	Y           float64 // infinity crosses it out
}

func (c Cell) crossed() bool { return math.IsInf(c.Y, 1) }

func (h Heat) text(c Cell) string {
	if c.crossed() {
		return h.Crossed
	}
	return wording.Number(c.Y)
}

// Extremes are what a colour scale must cover of some values.
type Extremes struct {
	Least, Most float64
	Positive    float64 // the least above 0, where a log scale starts; else 0
	Any         bool
}

// Add takes in a value, if it is finite.
func (e *Extremes) Add(y float64) {
	if !finite(y) {
		return
	}
	if !e.Any {
		*e = Extremes{Least: y, Most: y, Any: true}
	}
	e.Least, e.Most = min(e.Least, y), max(e.Most, y)
	if y > 0 && (e.Positive == 0 || y < e.Positive) {
		e.Positive = y
	}
}

// Values lists the extremes, if there are any.
func (e *Extremes) Values() []float64 {
	if !e.Any {
		return nil
	}
	return []float64{e.Least, e.Positive, e.Most}
}

const (
	heatSide = vg.Length(160)
	barWidth = vg.Length(8)
	shades   = 64
)

// offColour is in no part of the colour scale.
var offColour = rgb(0x56B4E9)

// heatPalette is the shades, then white and offColour. Its lightness falls
// evenly, so it reads in grey and without colour vision.
func heatPalette() color.Palette {
	scale, err := moreland.NewLuminance([]color.Color{rgb(0x2A0A4A), rgb(0x9C2A63), rgb(0xE8743B), rgb(0xFBE9A0)})
	if err != nil {
		panic(err) // only if these colours do not grow lighter
	}
	scale.SetMax(1)
	palette := scale.Palette(shades).Colors()
	slices.Reverse(palette)
	return append(palette, color.White, offColour)
}

func (h Heat) key() []string {
	for _, cell := range h.Cells {
		if cell.crossed() {
			return wrap("Blue, crossed: "+h.Crossed, innerWidth)
		}
	}
	return nil
}

func (h Heat) height(measure) vg.Length { return 3 + heatSide + footHeight + textHeight(h.key()) }

func (h Heat) draw(c draw.Canvas, _ measure) {
	var extremes Extremes
	for _, cell := range h.Cells {
		extremes.Add(cell.Y)
	}
	colours, palette := h.Scale.fit(extremes.Values(), nil), heatPalette()
	end := float64(h.Size) - 0.5
	f := frame{Canvas: c, x: scale{from: -0.5, to: end}, y: scale{from: end, to: -0.5}}
	step := 1
	for h.Size > 8*step {
		step *= 2
	}
	for i := 0; i < h.Size; i += step {
		f.x.ticks = append(f.x.ticks, plot.Tick{Value: float64(i), Label: strconv.Itoa(i)})
	}
	f.y.ticks = f.x.ticks
	f.Min = vg.Point{X: c.Min.X + f.y.sideWidth(), Y: c.Max.Y - 3 - heatSide}
	f.Max = f.Min.Add(vg.Point{X: heatSide, Y: heatSide})

	c.DrawImage(f.Rectangle, h.picture(colours, palette))
	h.crossOut(f)
	f.xAxis(h.Column, false)
	f.yAxis(h.Row, false)
	f.outline()
	label(c, h.key(), vg.Point{X: c.Center().X, Y: c.Min.Y + textHeight(h.key())/2}, draw.XCenter)

	bar := frame{Canvas: draw.Crop(f.Canvas, heatSide+6, 6+barWidth, 0, 0), y: colours}
	bar.colourBar(h.Scale.Label, palette)
}

// picture has many pixels to a cell, because viewers blur an image that they enlarge.
func (h Heat) picture(colours scale, palette color.Palette) image.Image {
	zoom := max(1, 768/h.Size)
	picture := image.NewPaletted(image.Rect(0, 0, zoom*h.Size, zoom*h.Size), palette)
	paint := func(area image.Rectangle, index int) {
		for y := area.Min.Y; y < area.Max.Y; y++ {
			for x := area.Min.X; x < area.Max.X; x++ {
				picture.SetColorIndex(x, y, uint8(index))
			}
		}
	}
	paint(picture.Rect, shades)
	for _, cell := range h.Cells {
		index := shades + 1
		if finite(cell.Y) {
			index = min(int(colours.at(cell.Y)*shades), shades-1)
		}
		x, y := zoom*int(cell.Column), zoom*int(cell.Row)
		paint(image.Rect(x, y, x+zoom, y+zoom), index)
	}
	return picture
}

// crossOut makes a few cells visible however small they are. Very many show by
// their colour alone.
func (h Heat) crossOut(f frame) {
	const most = 1024
	arm := max(0.35*heatSide/vg.Length(h.Size), 1.5)
	var crosses vg.Path
	for _, cell := range h.Cells {
		if cell.crossed() {
			at := f.point(float64(cell.Column), float64(cell.Row))
			segment(&crosses, at.X-arm, at.Y-arm, at.X+arm, at.Y+arm)
			segment(&crosses, at.X-arm, at.Y+arm, at.X+arm, at.Y-arm)
		}
		if len(crosses) > 4*most {
			return
		}
	}
	stroke(f.Canvas, frameLine, crosses)
}

func (f frame) colourBar(name string, palette color.Palette) {
	for shade := range shades {
		area := f.Rectangle // each shade covers those before it, so that no seam shows
		area.Min.Y = f.Y(float64(shade) / shades)
		fill(f.Canvas, palette[shade], area)
	}
	f.outline()
	for _, tick := range f.y.ticks {
		if y := f.Y(f.y.at(tick.Value)); !tick.IsMinor() {
			f.StrokeLine2(frameLine, f.Max.X, y, f.Max.X+tickLength, y)
			tickLabel(f.Canvas, tick.Label, vg.Point{X: f.Max.X + labelGap, Y: y}, draw.XLeft)
		}
	}
	x := min(f.Max.X+f.y.sideWidth(), figureWidth-margin) - lineHeight/2
	upright(f.Canvas, name, vg.Point{X: x, Y: f.Center().Y})
}

// table is the matrix itself, or the largest entries of a large one.
func (h Heat) table() Table {
	const largest, listed = 64, 100
	if h.Size > largest {
		var cells []Cell // a million are too many to sort
		for _, cell := range h.Cells {
			if at := sort.Search(len(cells), func(k int) bool { return cells[k].Y < cell.Y }); at < listed {
				cells = slices.Insert(cells[:min(len(cells), listed-1)], at, cell)
			}
		}
		t := Table{
			Caption: fmt.Sprintf("The largest %d of %d entries", len(cells), len(h.Cells)),
			Head:    []string{h.Row, h.Column, h.Scale.Label},
		}
		for _, cell := range cells {
			t.Rows = append(t.Rows, []string{fmt.Sprint(cell.Row), fmt.Sprint(cell.Column), h.text(cell)})
		}
		return t
	}
	t := Table{Caption: h.Scale.Label, Head: []string{h.Row + " \\ " + h.Column}}
	for i := range h.Size {
		t.Head = append(t.Head, strconv.Itoa(i))
		t.Rows = append(t.Rows, make([]string, 1+h.Size))
		t.Rows[i][0] = strconv.Itoa(i)
	}
	for _, cell := range h.Cells {
		t.Rows[cell.Row][1+cell.Column] = h.text(cell)
	}
	return t
}
