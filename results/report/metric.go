package report

import (
	"slices"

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

var (
	meanDelay = metric{
		file: "delay", name: "Mean delay", axis: page.Axis{Label: "Mean delay (slots)", Log: true},
		value: func(p *point) (page.Value, bool) {
			return p.delay(p.Delay, func(d *switchsim.Delay) page.Value { return withInterval(d.Mean, d.CI95) })
		},
	}
	p99Delay = metric{
		file: "p99-delay", name: "p99 delay", axis: page.Axis{Label: "99th percentile of delay (slots)", Log: true},
		value: func(p *point) (page.Value, bool) {
			return p.delay(p.Delay, func(d *switchsim.Delay) page.Value { return page.Value{Y: float64(d.P99)} })
		},
	}
	packetDelay = metric{
		file: "packet-delay", name: "Packet delay", axis: page.Axis{Label: "Mean packet delay (slots)", Log: true},
		value: func(p *point) (page.Value, bool) {
			return p.delay(p.PacketDelay, func(d *switchsim.Delay) page.Value { return page.Value{Y: d.Mean} })
		},
	}
	throughput = metric{
		file: "throughput", name: "Throughput", axis: page.Axis{Label: "Throughput (cells per output per slot)"},
		value: func(p *point) (page.Value, bool) { return p.rate(p.Throughput), true },
	}
	loss = metric{
		file: "loss", name: "Loss", axis: page.Axis{Label: "Loss (share of offered cells)", Log: true},
		dull:  func(p *point) bool { return p.LossRate == 0 },
		value: func(p *point) (page.Value, bool) { return p.rate(p.LossRate), true },
	}
	weightShare = metric{
		file: "weight-share", name: "Share of the maximum weight",
		axis: page.Axis{Label: "Mean share of the maximum weight", Include: []float64{1}},
		value: func(p *point) (page.Value, bool) {
			if p.MaxWeight == nil || p.reference() {
				return page.Value{}, false
			}
			return p.rate(p.MaxWeight.MeanShare), true
		},
	}
)

// relativeDelay shows differences that the range of a log scale hides.
func relativeDelay(baseline string) metric {
	const fits = 18 // characters, in the axis label
	label := "Mean delay ÷ that of " + baseline
	if len(baseline) > fits {
		label = "Mean delay ÷ that of the baseline"
	}
	return metric{
		file: "relative-delay", name: "Delay relative to " + baseline,
		note: "The intervals are those of the difference on the same cells, divided by the baseline's delay.",
		axis: page.Axis{Label: label, Log: true, Include: []float64{1}},
		dull: func(p *point) bool { return p.Scheduler == baseline },
		value: func(p *point) (page.Value, bool) {
			if p.baseline == nil || p.baseline.Delay == nil || p.baseline.Delay.Mean == 0 {
				return page.Value{}, false
			}
			base := p.baseline.Delay.Mean
			v, ok := p.delay(p.Delay, func(*switchsim.Delay) page.Value {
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
func (p *point) delay(d *switchsim.Delay, read func(*switchsim.Delay) page.Value) (page.Value, bool) {
	if p.Verdict == switchsim.Unstable {
		return page.Value{Mark: page.Off, Note: string(p.Verdict)}, true
	}
	if d == nil {
		return page.Value{}, false
	}
	v := read(d)
	if p.Verdict == switchsim.Undecided {
		v.Mark, v.Note = page.Loose, string(p.Verdict)
	}
	return v, true
}

// rate is a figure that means something without a steady state too.
func (p *point) rate(y float64) page.Value {
	if p.Verdict == switchsim.Unstable || p.Verdict == switchsim.Undecided {
		return page.Value{Y: y, Mark: page.Hollow, Note: string(p.Verdict)}
	}
	return page.Value{Y: y}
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
func (m metric) caption(what string, points []*point) string {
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
		{slices.ContainsFunc(points, (*point).reference) && m.file != weightShare.file, "oq is the output-queued switch."},
	} {
		if sentence.applies {
			text += " " + sentence.text
		}
	}
	return text
}
