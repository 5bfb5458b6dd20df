package page

import (
	"image"
	"image/color"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Timeline shows which port each port sends to over time, with port 0 at the top.
type Timeline struct {
	// Rows has each port's partner in each step of time, or Idle or Dark.
	Rows         [][]int16
	Step         float64 // the length of a step
	Row, Partner string  // what a row's port and its partner are
	Time         string  // the label, with the unit
}

// What a port of a [Timeline] may do instead of sending.
const (
	Idle = -1
	Dark = -2
)

const timelineHeight = vg.Length(130)

var timelineKey = []string{"Blue: dark. White: idle."}

func (t Timeline) height(measure) vg.Length {
	return 3 + timelineHeight + footHeight + textHeight(timelineKey)
}

func (t Timeline) draw(c draw.Canvas, _ measure) {
	ports, end := float64(len(t.Rows)), t.Step*float64(len(t.Rows[0]))
	partners := scale{from: -0.5, to: ports - 0.5}
	step := 1
	for len(t.Rows) > 8*step {
		step *= 2
	}
	for i := 0; i < len(t.Rows); i += step {
		partners.ticks = append(partners.ticks, plot.Tick{Value: float64(i), Label: strconv.Itoa(i)})
	}
	f := frame{Canvas: c, x: scale{to: end, ticks: linearTicks(0, end)}, y: scale{from: partners.to, to: partners.from, ticks: partners.ticks}}
	f.Min = vg.Point{X: c.Min.X + f.y.sideWidth(), Y: c.Max.Y - 3 - timelineHeight}
	f.Max = vg.Point{X: c.Max.X - 6 - barWidth - partners.sideWidth(), Y: c.Max.Y - 3}

	palette := heatPalette()
	c.DrawImage(f.Rectangle, t.picture(partners, palette))
	f.xAxis(t.Time, false)
	f.yAxis(t.Row, false)
	f.outline()
	label(c, timelineKey, vg.Point{X: c.Center().X, Y: c.Min.Y + textHeight(timelineKey)/2}, draw.XCenter)

	bar := frame{Canvas: draw.Crop(f.Canvas, f.Size().X+6, 6+barWidth, 0, 0), y: partners}
	bar.colourBar(t.Partner, palette)
}

// picture has many pixels to a step and a row, for the reason that a [Heat]'s has.
func (t Timeline) picture(partners scale, palette color.Palette) image.Image {
	wide, high := max(1, 1024/len(t.Rows[0])), max(1, 512/len(t.Rows))
	picture := image.NewPaletted(image.Rect(0, 0, wide*len(t.Rows[0]), high*len(t.Rows)), palette)
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			index := shades
			if partner := t.Rows[y/high][x/wide]; partner == Dark {
				index = shades + 1
			} else if partner >= 0 {
				index = min(int(partners.at(float64(partner))*shades), shades-1)
			}
			picture.SetColorIndex(x, y, uint8(index))
		}
	}
	return picture
}

// table has how each row spent its time.
func (t Timeline) table() Table {
	table := Table{Caption: "Shares of the time", Head: []string{t.Row, "Sending", "Dark", "Idle"}}
	for i, row := range t.Rows {
		steps := map[int16]int{}
		for _, partner := range row {
			steps[min(partner, 0)]++
		}
		share := func(state int16) string { return strconv.Itoa((100*steps[state]+len(row)/2)/len(row)) + "%" }
		table.Rows = append(table.Rows, []string{strconv.Itoa(i), share(0), share(Dark), share(Idle)})
	}
	return table
}
