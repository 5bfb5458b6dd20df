//go:build long

package switchsim_test

import (
	"math"
	"testing"

	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic"
)

func TestClaimABacklogTermKeepsTheSwitchStable(t *testing.T) {
	setup := traffic.Setup{Pattern: "matrix:file=" + writeFile(t, "0.35,0.6\n0,0.35\n"), Arrivals: "flows", CellBytes: 65536}
	for name, want := range map[string]switchsim.Verdict{
		"srpt": switchsim.Unstable, "mwm:weight=remaining": switchsim.Unstable, "mwm:weight=remaining,backlog=1e-4": switchsim.Stable,
	} {
		if r := runFlows(t, switchsim.Config{Scheduler: name, Ports: 2, Seed: 1, Slots: 3_000_000}, setup); r.Verdict != want {
			t.Errorf("%s is %s, want %s", name, r.Verdict, want)
		}
	}
}

func TestClaimMatchingBeatsSRPT(t *testing.T) {
	flows := func(scheduler string) *switchsim.Flows {
		return runFlows(t, switchsim.Config{Scheduler: scheduler, Ports: 32, Seed: 1, Slots: 3_000_000}, traffic.Setup{Arrivals: "flows", CellBytes: 1460, Load: 0.8}).Flows
	}
	srpt := flows("srpt")
	for name, most := range map[string]float64{"mwm:weight=remaining": 0.9, "minsum:weight=remaining": 0.95} {
		f := flows(name)
		if time, slowdown := f.FCT.Mean/srpt.FCT.Mean, f.Slowdown.Mean/srpt.Slowdown.Mean; time > most || slowdown > 1.05 {
			t.Errorf("%s has %.3f of srpt's completion time, and %.3f of its slowdown", name, time, slowdown)
		}
	}
}

// The truth is the mean over the seeds, whose own error is a tenth of a run's.
func TestClaimFlowIntervalsCover(t *testing.T) {
	for _, table := range []string{"websearch", "hadoop"} {
		var times []*switchsim.Delay
		var truth, covered float64
		for seed := range uint64(100) {
			r := runFlows(t, switchsim.Config{Scheduler: "srpt", Ports: 4, Seed: seed + 1}, traffic.Setup{Arrivals: "flows:sizes=" + table, CellBytes: 65536, Load: 0.8})
			if r.Verdict == switchsim.Unstable {
				t.Fatalf("%s: seed %d is unstable", table, seed+1)
			}
			times, truth = append(times, r.Flows.FCT), truth+r.Flows.FCT.Mean/100
		}
		for _, fct := range times {
			if math.Abs(fct.Mean-truth) <= *fct.CI95 {
				covered++
			}
		}
		if covered < 89 { // an interval that covers 95% does so in all but 0.5% of such trials
			t.Errorf("%s: %g of 100 intervals cover", table, covered)
		}
	}
}
