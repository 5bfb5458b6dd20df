package page

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/switchsim/switchsim/internal/atomicfile"
)

// inventory lists the files that the last drawing wrote in figures/ or tables/,
// as sha256sum does. It tells them from the user's own.
const inventory = ".drawn"

type file struct {
	Name, Format string
	sum          string
}

// Options are the choices in writing a page.
type Options struct {
	PNG      bool
	NoTitles bool // in the figures; the page's captions then have them
}

// Write writes dir/report.html, each figure in dir/figures as SVG, PDF and
// perhaps PNG, and each table in dir/tables as LaTeX. It removes those of an
// earlier page that this one lacks, unless they have been edited since.
func (p Page) Write(dir string, o Options) error {
	folder := filepath.Join(dir, "figures")
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	earlier, err := readInventory(folder)
	if err != nil {
		return err
	}
	formats := []format{svgFormat, pdfFormat}
	if o.PNG {
		formats = append(formats, pngFormat)
	}
	sections, drawings := p.arrange(o)
	if err := drawAll(folder, drawings, formats); err != nil {
		return err
	}
	html, err := p.html(sections)
	if err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(filepath.Join(dir, "report.html"), html); err != nil {
		return err
	}
	var files []file
	for _, d := range drawings {
		files = append(files, d.Files...)
	}
	return errors.Join(replaceInventory(folder, earlier, files), writeTables(filepath.Join(dir, "tables"), sections))
}

// arrange numbers the figures, and gives them, the tables and the sections unique names.
func (p Page) arrange(o Options) (sections []drawnSection, drawings []*drawing) {
	ids, names := map[string]bool{}, map[string]bool{}
	var key *drawing
	for _, s := range p.Sections {
		if s.empty() {
			continue
		}
		section := drawnSection{Section: s, ID: uniqueName(s.Title, ids)}
		section.Tables = slices.Clone(s.Tables)
		for k, t := range s.Tables {
			section.Tables[k].Name = uniqueName(t.Name, names)
		}
		for _, f := range s.Figures {
			d := &drawing{Figure: f, Number: len(drawings) + 1, Untitled: o.NoTitles}
			d.Name = uniqueName(f.Name, names)
			section.Drawings, drawings = append(section.Drawings, d), append(drawings, d)
			if key == nil && f.Name == p.Key {
				key = d
			}
		}
		sections = append(sections, section)
	}
	if key != nil {
		sections[0].Key = key
	}
	return sections, drawings
}

var notInName = regexp.MustCompile(`[^a-z0-9_]+`)

// uniqueName suits a URL, any file system and LaTeX, which takes a dot for the
// start of the extension.
func uniqueName(text string, taken map[string]bool) string {
	const longest = 100
	stem := notInName.ReplaceAllString(strings.ReplaceAll(strings.ToLower(text), ".", "_"), "-")
	stem = cmp.Or(strings.Trim(stem[:min(len(stem), longest)], "-_"), "figure")
	name := stem
	for n := 2; taken[name]; n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	taken[name] = true
	return name
}

func drawAll(folder string, drawings []*drawing, formats []format) error {
	errs := make([]error, len(drawings))
	running := make(chan struct{}, runtime.GOMAXPROCS(0))
	var all sync.WaitGroup
	for i, d := range drawings {
		running <- struct{}{}
		all.Go(func() {
			errs[i] = d.write(folder, formats)
			<-running
		})
	}
	all.Wait()
	return cmp.Or(errs...)
}

func (d *drawing) write(folder string, formats []format) error {
	d.Table = d.Chart.table()
	d.Table.Name = d.Name
	figure := d.Figure
	if d.Untitled {
		figure.Title = ""
	}
	for _, f := range formats {
		content, err := f.render(figure)
		if err != nil {
			return fmt.Errorf("draw %s.%s: %w", d.Name, f.extension, err)
		}
		if f.extension == svgFormat.extension {
			_, element, _ := strings.Cut(string(content), "<svg") // without the XML prolog
			d.SVG = template.HTML("<svg" + element)
		}
		name := d.Name + "." + f.extension
		if err := atomicfile.WriteBytes(filepath.Join(folder, name), content); err != nil {
			return err
		}
		d.Files = append(d.Files, file{name, f.extension, checksum(content)})
	}
	return nil
}

func readInventory(folder string) (string, error) {
	list, err := atomicfile.Read(filepath.Join(folder, inventory))
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	return string(list), err
}

func replaceInventory(folder, earlier string, files []file) error {
	var list bytes.Buffer
	current := map[string]bool{}
	for _, f := range files {
		current[f.Name] = true
		fmt.Fprintf(&list, "%s  %s\n", f.sum, f.Name)
	}
	for line := range strings.Lines(earlier) {
		sum, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		if current[name] || name != filepath.Base(name) {
			continue
		}
		path := filepath.Join(folder, name)
		if content, err := atomicfile.Read(path); err == nil && checksum(content) == sum {
			if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return atomicfile.WriteBytes(filepath.Join(folder, inventory), list.Bytes())
}

func checksum(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }
