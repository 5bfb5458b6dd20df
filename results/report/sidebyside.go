package report

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/results/internal/page"
)

// sideBySide compares schedulers at one load: where no curve does, where a
// figure has too many curves to tell apart, and where the switch is saturated.
func (s *study) sideBySide() topic {
	const crowded, mostRows = 7, 40
	alongLoad, alongOther := s.onCurves(loadVariable), s.onCurves(s.settingVariables()...)
	t := topic{title: "Side by side"}
	for _, points := range s.focus {
		at := points[0].setting
		metrics := metricsFor(points)
		switch {
		case alongOther[at]:
			continue
		case saturated(points):
		case len(points) == 1, alongLoad[at] && len(points) < crowded:
			continue
		case alongLoad[at]:
			metrics = []metric{meanDelay}
		default:
			metrics = slices.Insert(metrics, 1, p99Delay, packetDelay)
		}
		for _, m := range filter(metrics, func(m metric) bool { return m.shows(points) }) {
			for _, share := range shares(s.title(at), ranked(points), scheduler, mostRows) {
				t.sketches = append(t.sketches, sketch{
					kind: m.name + " by scheduler", load: points[0].Load, file: m.file, title: share.title,
					metric: m.file, points: share.points,
					figure: func() (string, page.Chart) {
						return s.caption(m, "of each scheduler, in the order of the ranking", share.points), s.dots(m, share.points)
					},
				})
			}
		}
	}
	return t
}

func (s *study) dots(m metric, points []*point) page.Dots {
	chart := page.Dots{Names: "Scheduler", Axis: m.axis}
	least, most := math.Inf(1), 0.0
	for _, p := range points {
		if value, ok := m.value(p); ok {
			if value.Mark != page.Off {
				least, most = min(least, value.Y), max(most, value.Y)
			}
			chart.Rows = append(chart.Rows, page.Dot{Name: s.name(p), Style: s.styles[p.Scheduler], Value: value})
		}
	}
	if m.axis.Log && most < 10*least { // from 0, distances are in proportion
		chart.Axis = page.Axis{Label: m.axis.Label, Include: []float64{0}}
	}
	return chart
}

// onCurves returns the settings that a figure against one of the variables shows.
func (s *study) onCurves(variables ...variable) map[setting]bool {
	shown := map[setting]bool{}
	for _, v := range variables {
		for _, p := range slices.Concat(s.groupsAlong(v)...) {
			shown[p.setting] = true
		}
	}
	return shown
}
