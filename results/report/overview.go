package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results/internal/page"
)

// overviews gathers rankings that differ in one number, such as the size of the
// buffers, in a table each. It also returns the settings that those tables have.
func (s *study) overviews(rankings [][]*point) (tables []page.Table, covered map[setting]bool) {
	const fewest = 3
	type family struct {
		setting
		saturated bool
	}
	type series struct {
		variable
		rankings [][]*point
	}
	var all []series
	for _, v := range s.settingVariables() {
		placed := filter(rankings, func(points []*point) bool {
			_, ok := v.place(points[0])
			return ok
		})
		for _, alike := range groupBy(placed, func(points []*point) family {
			return family{v.of(points[0]).figure.with(load, ""), saturated(points)}
		}) {
			all = append(all, series{v, alike})
		}
	}
	slices.SortStableFunc(all, func(a, b series) int { return len(b.rankings) - len(a.rankings) })
	covered = map[setting]bool{}
	for _, one := range all {
		if left := filter(one.rankings, func(points []*point) bool { return !covered[points[0].setting] }); len(left) >= fewest {
			tables = append(tables, s.overview(one.variable, left))
			for _, points := range left {
				covered[points[0].setting] = true
			}
		}
	}
	return tables, covered
}

// overview has a row for each ranking, and a column for each scheduler.
func (s *study) overview(v variable, rankings [][]*point) page.Table {
	slices.SortStableFunc(rankings, func(a, b []*point) int { return cmp.Compare(v.of(a[0]).x, v.of(b[0]).x) })
	shared := v.of(rankings[0][0]).figure
	criteria := distinct(rankings, func(points []*point) string { return string(criterionFor(points)) })
	lead := []column{{v.axis.Label, func(p *point) string { return wording.Exact(v.of(p).x) }}}
	if len(distinct(rankings, func(points []*point) string { return points[0].setting[load] })) > 1 {
		lead, shared = append(lead, column{"Load", func(p *point) string { return wording.Exact(p.Load) }}), shared.with(load, "")
	}
	table := page.Table{
		Name:    "ranking vs " + v.name + " " + s.title(shared),
		Caption: s.title(shared) + ": " + strings.Join(criteria, " or ") + ", and the rank in brackets, against " + v.name,
	}
	for _, c := range lead {
		table.Head = append(table.Head, c.head)
	}
	if len(criteria) > 1 {
		table.Head = append(table.Head, "Ranked by")
	}
	schedulers := distinct(slices.Concat(rankings...), scheduler)
	for _, name := range schedulers {
		table.Head = append(table.Head, s.labels.of(name))
	}
	for _, points := range rankings {
		var row []string
		for _, c := range lead {
			row = append(row, c.cell(points[0]))
		}
		if len(criteria) > 1 {
			row = append(row, string(criterionFor(points)))
		}
		table.Rows = append(table.Rows, append(row, overviewCells(points, schedulers)...))
	}
	return table
}

func overviewCells(points []*point, schedulers []string) []string {
	by, cells := criterionFor(points), make([]string, len(schedulers))
	ranks, _ := places(ranked(points), by)
	for _, p := range points {
		cell := ranks[p]
		switch {
		case p.rankable(by) && p.reference():
			cell = p.scoreText(by)
		case p.rankable(by):
			cell = p.scoreText(by) + " [" + cell + "]"
		}
		cells[slices.Index(schedulers, p.Scheduler)] = cell
	}
	return cells
}
