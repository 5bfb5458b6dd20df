package switchsim

import (
	"fmt"
	"testing"

	"github.com/switchsim/switchsim/traffic"
)

// benchmark times a slot, with arrivals and statistics, of a switch that has warmed up.
func benchmark(b *testing.B, scheduler string, ports int, pattern string, load float64) {
	b.Run(fmt.Sprintf("scheduler=%s/ports=%d/pattern=%s/load=%g", scheduler, ports, pattern, load), func(b *testing.B) {
		timeSlots(b, Config{Scheduler: scheduler, Ports: ports, Speedup: 1}, newModel(b, ports, pattern, "bernoulli", load), 1000)
	})
}

func timeSlots(b *testing.B, c Config, model *traffic.Model, warmup int64) {
	e, err := newEngine(c, model.Source(1), Observer{}, maxRunBacklog)
	if err == nil {
		err = newRun(e, nil).advance(b.Context(), warmup)
	}
	if b.ResetTimer(); err == nil {
		err = e.advance(b.Context(), e.slot+int64(b.N))
	}
	if err != nil {
		b.Fatal(err)
	}
}

var headline = []string{"mwm", "minsum", "minsum-local", "minsum-auction", "islip", "oq"}

func BenchmarkSlot(b *testing.B) {
	for _, scheduler := range headline {
		for ports := 8; ports <= 1024; ports *= 2 {
			benchmark(b, scheduler, ports, "uniform", 0.9)
		}
	}
	benchmark(b, "mwm", 32, "diagonal", 0.9)
}

// BenchmarkNearlyEmpty offers two cells a slot, whatever the size of the switch.
func BenchmarkNearlyEmpty(b *testing.B) {
	for _, scheduler := range append([]string{"serena", "qps-serena"}, headline...) {
		for ports := 64; ports <= 1024; ports *= 4 {
			benchmark(b, scheduler, ports, "uniform", 2/float64(ports))
		}
	}
}

// BenchmarkFlows times a slot under web-search flows in 1460-byte cells, and under Bernoulli arrivals of the same load.
func BenchmarkFlows(b *testing.B) {
	for _, scheduler := range []string{"oq", "islip", "mwm", "minsum", "srpt", "mwm:weight=remaining", "minsum:weight=remaining"} {
		for _, arrivals := range []string{"bernoulli", "flows"} {
			b.Run(fmt.Sprintf("scheduler=%s/arrivals=%s", scheduler, arrivals), func(b *testing.B) {
				model, err := traffic.Open(traffic.Setup{Arrivals: arrivals, Ports: 32, Load: 0.8, CellBytes: 1460})
				if err != nil {
					b.Fatal(err)
				}
				timeSlots(b, Config{Scheduler: scheduler, Ports: 32, Speedup: 1}, model, 100_000)
			})
		}
	}
}
