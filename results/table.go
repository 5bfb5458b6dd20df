package results

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/switchsim"
)

// A column gives a record's cell in the table, or "" if it has nothing to say.
type column struct {
	heading string
	cell    func(r *Record) string
}

var pointColumns = []column{
	{"traffic", func(r *Record) string { return r.Traffic() }},
	{"arrivals", func(r *Record) string { return wording.When(r.Arrivals != "bernoulli", "%s", r.Arrivals) }},
	{"ports", func(r *Record) string { return strconv.Itoa(r.Ports) }},
	{"speedup", func(r *Record) string { return wording.When(r.Speedup > 1, "%g", r.Speedup) }},
	{"buffer", func(r *Record) string { return wording.When(r.Buffer > 0, "%d", r.Buffer) }},
	{"input buffer", func(r *Record) string { return wording.When(r.InputBuffer > 0, "%d", r.InputBuffer) }},
	{"load", func(r *Record) string { return wording.When(r.Load > 0, "%g", r.Load) }},
	{"scheduler", func(r *Record) string { return r.Scheduler }},
	{"verdict", func(r *Record) string { return wording.When(r.Error != "", "failed") + string(r.Verdict) }},
}

var resultColumns = []column{
	{"throughput", func(r *Record) string { return fmt.Sprintf("%.4f", r.Throughput) }},
	{"loss", func(r *Record) string { return wording.When(r.Buffer+r.InputBuffer > 0, "%.3g", r.LossRate) }},
	{"mean delay", func(r *Record) string {
		return with(r.Delay, func(d *switchsim.Delay) string { return estimate(d.Mean, d.CI95) })
	}},
	{"p50", func(r *Record) string {
		return with(r.Delay, func(d *switchsim.Delay) string { return fmt.Sprint(d.P50) })
	}},
	{"p99", func(r *Record) string {
		return with(r.Delay, func(d *switchsim.Delay) string { return fmt.Sprint(d.P99) })
	}},
	{"max", func(r *Record) string {
		return with(r.Delay, func(d *switchsim.Delay) string { return fmt.Sprint(d.Max) })
	}},
	{"packet delay", func(r *Record) string {
		return with(r.PacketDelay, func(d *switchsim.Delay) string { return estimate(d.Mean, nil) })
	}},
	{"vs baseline", func(r *Record) string {
		return with(r.Versus, func(v *Versus) string { return wording.When(v.Mean >= 0, "+") + estimate(v.Mean, v.CI95) })
	}},
	{"iterations", func(r *Record) string {
		return with(r.Iterations, func(i *switchsim.Iterations) string { return fmt.Sprintf("%.1f", i.Mean) })
	}},
	{"at max weight", func(r *Record) string {
		return with(r.MaxWeight, func(m *switchsim.MaxWeight) string { return fmt.Sprintf("%.1f%%", 100*m.Reached) })
	}},
	{"weight share", func(r *Record) string {
		return with(r.MaxWeight, func(m *switchsim.MaxWeight) string { return fmt.Sprintf("%.2f%%", 100*m.MeanShare) })
	}},
}

// Tabulate returns a heading and a row per record, without the empty columns.
func Tabulate(records []Record) [][]string {
	rows := make([][]string, 1+len(records))
	for k, c := range slices.Concat(pointColumns, resultColumns) {
		if at := slices.IndexFunc(records, func(r Record) bool { return r.Versus != nil }); at >= 0 && c.heading == "vs baseline" {
			c.heading = "vs " + records[at].Versus.Baseline
		}
		rows[0] = append(rows[0], c.heading)
		for n := range records {
			cell := ""
			if k < len(pointColumns) || records[n].Error == "" {
				cell = c.cell(&records[n])
			}
			rows[n+1] = append(rows[n+1], cell)
		}
	}
	return table.Filled(rows)
}

func with[T any](value *T, show func(*T) string) string {
	if value == nil {
		return ""
	}
	return show(value)
}

// estimate shows a value as the report does, or to three decimals if it has no interval.
func estimate(value float64, half *float64) string {
	if half == nil {
		return fmt.Sprintf("%.3f", value)
	}
	return wording.PlusMinus(value, *half)
}
