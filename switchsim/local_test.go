package switchsim

import "testing"

// With few bits ties are common, and a fixed priority would make the last inputs wait far longer than the first.
func TestLocalTiesFavourNoPort(t *testing.T) {
	r := mustRun(t, Config{Scheduler: "minsum-local:bits=6", Ports: 16, Slots: 50000, Seed: 1}, "uniform", 0.8)
	for k, p := range append(r.Inputs, r.Outputs...) {
		if share := p.Delay.Mean / r.Delay.Mean; share < 0.9 || share > 1.1 {
			t.Errorf("port %d has %.2f times the mean delay", k%16, share)
		}
	}
}

// Nearly every queue is saturated here, so only the bonuses keep the outputs from granting the same input.
func TestLocalSaturationKeepsThroughput(t *testing.T) {
	for _, name := range []string{"minsum-local:bits=4", "minsum-local:bits=8,weight=age"} {
		if r := mustRun(t, Config{Scheduler: name, Ports: 32, Slots: 5000, Warmup: new(int64(5000)), Seed: 1}, "uniform", 1); r.Throughput < 0.95 {
			t.Errorf("%s carries %.3f", name, r.Throughput)
		}
	}
}
