//go:build long

package switchsim

import "testing"

// localClaims has, for each size of switch, the most that each setting's mean delay may be over mwm's.
var localClaims = map[int][]struct {
	name      string
	exchanges int
	most      float64
}{
	32: {{"minsum-local", 10, 1.25}, {"minsum-local:bits=10", 10, 1.25}, {"minsum-local:rounds=6", 16, 1}},
	64: {{"minsum-local", 12, 1.25}},
}

func TestClaimLocalMessagesAreCloseToMWM(t *testing.T) {
	eachSwitch(t, func(t *testing.T, ports int, pattern string) {
		exact := meanDelay(t, "mwm", ports, pattern)
		for _, c := range localClaims[ports] {
			atMost(t, c.name+" / mwm", meanDelay(t, c.name, ports, pattern)/exact, c.most)
		}
	})
}

func TestClaimLocalMessagesCarryLoad99(t *testing.T) {
	eachSwitch(t, func(t *testing.T, ports int, pattern string) {
		for _, c := range localClaims[ports] {
			r := mustRun(t, Config{Scheduler: c.name, Ports: ports, Slots: 300000, Warmup: new(int64(50000)), Seed: 1}, pattern, 0.99)
			t.Logf("%s: %s, throughput %.5f of %.5f, %+v", c.name, r.Verdict, r.Throughput, r.Offered, *r.Exchanges)
			if r.Verdict != Stable || r.Offered-r.Throughput > 1e-4 || r.Exchanges.Max != c.exchanges {
				t.Fail()
			}
		}
	})
}
