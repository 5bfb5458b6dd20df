package page

import (
	"bytes"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// A figure is one column of a two-column paper wide, so its text needs no scaling.
const (
	figureWidth = 3.5 * vg.Inch
	margin      = vg.Length(3)
	innerWidth  = figureWidth - 2*margin
)

// A Chart is a [Lines], a [Dots], a [Heat] or a [Timeline].
type Chart interface {
	height(measure) vg.Length
	draw(draw.Canvas, measure)
	table() Table
}

type format struct {
	extension string
	measure   measure
	canvas    func(width, height vg.Length, figure Figure) vg.CanvasWriterTo
}

var (
	svgFormat = format{"svg", room, newSVG}
	pdfFormat = format{"pdf", textWidth, newPDF}
	pngFormat = format{"png", textWidth, func(w, h vg.Length, _ Figure) vg.CanvasWriterTo {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(w, h), vgimg.UseDPI(300))}
	}}
)

func (f format) render(figure Figure) ([]byte, error) {
	title := f.measure.wrap(figure.Title, innerWidth)
	titleHeight := textHeight(title) + 4
	canvas := f.canvas(figureWidth, titleHeight+figure.Chart.height(f.measure)+2*margin, figure)
	c := draw.New(canvas)
	fill(c, color.White, c.Rectangle)
	c = draw.Crop(c, margin, -margin, margin, -margin)
	label(c, title, vg.Point{X: c.Center().X, Y: c.Max.Y - textHeight(title)/2}, draw.XCenter)
	figure.Chart.draw(draw.Crop(c, 0, 0, 0, -titleHeight), f.measure)
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return out.Bytes(), err
}

func fill(c draw.Canvas, with color.Color, area vg.Rectangle) {
	c.SetColor(with)
	c.Fill(area.Path())
}
