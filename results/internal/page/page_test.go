package page

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// sample has a figure of each kind, with text in every place that takes some.
func sample(text string) Page {
	lines := Lines{X: Axis{Label: text, Log: true, AtData: true}, Y: Axis{Label: text, Log: true}}
	dots := Dots{Names: text, Axis: Axis{Label: text}}
	for i := range 13 {
		s := Series{Name: text, Style: Style(i - 1)}
		for x := 1.0; x <= 64; x *= 2 {
			y := math.Pow(x, float64(i)/3) * 1e-6
			v := Value{Y: y, Low: 0.8 * y, High: 1.2 * y}
			switch {
			case x == 1 && i == 3:
				v = Value{}
			case x == 64 && i > 9:
				v = Value{Mark: Off, Note: "unstable"}
			case x == 32 && i > 9:
				v.Mark, v.Note = Loose, text
			}
			s.Points = append(s.Points, Point{X: x, Value: v})
		}
		lines.Series = append(lines.Series, s)
		dots.Rows = append(dots.Rows, Dot{Name: text, Style: s.Style, Value: s.Points[5+i%2].Value})
	}
	heat := Heat{Size: 8, Row: text, Column: text, Scale: Axis{Label: text}, Crossed: text, Cells: []Cell{
		{0, 1, 5}, {2, 7, 1}, {3, 3, 3}, {7, 0, math.Inf(1)},
	}}
	table := Table{Name: "table " + text, Caption: text, Head: []string{text, text}, Rows: [][]string{{text, text}}}
	section := Section{Title: text, Text: []string{text}, Facts: []Fact{{text, text}}, Items: []string{text},
		Tables: []Table{table}, Code: []string{text}}
	for _, chart := range []Chart{lines, dots, heat} {
		section.Figures = append(section.Figures, Figure{Name: text, Title: text, Caption: text, Chart: chart})
	}
	return Page{Title: text, Lead: text, Sections: []Section{section}}
}

// written returns each file below dir, after writing the page there.
func written(t *testing.T, p Page, dir string, png bool) map[string][]byte {
	t.Helper()
	if err := p.Write(dir, Options{PNG: png}); err != nil {
		t.Fatal(err)
	}
	files := map[string][]byte{}
	paths, _ := filepath.Glob(filepath.Join(dir, "figures", "*"))
	for _, path := range append(paths, filepath.Join(dir, "report.html")) {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(path)] = content
	}
	return files
}

func TestFilesAreSmallAndRepeatable(t *testing.T) {
	first := written(t, sample("delay δ"), t.TempDir(), true)
	second := written(t, sample("delay δ"), t.TempDir(), true)
	if len(first) != 3*3+2 {
		t.Errorf("wrote %d files, want three for each figure, the page and the inventory", len(first))
	}
	for name, content := range first {
		if !bytes.Equal(content, second[name]) {
			t.Errorf("%s differs between two drawings", name)
		}
		if ext := filepath.Ext(name); (ext == ".pdf" || ext == ".svg") && len(content) > 50_000 {
			t.Errorf("%s has %d bytes", name, len(content))
		}
	}
}

func TestTextStaysText(t *testing.T) {
	files := written(t, sample("../<i>&\"'$x^$\\(\x00\x1b\xff\n日本😀"), t.TempDir(), true)
	if html := files["report.html"]; bytes.Contains(html, []byte("<i>")) || !bytes.Contains(html, []byte("&lt;i&gt;")) {
		t.Error("the page does not show the markup as text")
	}
	for _, name := range []string{"i-x.svg", "i-x-2.svg", "i-x-3.svg"} {
		var text strings.Builder
		for decoder := xml.NewDecoder(bytes.NewReader(files[name])); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if data, ok := token.(xml.CharData); ok {
				text.Write(data)
			}
		}
		if !strings.Contains(text.String(), `../<i>&"'$x^$\(`) {
			t.Errorf("%s lacks the label", name)
		}
	}
}

func TestOnlyStaleFiguresAreRemoved(t *testing.T) {
	dir := t.TempDir()
	old := written(t, sample("old"), dir, false)
	for name, content := range map[string][]byte{"copy.svg": old["old.svg"], "old-2.svg": []byte("edited")} {
		if err := os.WriteFile(filepath.Join(dir, "figures", name), content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	p := sample("new")
	p.Sections[0].Figures = p.Sections[0].Figures[:1]
	var names []string
	for name := range written(t, p, dir, false) {
		names = append(names, name)
	}
	slices.Sort(names)
	if want := []string{inventory, "copy.svg", "new.pdf", "new.svg", "old-2.svg", "report.html"}; !slices.Equal(names, want) {
		t.Errorf("files = %q, want %q", names, want)
	}
}

func BenchmarkFigure(b *testing.B) {
	for _, f := range []format{svgFormat, pdfFormat, pngFormat} {
		b.Run(f.extension, func(b *testing.B) {
			figure := sample("minsum:iterations=8").Sections[0].Figures[0]
			for b.Loop() {
				if _, err := f.render(figure); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
