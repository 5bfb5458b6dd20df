package results

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/wording"
)

// reconfigurationField reads slots, or a time with its unit.
var reconfigurationField = param.Field[Point]{
	Type: param.Quantity,
	Set: func(p *Point, text string) error {
		if slots, err := param.Count[int64]().Parse(text); err == nil {
			p.Reconfiguration = slots
			return nil
		}
		seconds, ok := readTime(text)
		if !ok {
			return usage.Errorf("%q is neither a whole number of slots nor a time such as 20us", text)
		}
		p.ReconfigurationSeconds = seconds
		return nil
	},
	Text: func(p Point) string {
		if p.ReconfigurationSeconds != 0 {
			return param.Number.Format(p.ReconfigurationSeconds) + "s"
		}
		return wording.When(p.Reconfiguration != 0, "%d", p.Reconfiguration)
	},
}

// readTime returns seconds. Unlike time.ParseDuration, it keeps parts of a
// nanosecond, which at a high line rate are whole slots.
func readTime(text string) (seconds float64, ok bool) {
	text = strings.TrimSpace(text)
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	perSecond, ok := map[string]float64{"s": 1, "ms": 1e3, "us": 1e6, "µs": 1e6, "μs": 1e6, "ns": 1e9, "ps": 1e12}[text[len(number):]]
	x, err := param.Number.Parse(strings.TrimSpace(number))
	return x / perSecond, ok && err == nil && x >= 0
}

func setDemand(p *Point, name string) error {
	if name == "" {
		return usage.Errorf("a file name is missing")
	}
	p.Trace.Demand = true
	return addFile(p, name)
}

func demandName(p Point) string {
	if !p.IsDemand() {
		return ""
	}
	return p.Trace.join(func(f File) string { return f.Name })
}

var demandMetrics = []row{
	{Name: "makespan", Has: clearedDemand, Count: func(r *Record) int64 { return r.Makespan }, Heading: "makespan"},
	{Name: "makespan_bound", Has: clearedDemand, Count: func(r *Record) int64 { return r.MakespanBound }, Heading: "bound"},
	{
		Name: "makespan_ratio", Has: clearedDemand, Number: makespanRatio,
		Heading: "ratio", Show: func(r *Record) string { return fmt.Sprintf("%.3f", makespanRatio(r)) },
		Figure: &figure{File: "makespan", Title: "Makespan over its bound", Axis: "Makespan ÷ its lower bound", Log: true, Include: []float64{1}},
	},
}

func clearedDemand(r *Record) bool    { return r.MakespanBound > 0 }
func makespanRatio(r *Record) float64 { return float64(r.Makespan) / float64(r.MakespanBound) }

var circuitMetrics = []row{
	{
		Name: "reconfigurations_count", Has: reconfigures, Count: func(r *Record) int64 { return r.Reconfigurations.Count },
		Heading: "changes",
	},
	{
		Name: "reconfigurations_mean_slots_between", Has: func(r *Record) bool { return reconfigures(r) && r.Reconfigurations.Count > 0 },
		Number: func(r *Record) float64 { return r.Reconfigurations.MeanSlotsBetween },
	},
	{
		Name: "reconfigurations_dark_share", Has: reconfigures, Number: func(r *Record) float64 { return r.Reconfigurations.DarkShare },
		Heading: "dark", Show: func(r *Record) string { return fmt.Sprintf("%.1f%%", 100*r.Reconfigurations.DarkShare) },
	},
}

func reconfigures(r *Record) bool { return r.Reconfigurations != nil }
