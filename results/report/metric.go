package report

import (
	"slices"

	"github.com/switchsim/switchsim/results"
	metrics "github.com/switchsim/switchsim/results/internal/metric"
	"github.com/switchsim/switchsim/results/internal/page"
	"github.com/switchsim/switchsim/switchsim"
)

// A metric is a figure of a record that can be drawn.
type metric struct {
	file string // in the names of files
	name string // at the start of a heading or a caption
	note string // further sentences for the caption
	axis page.Axis
	// value is false if the record does not have the figure at all.
	value func(*point) (page.Value, bool)
	// dull, if set, is true of a point that alone would not be worth a figure.
	dull func(*point) bool
}

// The metrics that have a role of their own.
var (
	meanDelay    = metricNamed("delay_mean")
	p99Delay     = metricNamed("delay_p99")
	packetDelay  = metricNamed("packet_delay_mean")
	meanFCT      = metricNamed("fct_mean")
	meanSlowdown = metricNamed("slowdown_mean")
	throughput   = metricNamed("throughput")
	loss         = metricNamed("loss_rate")
	weightShare  = metricNamed("max_weight_mean_share")
)

func metricNamed(name string) metric { return newMetric(metrics.Named[results.Record](name)) }

// allMetrics are those of the table that have a figure, the delays first.
func allMetrics() []metric {
	var delays, others []metric
	for _, row := range metrics.Of[results.Record]() {
		switch {
		case row.Figure == nil:
		case row.Figure.Steady:
			delays = append(delays, newMetric(row))
		default:
			others = append(others, newMetric(row))
		}
	}
	return append(delays, others...)
}

func newMetric(row metrics.Metric[results.Record]) metric {
	f := row.Figure
	m := metric{file: f.File, name: f.Title, axis: page.Axis{Label: f.Axis, Log: f.Log, Include: f.Include}}
	if f.Dull != nil {
		m.dull = func(p *point) bool { return f.Dull(p.Record) }
	}
	m.value = func(p *point) (page.Value, bool) {
		read := func() page.Value {
			v := page.Value{Y: row.Value(p.Record)}
			if f.Interval != nil {
				v.Low, v.High, _ = f.Interval(p.Record)
			}
			if f.Zero != nil && v.Y == 0 {
				v.Text = f.Zero(p.Record)
			}
			return v
		}
		switch has := row.In(p.Record); {
		case f.Steady:
			return p.delay(has, read)
		case has:
			return p.rate(read()), true
		}
		return page.Value{}, false
	}
	return m
}

// relativeDelay shows differences that the range of a log scale hides.
func relativeDelay(baseline, name string) metric {
	const fits = 18 // characters, in the axis label
	label := "Mean delay ÷ that of " + name
	if len(name) > fits {
		label = "Mean delay ÷ that of the baseline"
	}
	return metric{
		file: "relative-delay", name: "Delay relative to " + name,
		note: "The intervals are those of the difference on the same cells, divided by the baseline's delay.",
		axis: page.Axis{Label: label, Log: true, Include: []float64{1}},
		dull: func(p *point) bool { return p.Scheduler == baseline },
		value: func(p *point) (page.Value, bool) {
			if p.baseline == nil || p.baseline.Delay == nil || p.baseline.Delay.Mean == 0 {
				return page.Value{}, false
			}
			base := p.baseline.Delay.Mean
			v, ok := p.delay(p.Delay != nil, func() page.Value {
				if p == p.baseline {
					return page.Value{Y: 1}
				}
				d, _ := switchsim.Compare(p.Result, p.baseline.Result) // both have a delay
				v := withInterval(base+d.Mean, d.CI95)
				return page.Value{Y: v.Y / base, Low: v.Low / base, High: v.High / base}
			})
			if v.Mark == page.Solid && !p.baseline.settled() {
				v.Mark, v.Note = page.Loose, string(p.baseline.Verdict)
			}
			return v, ok
		},
	}
}

// delay is the one way that a delay gets into a figure, marked by its verdict.
func (p *point) delay(has bool, read func() page.Value) (page.Value, bool) {
	if p.Verdict == switchsim.Unstable {
		return page.Value{Mark: page.Off, Note: string(p.Verdict)}, true
	}
	if !has {
		return page.Value{}, false
	}
	v := read()
	if p.Verdict == switchsim.Undecided {
		v.Mark, v.Note = page.Loose, string(p.Verdict)
	}
	return v, true
}

// rate marks a figure that means something without a steady state too.
func (p *point) rate(v page.Value) page.Value {
	if p.Verdict == switchsim.Unstable || p.Verdict == switchsim.Undecided {
		v.Mark, v.Note = page.Hollow, string(p.Verdict)
	}
	return v
}

func withInterval(y float64, half *float64) page.Value {
	if half == nil {
		return page.Value{Y: y}
	}
	return page.Value{Y: y, Low: y - *half, High: y + *half}
}

// shows reports whether the points have anything to draw.
func (m metric) shows(points []*point) bool {
	return slices.ContainsFunc(points, func(p *point) bool {
		v, ok := m.value(p)
		return ok && v.Mark != page.Off && (m.dull == nil || !m.dull(p))
	})
}

// caption explains only the marks that the figure has.
func (s *study) caption(m metric, what string, points []*point) string {
	var intervals, off, loose bool
	for _, p := range points {
		v, ok := m.value(p)
		intervals = intervals || ok && v.Low < v.High
		off = off || ok && v.Mark == page.Off
		loose = loose || ok && v.Mark == page.Loose
	}
	text := m.name + " " + what + "."
	for _, sentence := range []struct {
		applies bool
		text    string
	}{
		{intervals, "Bars are 95% intervals."},
		{intervals && m.note != "", m.note},
		{off, "An unstable point has no delay."},
		{loose, "An undecided point may not have reached a steady state."},
		{slices.ContainsFunc(points, (*point).reference) && m.file != weightShare.file, s.labels.of(switchsim.OutputQueued) + " is the output-queued switch."},
	} {
		if sentence.applies {
			text += " " + sentence.text
		}
	}
	return text
}
