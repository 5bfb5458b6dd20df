package report

import (
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/results/internal/page"
)

// exchangesVariable puts local schedulers on one axis, whatever each calls its
// iterations. A series needs two budgets, and a central scheduler is a level line.
func (s *study) exchangesVariable() variable {
	type curve struct {
		setting
		series string
	}
	curveOf := func(p *point) curve {
		return curve{p.setting, spec.Split(p.Scheduler).Without("iterations").Without("rounds").String()}
	}
	varied := map[curve]bool{}
	for _, points := range groupBy(filter(s.points, func(p *point) bool { return p.Exchanges != nil }), curveOf) {
		varied[curveOf(points[0])] = len(groupBy(points, func(p *point) int { return p.Exchanges.Max })) > 1
	}
	return variable{"exchanges", page.Axis{Label: "Exchanges per matching", AtData: true}, func(p *point) (placement, bool) {
		if p.Exchanges == nil {
			return placement{figure: p.setting, series: p.Scheduler, level: true}, true
		}
		c := curveOf(p)
		return placement{figure: p.setting, series: c.series, x: float64(p.Exchanges.Max)}, varied[c]
	}}
}
