package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results/internal/page"
	"github.com/switchsim/switchsim/switchsim"
)

// hasFlowTimes is hasDelays for completion times.
func (p *point) hasFlowTimes() bool { return p.hasDelays() && p.Flows != nil && p.Flows.FCT != nil }

// joinRunLengths keeps generated flows on one curve although each load has its
// own number of slots. It does nothing if that number alone tells two points apart.
func (s *study) joinRunLengths() {
	length := partNamed("slots")
	points := filter(s.all, func(p *point) bool { return p.CellBytes != 0 })
	lengthOf := func(p *point) string { return p.setting[length] }
	for _, alike := range groupBy(points, func(p *point) setting { return p.setting.with(length, "") }) {
		if len(distinct(alike, lengthOf)) > 1 {
			return
		}
	}
	if len(distinct(points, lengthOf)) < 2 {
		return
	}
	bySlots := func(a, b *point) int { return cmp.Compare(a.Slots, b.Slots) }
	text := "from " + lengthOf(slices.MinFunc(points, bySlots)) + " to " + lengthOf(slices.MaxFunc(points, bySlots))
	for _, p := range points {
		p.setting[length] = text
	}
}

// slowdowns has a figure each for the median and the 99th percentile, by size.
func (s *study) slowdowns() topic {
	all := topic{title: "Slowdown against flow size"}
	for _, level := range []struct {
		name, file string
		of         func(switchsim.Slowdown) float64
	}{
		{"Median slowdown", "median-slowdown", func(s switchsim.Slowdown) float64 { return s.P50 }},
		{"p99 slowdown", "p99-slowdown", func(s switchsim.Slowdown) float64 { return s.P99 }},
	} {
		t := s.inFocus(level.name+" against flow size", level.file+" vs size", (*point).hasFlowTimes, func(points []*point) (string, page.Chart) {
			chart := page.Lines{X: page.Axis{Label: "Flow size (cells)", Log: true}, Y: page.Axis{Label: level.name, Log: true, Include: []float64{1}}}
			for _, p := range points {
				series := s.curve(p)
				for _, sizes := range p.Flows.BySize {
					// Rounding puts the schedulers' nearly equal sizes in one row of the table.
					size, _ := strconv.ParseFloat(strconv.FormatFloat(sizes.MeanCells, 'g', 2, 64), 64)
					series.Points = append(series.Points, page.Point{X: size, Value: page.Value{Y: level.of(sizes.Slowdown)}})
				}
				series.Curve = len(series.Points) > 1
				chart.Series = append(chart.Series, series)
			}
			return level.name + " of the finished flows, in up to 20 ranges of size with about as many flows in each, drawn at their mean size. " +
				"Slowdown is a flow's completion time over its cells.", chart
		})
		all.sketches = append(all.sketches, t.sketches...)
	}
	return all
}

// flowColumns are those of a ranking by completion time.
func flowColumns() []column {
	ofFlows := func(text func(*switchsim.Flows) string) func(*point) string {
		return func(p *point) string {
			if !p.hasFlowTimes() {
				return ""
			}
			return text(p.Flows)
		}
	}
	return []column{
		{"Mean FCT", ofFlows(func(f *switchsim.Flows) string { return wording.Estimate(f.FCT.Mean, f.FCT.CI95) })},
		{"FCT ÷ the baseline's", func(p *point) string {
			if !p.hasFlowTimes() || p.baseline == nil || !p.baseline.hasFlowTimes() {
				return ""
			}
			return fmt.Sprintf("%.3f", p.Flows.FCT.Mean/p.baseline.Flows.FCT.Mean)
		}},
		{"Mean slowdown", ofFlows(func(f *switchsim.Flows) string { return wording.Estimate(f.Slowdown.Mean, f.Slowdown.CI95) })},
		{"p99 slowdown", ofFlows(func(f *switchsim.Flows) string { return wording.Number(f.Slowdown.P99) })},
		{"Unfinished", ofFlows(func(f *switchsim.Flows) string { return wording.When(f.Unfinished > 0, "%d", f.Unfinished) })},
	}
}

// asCompletions returns a result whose delay is that of its flows, for [switchsim.Compare].
func (p *point) asCompletions() switchsim.Result {
	return switchsim.Result{Delay: p.Flows.FCT, Batches: p.Flows.Batches}
}
