package switchsim

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
)

// burstsAndGaps returns arrivals that fill a switch, between gaps that let it empty.
func burstsAndGaps(seed uint64, ports, slots int) (all []arrivals) {
	random, slot := rand.New(rand.NewPCG(seed, 0)), int64(0)
	for range slots {
		a := arrivals{slot: slot}
		for i := range ports {
			if random.IntN(10) < 7 {
				a.cells, a.ends = append(a.cells, cell(int32(i), random.Int32N(int32(ports)))), append(a.ends, 1)
			}
		}
		if all, slot = append(all, a), slot+1; random.IntN(12) == 0 {
			slot += random.Int64N(60)
		}
	}
	return all
}

type departure struct {
	slot int64
	queues.Cell
}

func replayed(t *testing.T, c Config, all []arrivals) (r Result, left []departure) {
	t.Helper()
	r, err := Replay(t.Context(), c, &script{rest: all}, Observer{Departures: func(slot int64, cells []queues.Cell) error {
		for _, d := range cells {
			left = append(left, departure{slot, d})
		}
		return nil
	}})
	if err != nil {
		t.Fatalf("%+v: %v", c, err)
	}
	return r, left
}

func requireOnlyLater(t *testing.T, c Config, all []arrivals) {
	t.Helper()
	plain, want := replayed(t, c, all)
	for _, c.Latency = range []int64{1, 7, 300} {
		r, got := replayed(t, c, all)
		for k := range got {
			got[k].slot -= c.Latency
		}
		if len(got) == 0 || !slices.Equal(got, want) || !reflect.DeepEqual(r.MaxWeight, plain.MaxWeight) {
			t.Errorf("%+v: the cells did not leave as they do without latency", c)
		}
		// Little's law is exact over a whole replay.
		if held, waited := r.Backlog.Mean*float64(r.MeasuredSlots), r.Delay.Mean*float64(len(got)); held/waited < 1-1e-12 || held/waited > 1+1e-12 {
			t.Errorf("%+v: the backlog adds up to %g, and the delays to %g", c, held, waited)
		}
	}
}

func TestLatencyAddsItselfToEveryDelay(t *testing.T) {
	for _, name := range []string{"mwm", "mwm:weight=age", "minsum", "islip", "pim", "fifo", "serena", "sw-qps"} {
		for _, speedup := range []float64{1, 1.5} {
			requireOnlyLater(t, Config{Scheduler: name, Ports: 5, Speedup: speedup, Audit: true}, burstsAndGaps(1, 5, 400))
		}
	}
}

func oneCellIn(slots ...int64) (all []arrivals) {
	for _, slot := range slots {
		all = append(all, arrivals{slot, []queues.Pair{cell(0, 1)}, []int32{1}})
	}
	return all
}

func slotsOf(left []departure) (slots []int64) {
	for _, d := range left {
		slots = append(slots, d.slot)
	}
	return slots
}

func TestALongLatencyIsNotTakenForAStuckScheduler(t *testing.T) {
	const latency = 2*patience + 1
	if _, left := replayed(t, Config{Scheduler: "mwm", Ports: 2, Latency: latency}, oneCellIn(0)); left[0].slot != latency {
		t.Errorf("the cell left in slot %d", left[0].slot)
	}
}

func TestGrantedCellsTakeUpRoom(t *testing.T) {
	// The cell of slot 0 is there until the end of slot 3.
	r, left := replayed(t, Config{Scheduler: "mwm", Ports: 2, Latency: 3, Buffer: 1, WithOccupancy: true}, oneCellIn(0, 1, 2, 3, 4))
	if !slices.Equal(slotsOf(left), []int64{3, 7}) || r.Cells.Dropped != 3 || r.Occupancy.Queue.Mean != 1 {
		t.Errorf("cells left in slots %v: %+v, %+v", slotsOf(left), r.Cells, r.Occupancy.Queue)
	}
}

func TestStaleGrantsRunOnTheSlotClock(t *testing.T) {
	// The first cell is granted in slots 0 to 4, for slots 4 to 8. One of those
	// grants takes the second cell at once, and none is left for the third.
	const later = 1 << 60
	_, left := replayed(t, Config{Scheduler: "mwm", Ports: 2, Latency: 4, Stale: true}, oneCellIn(0, 8, 9, later))
	if want := []int64{4, 8, 12, later + 4}; !slices.Equal(slotsOf(left), want) {
		t.Errorf("cells left in slots %v, want %v", slotsOf(left), want)
	}
}

// The twin keeps counts, and looks up the matching of Latency slots ago.
func TestStaleLatencyMatchesItsPlainTwin(t *testing.T) {
	const ports, latency = 4, 5
	var waiting [ports][ports]int
	made, checked := map[int64][]queues.Pair{}, 0
	all, left := burstsAndGaps(2, ports, 500), map[int64][]queues.Pair{}
	r, err := Replay(t.Context(), Config{Scheduler: "mwm", Ports: ports, Latency: latency, Stale: true}, &script{rest: all}, Observer{
		Matching: func(slot int64, match []queues.Pair) error { made[slot] = slices.Clone(match); return nil },
		Departures: func(slot int64, cells []queues.Cell) error {
			for _, c := range cells {
				left[slot] = append(left[slot], c.Pair)
			}
			return nil
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	for slot := range r.MeasuredSlots {
		if len(all) > 0 && all[0].slot == slot {
			for _, p := range all[0].cells {
				waiting[p.Input][p.Output]++
			}
			all = all[1:]
		}
		if _, asked := made[slot]; asked != (waiting != [ports][ports]int{}) {
			t.Fatalf("slot %d: the queues hold %v, and the scheduler gave %v", slot, waiting, made[slot])
		}
		var want []queues.Pair
		for _, p := range made[slot-latency] {
			if waiting[p.Input][p.Output] > 0 {
				waiting[p.Input][p.Output]--
				want = append(want, p)
			}
		}
		if checked += len(want); !slices.Equal(left[slot], want) {
			t.Fatalf("slot %d delivered %v, want %v", slot, left[slot], want)
		}
	}
	if int64(checked) != r.Cells.Arrived {
		t.Errorf("%d cells left, of %d", checked, r.Cells.Arrived)
	}
}

func TestTheOutputQueuedSwitchHasNoLatency(t *testing.T) {
	c := Config{Scheduler: "oq", Ports: 4, Slots: 500}
	want := mustRun(t, c, "uniform", 0.8)
	c.Latency, c.Stale = 9, true
	if got := mustRun(t, c, "uniform", 0.8); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got.Delay, want.Delay)
	}
}

func TestALatencyOutOfRangeIsRefused(t *testing.T) {
	for _, c := range []Config{{Latency: -1}, {Latency: maxSpan + 1}, {Latency: 1 << 20, Stale: true}} {
		c.Scheduler, c.Ports = "mwm", 1024
		if _, err := c.Normalised(); !errors.Is(err, ErrBadInput) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
