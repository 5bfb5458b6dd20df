package switchsim

import (
	"math/bits"
	"testing"
)

func TestOnlyLocalSchedulersReportExchanges(t *testing.T) {
	// The queues of this overloaded switch fill, so the heaviest request is a full buffer.
	const buffer = 5
	weight := bits.Len(buffer)
	for name, want := range map[string]Exchanges{
		"minsum-local": {10, 10, 16}, "minsum-local:rounds=6,bits=10": {16, 16, 10}, "minsum-local:rounds=0,steps=1,weight=age": {2, 2, 16},
		"islip": {10, 10, 1}, "islip:iterations=1": {2, 2, 1}, "pim": {10, 10, 1}, "fifo": {2, 2, 1},
		"ilqf": {10, 10, weight}, "qps": {6, 6, weight}, "qps-islip": {10, 10, weight}, "sw-qps:window=8": {2, 2, 8 + weight},

		"ilqf:weight=port": {}, "qps:weight=port": {}, "qps-islip:weight=port": {}, "sw-qps:weight=port": {},
		"ilqf:weight=power,alpha=8": {}, // all weights are scaled down together

		"oq": {}, "mwm": {}, "minsum": {}, "minsum-auction": {}, "auction": {}, "serena": {}, "qps-serena": {},
		"greedy": {}, "maxsize": {}, "wavefront": {},
	} {
		config := Config{Scheduler: name, Ports: 32, Slots: 300, Warmup: new(int64(0)), Replications: 2, Seed: 1}
		if name != OutputQueued {
			config.Buffer = buffer
		}
		got := mustRun(t, config, "hotspot:share=0.5", 0.9).Exchanges
		if (got == nil) != (want == Exchanges{}) || got != nil && *got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}
