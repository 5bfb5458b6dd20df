package report

import (
	"math"

	"github.com/switchsim/switchsim/results/internal/page"
	"github.com/switchsim/switchsim/switchsim"
)

// A queueMap is a figure of each queue.
type queueMap struct {
	kind, file, label string
	white             string // what a queue without a value is
	has               func(*point) bool
	value             func(*point, switchsim.Queue) (float64, bool) // infinite if the queue is starved
}

var (
	queueDelay = queueMap{
		kind: "Mean delay of each queue", file: "queue-delay", label: "Mean delay (slots)",
		white: "delivered no cell", has: (*point).hasDelays,
		value: func(p *point, q switchsim.Queue) (float64, bool) {
			if q.MeanDelay == nil {
				return math.Inf(1), q.OldestAge > p.Delay.Max
			}
			return *q.MeanDelay, true
		},
	}
	queueAge = queueMap{
		kind: "Age of each queue's oldest cell when the run ended", file: "queue-age", label: "Age of the oldest cell (slots)",
		white: "was empty", has: (*point).hidesCells,
		value: func(_ *point, q switchsim.Queue) (float64, bool) {
			return float64(q.OldestAge), q.Queued > 0
		},
	}
)

// hidesCells reports whether a cell is still waiting that is older than any delay counted.
func (p *point) hidesCells() bool {
	return p.Backlog.Oldest != nil && (!p.hasDelays() || p.Backlog.Oldest.Age > p.Delay.Max)
}

func (s *study) queues() topic {
	t := topic{title: "Each queue"}
	for _, points := range s.focus {
		for _, m := range []queueMap{queueDelay, queueAge} {
			t.sketches = append(t.sketches, s.queueMaps(filter(points, func(p *point) bool { return len(p.Queues) > 0 && m.has(p) }), m)...)
		}
	}
	return t
}

// queueMaps share one colour scale, so that schedulers can be compared.
func (s *study) queueMaps(points []*point, m queueMap) (sketches []sketch) {
	var values page.Extremes
	for _, p := range points {
		for _, q := range p.Queues {
			if v, ok := m.value(p, q); ok {
				values.Add(v)
			}
		}
	}
	scale := colourScale(m.label, values)
	for _, p := range points {
		rest := p.doubt() + ", " + s.title(p.setting)
		sketches = append(sketches, sketch{kind: m.kind, load: p.Load, file: m.file, title: s.name(p) + rest, titleInFile: p.Scheduler + rest,
			figure: func() (string, page.Chart) {
				chart := page.Heat{Size: p.Ports, Row: "Input", Column: "Output", Scale: scale, Crossed: "starved", Cells: make([]page.Cell, 0, len(p.Queues))}
				for _, q := range p.Queues {
					if v, ok := m.value(p, q); ok {
						chart.Cells = append(chart.Cells, page.Cell{Row: int32(q.Input), Column: int32(q.Output), Y: v})
					}
				}
				return m.kind + ". A white queue " + m.white + ". The schedulers of one setting share a colour scale.", chart
			}})
	}
	return sketches
}

func colourScale(label string, values page.Extremes) page.Axis {
	return page.Axis{Label: label, Include: values.Values(), Log: values.Most > wideRange*max(values.Least, 1)}
}

// traces shows what each trace offers the switch, which no scheduler changes.
func (s *study) traces() topic {
	t := topic{title: "The traces"}
	replays := filter(s.points, func(p *point) bool { return p.Replay != nil && len(p.Replay.Matrix) > 0 })
	offer := func(p *point) setting { return p.setting.offer() }
	for _, points := range groupBy(replays, offer) {
		p := points[0]
		t.sketches = append(t.sketches,
			sketch{kind: "Traffic matrix", file: "traffic-matrix", title: s.title(offer(p)), figure: p.trafficMatrix},
			sketch{kind: "Traffic of each port", file: "port-traffic", title: s.title(offer(p)), figure: p.portTraffic})
	}
	return t
}

func (p *point) trafficMatrix() (string, page.Chart) {
	chart := page.Heat{Size: p.Ports, Row: "Input", Column: "Output"}
	var values page.Extremes
	for _, flow := range p.Replay.Matrix {
		chart.Cells = append(chart.Cells, page.Cell{Row: int32(flow.Input), Column: int32(flow.Output), Y: float64(flow.Cells)})
		values.Add(float64(flow.Cells))
	}
	chart.Scale = colourScale("Offered traffic (cells)", values)
	return "The cells that the trace offers to each queue. A white queue gets none.", chart
}

func (p *point) portTraffic() (string, page.Chart) {
	inputs, outputs := map[int]int64{}, map[int]int64{}
	var total int64
	for _, flow := range p.Replay.Matrix {
		inputs[flow.Input] += flow.Cells
		outputs[flow.Output] += flow.Cells
		total += flow.Cells
	}
	side := func(name string, style page.Style, cells map[int]int64) page.Series {
		series := page.Series{Name: name, Style: style, Curve: p.Ports > 64}
		for port := range p.Ports {
			series.Points = append(series.Points, page.Point{X: float64(port), Value: page.Value{Y: 100 * float64(cells[port]) / float64(total)}})
		}
		return series
	}
	return "Each port's share of the trace's cells. Where a few ports carry nearly all of them, schedulers cannot differ much.", page.Lines{
		X: page.Axis{Label: "Port", AtData: p.Ports <= 16}, Y: page.Axis{Label: "Share of all cells (%)", Include: []float64{0}},
		Series: []page.Series{side("inputs", freeStyles, inputs), side("outputs", freeStyles+1, outputs)},
	}
}
