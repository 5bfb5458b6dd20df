// Package page writes figures and tables as one HTML file that works offline,
// and each of them again as files for a paper. It knows nothing of what they
// show. Every string is plain text, and the same page gives the same bytes.
package page

import (
	"bytes"
	_ "embed"
	"html/template"
	"regexp"
	"strings"
)

// A Page is a titled list of sections.
type Page struct {
	Title    string
	Lead     string // a paragraph under the title
	Sections []Section
	// Key is the Name of a figure that the first section shows again, beside its text.
	Key string
}

// A Section shows its parts in the order of these fields. One without any is left out.
type Section struct {
	Title   string
	Text    []string // paragraphs
	Facts   []Fact
	Items   []string // a bulleted list, which keeps line breaks and folds its end if it is long
	Tables  []Table
	Code    []string // preformatted blocks
	Figures []Figure
}

// A Fact is an entry of a definition list.
type Fact struct{ Name, Value string }

// A Table has a name in the first cell of each row, and figures in the others.
type Table struct {
	Name    string // the stem of its file, as for a [Figure]
	Caption string
	Head    []string
	Rows    [][]string
	Folded  bool // show only the caption until it is clicked
}

// A Figure is a chart, shown with a caption and a table of its numbers.
type Figure struct {
	// Name is the stem of its files. It is reduced to letters, digits, "-" and
	// "_", and numbered if another figure has it too.
	Name    string
	Title   string // drawn above the chart, or else put in the caption
	Caption string // on the page only
	Chart   Chart
}

func (s Section) empty() bool {
	return len(s.Text)+len(s.Facts)+len(s.Items)+len(s.Tables)+len(s.Code)+len(s.Figures) == 0
}

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
)

// drawing is a figure as the template shows it.
type drawing struct {
	Figure
	Number   int
	Untitled bool
	SVG      template.HTML
	Table    Table
	Files    []file
}

type drawnSection struct {
	Section
	ID       string
	Drawings []*drawing
	Key      *drawing
}

const openItems = 10

func (s drawnSection) OpenItems() []string   { return s.Items[:min(len(s.Items), openItems)] }
func (s drawnSection) FoldedItems() []string { return s.Items[len(s.OpenItems()):] }

func (p Page) html(sections []drawnSection) ([]byte, error) {
	t, err := template.New("page").Funcs(template.FuncMap{"rows": rows, "upper": strings.ToUpper, "breakable": breakable}).Parse(pageHTML)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = t.Execute(&out, struct {
		Title, Lead string
		CSS         template.CSS
		Sections    []drawnSection
	}{p.Title, p.Lead, template.CSS(pageCSS), sections})
	return bytes.ToValidUTF8(out.Bytes(), []byte("\uFFFD")), err
}

// longName is the length from which a name may take two lines.
const longName = 32

var (
	hyphenated   = regexp.MustCompile(`\b\w{1,12}(-\w{1,12}){1,2}\b`)
	betweenParts = strings.NewReplacer(",", ",<wbr>", ":", ":<wbr>")
)

// breakable lets a long spec break between its options, where a browser sees one
// word, and keeps it from breaking a name at its hyphen.
func breakable(text string) template.HTML {
	words := strings.Split(text, " ")
	for k, word := range words {
		if words[k] = hyphenated.ReplaceAllString(template.HTMLEscapeString(word), "<span>$0</span>"); len(word) > longName {
			words[k] = betweenParts.Replace(words[k])
		}
	}
	return template.HTML(strings.Join(words, " "))
}

// rows is the body of a table. The template would take a microsecond or two
// for each of many thousand cells.
func rows(t Table) template.HTML {
	var out strings.Builder
	for _, row := range t.Rows {
		out.WriteString("<tr>")
		for i, cell := range row {
			switch {
			case i > 0:
				out.WriteString("<td>" + template.HTMLEscapeString(cell))
			case len(cell) > longName:
				out.WriteString(`<th scope="row" class="long">` + string(breakable(cell)))
			default:
				out.WriteString(`<th scope="row">` + template.HTMLEscapeString(cell))
			}
		}
		out.WriteString("\n")
	}
	return template.HTML(out.String())
}
