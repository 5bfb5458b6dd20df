package page

import (
	"cmp"
	"image/color"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	fontSize   = vg.Length(8)
	lineHeight = vg.Length(9.5)
	// baselineDrop is how far a line of text stands below its middle.
	baselineDrop  = 0.33 * fontSize
	exponentScale = 0.75
)

// textFace is the font of all text in a figure.
var textFace = font.NewCache(liberation.Collection()).Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, fontSize)

// plain makes one line of valid UTF-8, without the characters that XML forbids.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, text)
}

// wrap breaks text into lines that have [room] in the width, after a space or
// punctuation where it can. Very long text is cut short.
func wrap(text string, width vg.Length) []string { return measure(room).wrap(text, width) }

func (m measure) wrap(text string, width vg.Length) []string {
	const mostLines = 5
	var lines []string
	for rest := []rune(plain(text)); len(rest) > 0; {
		fits, gap, joint, used := 0, 0, 0, vg.Length(0)
		for ; fits < len(rest); fits++ {
			if used += m(string(rest[fits])); used > width && fits > 0 {
				break
			}
			if strings.ContainsRune(" ,:/", rest[fits]) {
				gap = fits + 1
			} else if strings.ContainsRune("-_=.", rest[fits]) {
				joint = fits + 1
			}
		}
		if fits < len(rest) && len(lines) == mostLines-1 {
			return append(lines, string(rest[:max(fits-2, 0)])+"…")
		}
		if fits < len(rest) {
			fits = cmp.Or(gap, joint, fits)
		}
		lines, rest = append(lines, strings.TrimSpace(string(rest[:fits]))), rest[fits:]
	}
	return lines
}

// textWidth is that of the widest line. A character that the font lacks counts
// as a wide one, since a browser will take it from another font.
func textWidth(lines ...string) vg.Length {
	var widest vg.Length
	for _, line := range lines {
		lacking := strings.Count(printable(line), "?") - strings.Count(line, "?")
		widest = max(widest, textFace.Width(line)+vg.Length(lacking)*fontSize/4)
	}
	return widest
}

// A measure gives the width to keep for some lines: [textWidth], or in an SVG [room].
type measure func(lines ...string) vg.Length

// room is the width to keep for text that an SVG viewer may set in another font.
// It is enough for DejaVu Sans, the widest of the usual ones.
func room(lines ...string) vg.Length {
	var widest vg.Length
	for _, line := range lines {
		var width vg.Length
		for _, r := range line {
			if strings.ContainsRune("=+<>~^#|/()[]{}*!fijlrt", r) {
				width += 1.42 * textWidth(string(r))
			} else {
				width += 1.16 * textWidth(string(r))
			}
		}
		widest = max(widest, width)
	}
	return widest
}

func textHeight(lines []string) vg.Length { return vg.Length(len(lines)) * lineHeight }

// label draws lines of text, centred vertically on a point.
func label(c draw.Canvas, lines []string, at vg.Point, align draw.XAlignment) {
	baseline := at.Y + (textHeight(lines)-lineHeight)/2 - baselineDrop
	c.SetColor(color.Black)
	for _, line := range lines {
		write(c, textFace, vg.Point{X: at.X, Y: baseline}, align, line)
		baseline -= lineHeight
	}
}

// write draws one line, aligned to a point on its baseline.
func write(c draw.Canvas, face font.Face, at vg.Point, align draw.XAlignment, line string) {
	if svg := svgUnder(c); svg != nil {
		svg.text(face, at, align, line)
		return
	}
	c.FillString(face, vg.Point{X: at.X + vg.Length(align)*textWidth(line), Y: at.Y}, line)
}

// tickLabel is label for a number, whose part after a "^" is an exponent.
func tickLabel(c draw.Canvas, text string, at vg.Point, align draw.XAlignment) {
	base, exponent, raised := strings.Cut(text, "^")
	if !raised {
		label(c, []string{text}, at, align)
		return
	}
	at.X += vg.Length(align)*tickWidth(text) + textWidth(base)
	label(c, []string{base}, at, draw.XRight)
	small := textFace
	small.Font.Size *= exponentScale
	write(c, small, vg.Point{X: at.X, Y: at.Y + 0.5}, draw.XLeft, exponent)
}

func tickWidth(text string) vg.Length {
	base, exponent, _ := strings.Cut(text, "^")
	return textWidth(base) + exponentScale*textWidth(exponent)
}
