package switchsim

import (
	"fmt"
	"testing"
)

// benchmark times a slot, with arrivals and statistics, of a switch that has warmed up.
func benchmark(b *testing.B, scheduler string, ports int, pattern string, load float64) {
	b.Run(fmt.Sprintf("scheduler=%s/ports=%d/pattern=%s/load=%g", scheduler, ports, pattern, load), func(b *testing.B) {
		c := Config{Scheduler: scheduler, Ports: ports, Speedup: 1}
		e, err := newEngine(c, newModel(b, ports, pattern, "bernoulli", load).Source(1), Observer{}, maxRunBacklog)
		if err == nil {
			err = e.advance(b.Context(), 1000)
		}
		if b.ResetTimer(); err == nil {
			err = e.advance(b.Context(), e.slot+int64(b.N))
		}
		if err != nil {
			b.Fatal(err)
		}
	})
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
	for _, scheduler := range headline {
		for ports := 64; ports <= 1024; ports *= 4 {
			benchmark(b, scheduler, ports, "uniform", 2/float64(ports))
		}
	}
}
