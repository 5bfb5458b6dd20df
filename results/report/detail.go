package report

import (
	"slices"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results/internal/page"
)

// wideRange is the ratio of values from which a log scale serves better.
const wideRange = 30

// inFocus sketches a figure for each ranked load, of the points that have the data.
func (s *study) inFocus(kind, file string, has func(*point) bool, figure func([]*point) (string, page.Chart)) topic {
	t := topic{title: kind}
	for _, points := range s.focus {
		if points = filter(points, has); len(points) == 0 {
			continue
		}
		for _, share := range shares(s.title(points[0].setting), points, scheduler, mostSeries) {
			t.sketches = append(t.sketches, sketch{kind: kind, load: points[0].Load, file: file, title: share.title,
				figure: func() (string, page.Chart) { return figure(share.points) }})
		}
	}
	return t
}

// curve is an empty series for a point's own data. Its name carries the verdict.
func (s *study) curve(p *point) page.Series {
	return page.Series{Name: s.name(p) + p.doubt(), Style: s.styles[p.Scheduler], Curve: true}
}

// doubt follows the name of a point that is not stable.
func (p *point) doubt() string {
	note := p.rate(page.Value{}).Note
	return wording.When(note != "", " (%s)", note)
}

func (s *study) tails() topic {
	has := func(p *point) bool { return p.hasDelays() && len(p.Tail) > 1 }
	return s.inFocus("The tail of the delay", "delay-tail", has, func(points []*point) (string, page.Chart) {
		chart := page.Lines{X: page.Axis{Label: "Delay d (slots)"}, Y: page.Axis{Label: "Share of cells delayed more than d", Log: true}}
		var longest []int64
		for _, p := range points {
			longest = append(longest, p.Delay.Max)
		}
		chart.X.Log = slices.Max(longest) > 5*max(slices.Min(longest), 1)
		for _, p := range points {
			series := s.curve(p)
			for _, tail := range p.Tail {
				if tail.Share > 0 && (tail.Delay > 0 || !chart.X.Log) {
					series.Points = append(series.Points, page.Point{X: float64(tail.Delay), Value: page.Value{Y: tail.Share}})
				}
			}
			chart.Series = append(chart.Series, series)
		}
		return "The distribution of the delays of delivered cells. The far end of a curve rests on few cells, and an unstable point has no curve.", chart
	})
}

func (s *study) backlogs() topic {
	has := func(p *point) bool { return len(p.Series) > 0 }
	return s.inFocus("Backlog over time", "backlog", has, func(points []*point) (string, page.Chart) {
		chart := page.Lines{X: page.Axis{Label: "Time (slots)", Include: []float64{0}}, Y: page.Axis{Label: "Backlog (cells in the switch)"}}
		var peaks []float64
		for _, p := range points {
			series, peak := s.curve(p), 0.0
			for _, sample := range p.Series {
				series.Points = append(series.Points, page.Point{X: float64(sample.Slot), Value: page.Value{Y: sample.Backlog}})
				peak = max(peak, sample.Backlog)
			}
			chart.Series, peaks = append(chart.Series, series), append(peaks, peak)
		}
		if chart.Y.Log = slices.Max(peaks) > wideRange*slices.Min(peaks); !chart.Y.Log {
			chart.Y.Include = []float64{0}
		}
		return "The backlog from the first slot on, any warm-up included. Each value is the mean since the one before.", chart
	})
}
