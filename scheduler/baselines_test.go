package scheduler_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
)

var baselines = []string{
	"fifo", "greedy", "ilqf", "islip", "maxsize", "pim", "qps", "qps-islip", "qps-serena", "serena", "sw-qps", "wavefront",
}

// A rig is a bare slot loop that allocates nothing itself.
type rig struct {
	scheduler    scheduler.Scheduler
	queues       *queues.Queues
	random       rng.Stream
	cells, match []queues.Pair
	dropped      []int
	left         []queues.Cell
}

func newRig(tb testing.TB, name string, ports int, limits queues.Limits) *rig {
	tb.Helper()
	s, err := scheduler.New(name, ports, 1)
	if err != nil {
		tb.Fatal(err)
	}
	return &rig{scheduler: s, queues: queues.New(ports, limits), random: rng.New(1, rng.Traffic), match: make([]queues.Pair, 0, ports)}
}

// offer brings a slot of uniform Bernoulli traffic.
func (r *rig) offer(load float64) {
	r.cells = r.cells[:0]
	for i := range r.queues.Ports() {
		if r.random.Unit() <= load {
			r.cells = append(r.cells, queues.Pair{Input: int32(i), Output: int32(r.random.Below(r.queues.Ports()))})
		}
	}
	r.arrive(r.cells)
}

func (r *rig) arrive(cells []queues.Pair) {
	r.dropped = r.queues.Arrive(r.queues.Slot()+1, cells, r.dropped[:0])
}

func (r *rig) decide() []queues.Pair {
	if r.queues.Total() == 0 {
		return nil
	}
	return r.scheduler.Schedule(r.queues, r.match)
}

func (r *rig) move(match []queues.Pair) {
	r.queues.Forget()
	r.left = r.queues.Depart(match, r.left[:0])
}

// steadyAllocations counts the allocations in 200 slots. Scratch may grow with
// the backlog, so the switch is first overloaded.
func steadyAllocations(t *testing.T, name string, ports int) float64 {
	r := newRig(t, name, ports, queues.Limits{PerInput: 24})
	for range 50 {
		r.offer(1)
		r.offer(1)
		r.move(r.decide())
	}
	return testing.AllocsPerRun(1, func() {
		for range 200 {
			r.offer(0.9)
			r.move(r.decide())
		}
	})
}

// The count is the whole process's, and now and then has one of the runtime's
// in it. A scheduler's own would come back in every replay of the same slots.
func TestNoSchedulerAllocatesInASteadySlot(t *testing.T) {
	for _, name := range append(scheduler.Names(), "ilqf:weight=age", "sw-qps:weight=port") {
		if name == "eclipse" { // it makes a new solver of package matching for each matrix
			continue
		}
		for _, ports := range []int{16, 70} {
			allocations := steadyAllocations(t, name, ports)
			for replay := 0; allocations > 0 && replay < 3; replay++ {
				allocations = steadyAllocations(t, name, ports)
			}
			if allocations > 0 {
				t.Errorf("%s, %d ports: %v allocations in 200 slots", name, ports, allocations)
			}
		}
	}
}

func TestBaselinesDrainTheLargestSwitch(t *testing.T) {
	for _, name := range baselines {
		r := newRig(t, name, queues.MaxPorts, queues.Limits{})
		for range 3 {
			r.offer(0.9)
			r.move(r.decide())
		}
		for r.queues.Total() > 0 {
			if r.queues.Slot() > 10*queues.MaxPorts {
				t.Fatalf("%s: %d cells are stranded", name, r.queues.Total())
			}
			r.arrive(nil)
			r.move(r.decide())
		}
	}
}

// Three cells contend for one port in an empty switch, again and again, and
// each should be the first to leave a third of the time. The ports are spaced
// unevenly, which shows up a tie-break that only starts at a random place.
// The round-robin arbiters, islip and wavefront, are left out.
func TestBaselineTiesFavourNoPort(t *testing.T) {
	const trials, ports = 3000, 8
	contests := map[string][]queues.Pair{
		"an output": {{Input: 0, Output: 3}, {Input: 1, Output: 3}, {Input: 7, Output: 3}},
		"an input":  {{Input: 3, Output: 0}, {Input: 3, Output: 1}, {Input: 3, Output: 7}},
	}
	for _, name := range baselines {
		for port, cells := range contests {
			if name == "islip" || name == "wavefront" || name == "fifo" && port == "an input" {
				continue
			}
			r, wins := newRig(t, name, ports, queues.Limits{}), map[queues.Pair]float64{}
			for range trials {
				r.arrive(cells)
				r.move(r.decide())
				wins[r.left[0].Pair]++
				for r.queues.Total() > 0 {
					r.arrive(nil)
					r.move(r.decide())
				}
			}
			for _, cell := range cells {
				if deviation := math.Sqrt(trials * 2.0 / 9); math.Abs(wins[cell]-trials/3) > 4*deviation {
					t.Errorf("%s, contest for %s: %v won %v of %d", name, port, cell, wins[cell], trials)
				}
			}
		}
	}
}

// BenchmarkBaselines times a whole slot under uniform traffic, and reports the
// scheduler's part of it, with one reading of the clock, as ns/matching.
func BenchmarkBaselines(b *testing.B) {
	for _, name := range baselines {
		for _, c := range []struct {
			ports int
			load  float64
		}{{32, 0.9}, {64, 0.9}, {1024, 0.9}, {1024, 0.002}} {
			b.Run(fmt.Sprintf("scheduler=%s/ports=%d/load=%g", name, c.ports, c.load), func(b *testing.B) {
				r := newRig(b, name, c.ports, queues.Limits{PerInput: 1000})
				for range 1000 {
					r.offer(c.load)
					r.move(r.decide())
				}
				var deciding time.Duration
				epoch := time.Now()
				for b.Loop() {
					r.offer(c.load)
					start := time.Since(epoch)
					match := r.decide()
					deciding += time.Since(epoch) - start
					r.move(match)
				}
				b.ReportMetric(float64(deciding)/float64(b.N), "ns/matching")
			})
		}
	}
}
