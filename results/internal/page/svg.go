package page

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"regexp"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgCanvas mends gonum's SVG, which calls its PNG images JPEG, and whose text
// is right only in one font, which most machines lack. Here a text has its
// length, to which a browser fits any font. For viewers that ignore that, it
// has its anchor, and the layout leaves it [room].
type svgCanvas struct {
	*vgsvg.Canvas
	texts []string // the elements that replace gonum's, in order
}

func newSVG(width, height vg.Length, _ Figure) vg.CanvasWriterTo {
	return &svgCanvas{Canvas: vgsvg.New(width, height)}
}

// svgUnder returns the SVG that c is a part of, or nil.
func svgUnder(c vg.Canvas) *svgCanvas {
	if part, ok := c.(draw.Canvas); ok {
		return svgUnder(part.Canvas)
	}
	svg, _ := c.(*svgCanvas)
	return svg
}

var anchors = map[draw.XAlignment]string{draw.XCenter: ` text-anchor="middle"`, draw.XRight: ` text-anchor="end"`}

// text draws one line, in black.
func (c *svgCanvas) text(face font.Face, at vg.Point, align draw.XAlignment, line string) {
	length := textWidth(line) * face.Font.Size / fontSize
	c.FillString(face, at, "") // keeps its place
	c.texts = append(c.texts, fmt.Sprintf(`<text x="%.5g" y="%.5g" transform="scale(1, -1)"%s textLength="%.4g" lengthAdjust="spacingAndGlyphs"`+
		"\n\t"+`style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;font-size:%gpx">%s</text>`,
		at.X, -at.Y, anchors[align], length, face.Font.Size, html.EscapeString(line)))
}

var emptyText = regexp.MustCompile(`<text [^>]*></text>`)

func (c *svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var out bytes.Buffer
	if _, err := c.Canvas.WriteTo(&out); err != nil {
		return 0, err
	}
	svg, next := bytes.ReplaceAll(out.Bytes(), []byte(`"data:image/jpg;`), []byte(`"data:image/png;`)), -1
	return bytes.NewReader(emptyText.ReplaceAllFunc(svg, func([]byte) []byte {
		next++
		return []byte(c.texts[next])
	})).WriteTo(w)
}
