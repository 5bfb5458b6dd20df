package report

import (
	"slices"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results/internal/page"
	"github.com/switchsim/switchsim/switchsim"
)

// againstLoad has a topic for each metric.
func (s *study) againstLoad() (topics []topic) {
	groups := s.groupsAlong(loadVariable)
	all := allMetrics()
	delayAt := slices.IndexFunc(all, func(m metric) bool { return m.file == meanDelay.file })
	for _, m := range slices.Insert(all, delayAt+1, relativeDelay(s.set.Baseline, s.labels.of(s.set.Baseline))) {
		t := topic{title: m.name + " against load"}
		for _, points := range groups {
			t.sketches = append(t.sketches, s.curveSketches(loadVariable, m, points)...)
		}
		topics = append(topics, t)
	}
	return topics
}

// against is the topic for a variable other than load.
func (s *study) against(v variable) topic {
	t := topic{title: "Against " + v.name}
	for _, points := range s.groupsAlong(v) {
		for _, m := range metricsFor(points) {
			t.sketches = append(t.sketches, s.curveSketches(v, m, points)...)
		}
	}
	return t
}

// metricsFor picks the metrics that compare points at one load.
func metricsFor(points []*point) []metric {
	switch {
	case ofDemand(points):
		return []metric{makespanRatio, meanDelay, weightShare}
	case saturated(points):
		return []metric{throughput, loss, weightShare}
	case slices.ContainsFunc(points, (*point).hasFlowTimes):
		return []metric{meanFCT, meanSlowdown, meanDelay, weightShare}
	case slices.ContainsFunc(points, func(p *point) bool { return p.Verdict == switchsim.Unstable }):
		return []metric{meanDelay, throughput, loss, weightShare}
	}
	return []metric{meanDelay, loss, weightShare}
}

// groupsAlong returns the points of each figure in which the variable varies.
func (s *study) groupsAlong(v variable) [][]*point {
	placed := filter(s.points, func(p *point) bool {
		_, ok := v.place(p)
		return ok
	})
	groups := groupBy(placed, func(p *point) setting { return v.of(p).figure })
	groups = filter(groups, func(points []*point) bool { return len(v.xs(points)) > 1 })
	for k := range groups {
		groups[k] = s.uncrowded(v, groups[k])
	}
	return groups
}

// uncrowded leaves out of a figure with too many series those that are no
// curve, bar the baseline and the reference. A study of several parts has many.
func (s *study) uncrowded(v variable, points []*point) []*point {
	series := groupBy(points, func(p *point) string { return v.of(p).series })
	curves := filter(series, func(members []*point) bool { return len(v.xs(members)) > 1 })
	if len(series) <= mostSeries || len(curves) == 0 {
		return points
	}
	return slices.Concat(filter(series, func(members []*point) bool {
		return len(v.xs(members)) > 1 || members[0].reference() || members[0].Scheduler == s.set.Baseline
	})...)
}

// of is the placement of a point that is known to have one.
func (v variable) of(p *point) placement {
	at, _ := v.place(p)
	return at
}

// xs lists the values that the variable takes, in order.
func (v variable) xs(points []*point) (xs []float64) {
	for _, p := range points {
		if at := v.of(p); !at.level {
			xs = append(xs, at.x)
		}
	}
	slices.Sort(xs)
	return slices.Compact(xs)
}

func (s *study) curveSketches(v variable, m metric, points []*point) (sketches []sketch) {
	if !m.shows(points) {
		return nil
	}
	figure, xs := v.of(points[0]).figure, v.xs(points)
	var priority float64
	if figure[load] != "" {
		priority = points[0].Load
	}
	for _, share := range shares(s.title(figure), points, func(p *point) string { return v.of(p).series }, mostSeries) {
		sketches = append(sketches, sketch{
			kind: m.name + " against " + v.name, load: priority, file: m.file + " vs " + v.name, title: share.title,
			metric: m.file, points: filter(share.points, func(p *point) bool { return !v.of(p).level }),
			figure: func() (string, page.Chart) {
				level := slices.ContainsFunc(share.points, func(p *point) bool { return v.of(p).level })
				caption := s.caption(m, "against "+v.name, share.points) + wording.When(level, " A scheduler that was run once is a level line.")
				return caption, s.lines(v, m, share.points, xs)
			},
		})
	}
	return sketches
}

func (s *study) lines(v variable, m metric, points []*point, xs []float64) page.Lines {
	chart := page.Lines{X: v.axis, Y: m.axis}
	chart.X.Include = xs
	chart.X.Log = v.axis.AtData && xs[0] > 0 && xs[len(xs)-1] >= 4*xs[0] && !evenlySpaced(xs)
	if v.name == loadVariable.name && points[0].Trace != nil {
		chart.X.Label = "Load of the busiest port (cells per slot)"
	}
	for _, members := range groupBy(points, func(p *point) string { return v.of(p).series }) {
		first := v.of(members[0])
		style, known := s.styles[first.series]
		if !known {
			style = s.styles[members[0].Scheduler]
		}
		series := page.Series{Name: s.labels.of(first.series), Style: style, Curve: first.level}
		taken := map[float64]bool{} // a scheduler's default may equal a value that is written out
		for _, p := range members {
			value, ok := m.value(p)
			at := []float64{v.of(p).x}
			if first.level {
				at = xs
			}
			for _, x := range at {
				if ok && !taken[x] {
					taken[x] = true
					series.Points = append(series.Points, page.Point{X: x, Value: value})
				}
			}
		}
		if len(series.Points) > 0 {
			chart.Series = append(chart.Series, series)
		}
	}
	return chart
}

func evenlySpaced(xs []float64) bool {
	step := (xs[len(xs)-1] - xs[0]) / float64(len(xs)-1)
	for i := range xs[1:] {
		if gap := xs[i+1] - xs[i]; gap < step/1.25 || gap > step*1.25 {
			return false
		}
	}
	return true
}
