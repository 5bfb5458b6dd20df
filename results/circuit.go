package results

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/usage"
)

// reconfigurationField reads slots, or a time with its unit.
var reconfigurationField = param.Field[Point]{
	Type: param.Quantity,
	Set: func(p *Point, text string) (err error) {
		p.Reconfiguration, p.ReconfigurationSeconds = 0, 0
		if text = strings.TrimSpace(text); text != "" && unicode.IsLetter(rune(text[len(text)-1])) {
			p.ReconfigurationSeconds, err = param.Seconds(text)
		} else {
			p.Reconfiguration, err = param.Count[int64]().Parse(text)
		}
		if err != nil {
			return usage.Errorf("%q is neither a whole number of slots nor a time such as 20us", text)
		}
		return nil
	},
	Text: func(p Point) string {
		if p.Reconfiguration == 0 {
			return ""
		}
		return strconv.FormatInt(p.Reconfiguration, 10)
	},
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
