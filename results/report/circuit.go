package report

import (
	"slices"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/internal/page"
	"github.com/switchsim/switchsim/switchsim"
)

var makespanRatio = metricNamed("makespan_ratio")

// withHoldsAsSchedulers makes the hold a part of each scheduler's name, as in
// "adaptive mwm", if the records differ in it. Holds then meet in one figure.
func withHoldsAsSchedulers(records []results.Record) []results.Record {
	if !slices.ContainsFunc(records, func(r results.Record) bool { return r.Hold != records[0].Hold }) {
		return records
	}
	records = slices.Clone(records)
	for k := range records {
		r := &records[k]
		if hold := spec.Split(r.Hold); r.Hold != "" && r.Scheduler != switchsim.OutputQueued {
			if len(hold.Settings) > 0 { // in brackets, so that they do not pass for the scheduler's options
				hold.Name += "(" + r.Hold[len(hold.Name)+1:] + ")"
			}
			r.Scheduler = hold.Name + " " + r.Scheduler
		}
		r.Hold = ""
	}
	return records
}

// ofDemand reports whether points of one traffic cleared a demand.
func ofDemand(points []*point) bool { return points[0].Makespan > 0 }

// schedules draws how each demand was cleared.
func (s *study) schedules() topic {
	t := topic{title: "Schedules"}
	for _, p := range filter(s.points, func(p *point) bool { return drawable(p.Schedule) }) {
		rest := ", " + s.title(p.setting)
		t.sketches = append(t.sketches, sketch{kind: "Schedule", file: "schedule", title: s.name(p) + rest, titleInFile: p.Scheduler + rest, figure: p.schedule})
	}
	return t
}

// drawable is false of a schedule that is absent, or was damaged in its file.
func drawable(s *switchsim.Schedule) bool {
	return s != nil && s.SlotsPerSample > 0 && len(s.Outputs) > 0 &&
		!slices.ContainsFunc(s.Outputs, func(row []int16) bool { return len(row) == 0 || len(row) != len(s.Outputs[0]) })
}

func (p *point) schedule() (string, page.Chart) {
	width := p.Schedule.SlotsPerSample
	caption := "The output that each input sends to. The makespan is " + wording.Count(p.Makespan, "slot") + ", and its lower bound " + wording.Grouped(p.MakespanBound) + "." +
		wording.When(width > 1, " One slot in every %s is shown, so a shorter matching or change may be missed.", wording.Grouped(width))
	return caption, page.Timeline{Rows: p.Schedule.Outputs, Step: float64(width), Row: "Input", Partner: "Output", Time: "Time (slots)"}
}
