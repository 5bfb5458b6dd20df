package report

import (
	"strings"
	"testing"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

func TestPlaces(t *testing.T) {
	type row struct {
		name        string
		delay, loss float64
	}
	replay := &results.TraceSetup{}
	for _, c := range []struct {
		what  string
		trace *results.TraceSetup
		rows  []row
		want  string
	}{
		{"by delay", nil, []row{{"a", 3, 0}, {"b", 2, 0}, {"oq", 1, 0}}, "oq reference, b 1, a 2"},
		{"dropping is no way to win", nil, []row{{"a", 1, 0.16}, {"b", 9, 0.04}}, "b 1, a 2"},
		{"delay orders equal losses", nil, []row{{"a", 1, 0.1}, {"b", 9, 0}, {"c", 5, 0}}, "c 1, b 2, a 3"},
		{"losses whose intervals overlap", nil, []row{{"a", 1, 0.105}, {"b", 9, 0.1}, {"c", 1, 0.2}}, "b ≈ 1, a ≈ 1, c 3"},
		{"a negligible gap", nil, []row{{"a", 100, 0}, {"b", 100.5, 0}, {"c", 103, 0}}, "a ≈ 1, b ≈ 1, c 3"},
		{"ties do not chain", replay, []row{{"a", 100, 0}, {"b", 104, 0}, {"c", 108, 0}}, "a ≈ 1, b ≈ 1, c 3"},
		{"an unsettled loss", nil, []row{{"a", 1, 0.3}, {"unsure", 9, 0.02}}, "unsure 1 (undecided), a 2"},
		{"a single replay", replay, []row{{"a", 100, 0}, {"b", 103, 0}, {"c", 120, 0}}, "a ≈ 1, b ≈ 1, c 3"},
	} {
		var points []*point
		for _, r := range c.rows {
			record := &results.Record{Point: results.Point{Load: 0.9, Trace: c.trace}}
			record.Scheduler, record.Verdict, record.Delay = r.name, switchsim.Stable, &switchsim.Delay{Mean: r.delay}
			record.LossRate, record.LossInterval = r.loss, &[2]float64{0.9 * r.loss, 1.1*r.loss + 1e-6}
			if r.name == "unsure" {
				record.Verdict = switchsim.Undecided
			}
			points = append(points, &point{Record: record})
		}
		points = ranked(points)
		ranks, _ := places(points, criterionFor(points))
		var got []string
		for _, p := range points {
			got = append(got, p.Scheduler+" "+ranks[p])
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %q, want %s", c.what, got, c.want)
		}
	}
}

func TestOnlySettledFlowsHaveARank(t *testing.T) {
	var points []*point
	for _, r := range []struct {
		name    string
		verdict switchsim.Verdict
		fct     float64
	}{{"a", switchsim.Stable, 30}, {"b", switchsim.Stable, 20}, {"c", switchsim.Undecided, 10}, {"d", switchsim.Unstable, 0}} {
		record := &results.Record{Point: results.Point{Load: 0.9}}
		record.Scheduler, record.Verdict, record.Flows = r.name, r.verdict, &switchsim.Flows{}
		if r.verdict != switchsim.Unstable {
			record.Delay, record.Flows.FCT = &switchsim.Delay{Mean: 100 - r.fct}, &switchsim.Delay{Mean: r.fct}
		}
		points = append(points, &point{Record: record})
	}
	points = ranked(points)
	ranks, gaps := places(points, criterionFor(points))
	var got []string
	for _, p := range points {
		got = append(got, strings.TrimSpace(p.Scheduler+" "+ranks[p]+" "+gaps[p]))
	}
	if want := "b 1, a 2 +10, c undecided, d unstable"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}
