package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results/internal/page"
)

// Limits that keep the report of a large study quick to draw and to read.
const (
	mostFigures = 120
	mostOfAKind = 24
	mostSeries  = 16 // in one figure; more are spread over several
)

// A topic is a section of figures.
type topic struct {
	title    string
	sketches []sketch
}

// A sketch is a figure that has not been made yet, and may never be.
type sketch struct {
	kind  string  // what it shows, such as "Mean delay against load"
	load  float64 // the figures of higher loads are kept first
	file  string  // the start of its files' names, which the title ends
	title string
	// titleInFile, if set, stands in for a title that has a label, which changes no file's name.
	titleInFile string
	// If the figure compares points by one metric, these are the metric's file and the points.
	metric string
	points []*point
	figure func() (caption string, chart page.Chart)
}

func (s *sketch) name() string { return s.file + " " + cmp.Or(s.titleInFile, s.title) }

// withinBudget makes as many figures of each kind as the limits allow, and a
// section that says which it left out.
func withinBudget(topics []topic) (sections []page.Section, drawn []*sketch, leftOut page.Section) {
	var all []*sketch
	for _, t := range topics {
		for i := range t.sketches {
			all = append(all, &t.sketches[i])
		}
	}
	kinds := groupBy(all, func(s *sketch) string { return s.kind })
	each := mostOfAKind
	for ; each > 1; each-- {
		total := 0
		for _, kind := range kinds {
			total += min(len(kind), each)
		}
		if total <= mostFigures {
			break
		}
	}

	leftOut.Title = "Figures left out"
	dropped := map[*sketch]bool{}
	for _, kind := range kinds {
		if len(kind) <= each {
			continue
		}
		slices.SortStableFunc(kind, func(a, b *sketch) int { return cmp.Compare(b.load, a.load) })
		var titles []string
		for _, s := range kind[each:] {
			dropped[s], titles = true, append(titles, s.title)
		}
		leftOut.Items = append(leftOut.Items, fmt.Sprintf("%s, %s of %s: %s.", kind[0].kind, wording.Grouped(len(titles)), wording.Grouped(len(kind)), some(titles, 3, "; ")))
		leftOut.Text = []string{fmt.Sprintf("A report has at most %d figures, and this one at most %d of a kind, the highest loads first. "+
			"results.csv has every point, and a smaller study gets all its figures.", mostFigures, each)}
	}

	for _, t := range topics {
		section := page.Section{Title: t.title}
		for i, s := range t.sketches {
			if !dropped[&t.sketches[i]] {
				caption, chart := s.figure()
				section.Figures = append(section.Figures, page.Figure{Name: s.name(), Title: s.title, Caption: caption, Chart: chart})
			}
		}
		sections = append(sections, section)
	}
	return sections, filter(all, func(s *sketch) bool { return !dropped[s] }), leftOut
}

// A share is the points of one figure.
type share struct {
	title  string
	points []*point
}

// shares spreads points of too many series evenly over several figures, each
// of which has the output-queued reference.
func shares(title string, points []*point, series func(*point) string, most int) []share {
	if len(distinct(points, series)) <= most {
		return []share{{title, points}}
	}
	reference := filter(points, (*point).reference)
	lines := groupBy(crossbars(points), series)
	list := make([]share, (len(lines)+most-2)/(most-1))
	for i := range list {
		mine := lines[i*len(lines)/len(list) : (i+1)*len(lines)/len(list)]
		list[i] = share{fmt.Sprintf("%s (%d of %d)", title, i+1, len(list)), append(slices.Concat(mine...), reference...)}
	}
	return list
}

func scheduler(p *point) string { return p.Scheduler }
