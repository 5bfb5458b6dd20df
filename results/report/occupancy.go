package report

import (
	"github.com/switchsim/switchsim/results/internal/page"
	"github.com/switchsim/switchsim/switchsim"
)

// occupancies has a figure each for the queues, the inputs and the outputs.
func (s *study) occupancies() topic {
	all := topic{title: "Occupancy"}
	for _, place := range []struct {
		name string
		of   func(*switchsim.Occupancy) switchsim.Levels
	}{
		{"queue", func(o *switchsim.Occupancy) switchsim.Levels { return o.Queue }},
		{"input", func(o *switchsim.Occupancy) switchsim.Levels { return o.Input }},
		{"output", func(o *switchsim.Occupancy) switchsim.Levels { return o.Output }},
	} {
		has := func(p *point) bool { return p.Occupancy != nil && len(place.of(p.Occupancy).Tail) > 0 }
		t := s.inFocus("Cells per "+place.name, place.name+"-occupancy-tail", has, func(points []*point) (string, page.Chart) {
			chart := page.Lines{X: page.Axis{Label: "Cells x per " + place.name}, Y: page.Axis{Label: "Share of slots with more than x", Log: true}}
			for _, p := range points {
				series := s.curve(p)
				for _, tail := range place.of(p.Occupancy).Tail {
					series.Points = append(series.Points, page.Point{X: float64(tail.Cells), Value: page.Value{Y: tail.Share}})
				}
				chart.Series = append(chart.Series, series)
			}
			return "The cells held per " + place.name + " after a slot's arrivals. The far end of a curve rests on few busy periods, " +
				"and it is no loss rate: switchsim buffer measures that.", chart
		})
		all.sketches = append(all.sketches, t.sketches...)
	}
	return all
}
