package experiments

import (
	"math"
	"testing"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

func TestBisectionBracketsWhatItCannotDecide(t *testing.T) {
	for _, unsure := range [][2]float64{{0.618, 0.618}, {0.49, 0.53}, {0.9, 1}, {0, 0.3}, {1, 1}} {
		c := Capacity{High: 1}
		err := c.bisect(0.001, func(load float64) (switchsim.Verdict, error) {
			if load < unsure[0] {
				return switchsim.Stable, nil
			}
			if load > unsure[1] {
				return switchsim.Unstable, nil
			}
			return switchsim.Undecided, nil
		})
		if err != nil || c.Low > unsure[0] || c.Low < unsure[0]-0.001 || c.High < unsure[1] || c.High > unsure[1]+0.001 {
			t.Errorf("undecided from %g to %g: got %+v, %v", unsure[0], unsure[1], c, err)
		}
	}
}

func TestCapacityAgreesWithClosedForms(t *testing.T) {
	for _, c := range []struct {
		scheduler, pattern string
		want               float64
	}{
		{"fifo", "uniform", 0.618},                 // Karol, Hluchyj and Morgan, 1987
		{"oq", "hotspot:share=0.5", 1 / (4 + 0.5)}, // the hot output's link
	} {
		p := results.Point{Config: switchsim.Config{Scheduler: c.scheduler, Ports: 8, Slots: 30000, Seed: 1}, Pattern: c.pattern}
		got, err := new(Runner).Capacity(t.Context(), p, 0.005, nil)
		if err != nil || math.Abs(got.Low-c.want) > 0.01 || math.Abs(got.High-c.want) > 0.01 {
			t.Errorf("%+v: got %+v, %v", c, got, err)
		}
	}
}

func TestASmallCapacityIsNotLostInTheTolerance(t *testing.T) {
	for _, want := range []float64{0, 0.0003, 0.004, 0.1} {
		c := Capacity{High: 1}
		err := c.bisect(0.005, func(load float64) (switchsim.Verdict, error) {
			if load <= want {
				return switchsim.Stable, nil
			}
			return switchsim.Unstable, nil
		})
		c.explain(0.005, 1)
		if err != nil || c.Low > want || c.Low < 0.98*want-2e-5 || (len(c.Warnings) > 0) != (want == 0) {
			t.Errorf("capacity %g: got %+v, %v", want, c, err)
		}
	}
}
