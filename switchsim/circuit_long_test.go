//go:build long

package switchsim

import (
	"math"
	"testing"
)

func TestReferenceAdaptiveHoldingCarriesAHighLoad(t *testing.T) {
	const load = 0.95
	for _, pattern := range []string{"uniform", "quasi-diagonal", "log-diagonal", "diagonal"} {
		for _, name := range []string{"mwm", "minsum"} {
			r := mustRun(t, Config{Scheduler: name, Ports: 8, Seed: 1, Reconfiguration: 20, Hold: "adaptive", Slots: 1_000_000}, pattern, load)
			if r.Verdict != Stable || math.Abs(r.Throughput-load) > 0.003 || r.Reconfigurations.MeanSlotsBetween < 20/(1-r.Throughput) {
				t.Errorf("%s, %s: %s, throughput %g, %+v", name, pattern, r.Verdict, r.Throughput, r.Reconfigurations)
				continue
			}
			t.Logf("%s, %s: throughput %.4f, delay %.0f, %.0f slots between changes", name, pattern, r.Throughput, r.Delay.Mean, r.Reconfigurations.MeanSlotsBetween)
		}
	}
}

// The figures are those of a separate, plain simulator of the rule without a cap.
func TestReferenceAdaptiveDelayAtAModerateLoad(t *testing.T) {
	for pattern, want := range map[string]float64{"uniform": 516, "diagonal": 76} {
		for _, name := range []string{"mwm", "minsum"} {
			r := mustRun(t, Config{Scheduler: name, Ports: 8, Seed: 1, Reconfiguration: 20, Hold: "adaptive", Slots: 300_000}, pattern, 0.8)
			if r.Delay == nil || math.Abs(r.Delay.Mean/want-1) > 0.15 {
				t.Errorf("%s, %s: the delay is %+v, want about %g", name, pattern, r.Delay, want)
			}
		}
	}
}

// This is why the cap is on by default.
func TestClaimAdaptiveHoldingNeedsItsCapOnSkewedTraffic(t *testing.T) {
	for _, pattern := range []string{"quasi-diagonal", "log-diagonal"} {
		r := mustRun(t, Config{Scheduler: "mwm", Ports: 8, Seed: 1, Reconfiguration: 20, Hold: "adaptive:cap=0", Slots: 1_000_000}, pattern, 0.95)
		if t.Logf("%s: %s, throughput %.3f", pattern, r.Verdict, r.Throughput); r.Verdict == Stable || r.Throughput > 0.9 {
			t.Fail()
		}
	}
}
