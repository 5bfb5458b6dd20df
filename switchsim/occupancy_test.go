package switchsim

import (
	"math"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
)

// The test counts every queue in every slot, from what an observer sees.
func TestOccupancyIsWhatTheCellsSay(t *testing.T) {
	const ports, warmup, slots = 3, 100, 4000
	for _, c := range []Config{{Scheduler: "islip"}, {Scheduler: "oq"}, {Scheduler: "mwm", Replications: 2}} {
		c.Ports, c.Slots, c.Warmup, c.WithOccupancy = ports, slots, new(int64(warmup)), true
		var change [][warmup + slots + 1][ports][ports]int64 // by replication
		last := int64(math.MaxInt64)
		r, err := Run(t.Context(), c, newModel(t, ports, "diagonal", "onoff:burst=5", 0.6), Observer{
			Arrivals: func(slot int64, cells []queues.Pair) error {
				if slot < last {
					change = slices.Grow(change, 1)[:len(change)+1]
				}
				last = slot
				for _, p := range cells {
					change[len(change)-1][slot][p.Input][p.Output]++
				}
				return nil
			},
			Departures: func(slot int64, cells []queues.Cell) error {
				for _, p := range cells {
					change[len(change)-1][slot+1][p.Input][p.Output]--
				}
				return nil
			},
		})
		if err != nil {
			t.Fatal(err)
		}
		var perQueue, perInput, perOutput []int64
		for run := range change {
			var held [ports][ports]int64
			for slot := range warmup + slots {
				for k := range ports * ports {
					held[k/ports][k%ports] += change[run][slot][k/ports][k%ports]
				}
				for i := 0; i < ports && slot >= warmup; i++ { // diagonal traffic uses two queues of each port
					straight, next, before := held[i][i], held[i][(i+1)%ports], held[(i+ports-1)%ports][i]
					perQueue, perInput, perOutput = append(perQueue, straight, next), append(perInput, straight+next), append(perOutput, straight+before)
				}
			}
		}
		checkLevels(t, r.Occupancy.Queue, perQueue)
		checkLevels(t, r.Occupancy.Input, perInput)
		checkLevels(t, r.Occupancy.Output, perOutput)
	}
}

func checkLevels(t *testing.T, got Levels, all []int64) {
	t.Helper()
	slices.Sort(all)
	n, sum := len(all), int64(0)
	for _, cells := range all {
		sum += cells
	}
	if got.P99 != all[n-n/100-1] || got.P999 != all[n-n/1000-1] || got.Max != all[n-1] || len(got.Tail) < 5 {
		t.Errorf("got %+v, want %d, %d and %d", got, all[n-n/100-1], all[n-n/1000-1], all[n-1])
	}
	checkNear(t, "the mean", got.Mean, float64(sum)/float64(n))
	for _, p := range got.Tail {
		atMost, _ := slices.BinarySearch(all, p.Cells+1)
		checkNear(t, "the tail", p.Share, float64(n-atMost)/float64(n))
	}
}

func TestTheLargestOccupancyIsTheLeastBufferWithoutLoss(t *testing.T) {
	open := recording(t, 500)
	c := Config{Scheduler: "pim", Ports: 4, WithOccupancy: true}
	most := int(mustReplay(t, c, open).Occupancy.Queue.Max)
	for _, c.Buffer = range []int{most, most - 1} {
		if lost := mustReplay(t, c, open).Cells.Dropped; (lost == 0) != (c.Buffer == most) {
			t.Errorf("a queue held %d cells at most, and a buffer of %d loses %d", most, c.Buffer, lost)
		}
	}
}
