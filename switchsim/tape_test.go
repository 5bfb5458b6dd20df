package switchsim

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
	"github.com/switchsim/switchsim/traffic"
)

// slotLog is what a tape and an observer both know of a slot.
type slotLog struct {
	arrived, dropped int
	matchings        [][]int
	delivered        []tape.Cell
}

func (l slotLog) String() string {
	for _, match := range l.matchings {
		slices.Sort(match)
	}
	slices.SortFunc(l.delivered, func(a, b tape.Cell) int { return cmp.Compare(a.Queue, b.Queue) })
	return fmt.Sprint(l.arrived, l.dropped, l.matchings, l.delivered)
}

func observeSlots(logs []slotLog, ports int) Observer {
	queue := func(p queues.Pair) int { return int(p.Input)*ports + int(p.Output) }
	return Observer{
		Arrivals: func(slot int64, cells []queues.Pair) error { logs[slot].arrived = len(cells); return nil },
		Drops:    func(slot int64, cells []queues.Pair) error { logs[slot].dropped = len(cells); return nil },
		Matching: func(slot int64, match []queues.Pair) error {
			var list []int
			for _, p := range match {
				list = append(list, queue(p))
			}
			logs[slot].matchings = append(logs[slot].matchings, list)
			return nil
		},
		Departures: func(slot int64, cells []queues.Cell) error {
			for _, c := range cells {
				logs[slot].delivered = append(logs[slot].delivered, tape.Cell{Queue: queue(c.Pair), Arrival: c.Arrival})
			}
			return nil
		},
	}
}

func sumOf(lists ...[]int) (total int) {
	for _, n := range slices.Concat(lists...) {
		total += n
	}
	return total
}

func cellsIn(b tape.Backlog) int { return sumOf(b.Waiting, b.Granted, b.AtOutputs) }

// heaviestByTrial tries every way to go on from an input, with some outputs taken.
func heaviestByTrial(lengths []int, ports, input int, taken uint) (most int) {
	for j := 0; j < ports && input < ports; j++ {
		if taken>>j&1 == 0 {
			most = max(most, lengths[input*ports+j]+heaviestByTrial(lengths, ports, input+1, taken|1<<j))
		}
	}
	return most
}

func TestWatchingChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(18, 1))
	pick := func(values ...int) int { return values[random.IntN(len(values))] }
	names := append(scheduler.Names(), OutputQueued, "minsum:idle=false,damping=0.5", "minsum:early=false,iterations=40", "minsum-auction:memory=true",
		"minsum-local:bits=4,rounds=3,steps=3", "auction:iterations=2", "islip:iterations=1", "ilqf:weight=age")
	names = slices.DeleteFunc(names, spec.IsUsers) // those of other tests
	dark := 0
	for trial := range 12 * len(names) {
		config := Config{
			Scheduler: names[trial%len(names)], Ports: pick(1, 2, 4, 4, 5, 16), Seed: uint64(trial), Slots: 60, Warmup: new(int64),
			Latency: int64(pick(0, 0, 1, 3)), Stale: pick(0, 1) == 1, Reconfiguration: int64(pick(0, 0, 2)),
			Dark: []string{"all", "changed"}[pick(0, 1)], Hold: []string{"", "frame:slots=5", "adaptive"}[pick(0, 0, 1, 2)],
		}
		setup := traffic.Setup{Pattern: "uniform", Arrivals: "flows:sizes=hadoop", CellBytes: 65536, Ports: config.Ports, Load: float64(pick(5, 60, 95)) / 100}
		if pick(0, 1, 1, 1) == 1 {
			setup.Arrivals, setup.CellBytes, config.Speedup, config.Buffer = "bernoulli", 0, float64(pick(2, 2, 3, 4))/2, pick(0, 0, 2)
		}
		model, err := traffic.Open(setup)
		if err != nil {
			t.Fatal(err)
		}
		want, taped := make([]slotLog, config.Slots), &tape.Tape{Skip: int64(pick(0, 2, 20)), Length: 40}
		if _, err := Run(t.Context(), config, model, observeSlots(want, config.Ports)); err != nil {
			t.Fatal(err)
		}
		if _, err := Run(tape.With(t.Context(), taped), config, model, Observer{}); err != nil || len(taped.Slots) != 40 {
			t.Fatalf("%+v: %d slots, %v", config, len(taped.Slots), err)
		}
		for k, s := range taped.Slots {
			got := slotLog{arrived: sumOf(s.Arrived), dropped: sumOf(s.Dropped), delivered: s.Delivered}
			for _, d := range s.Decisions {
				got.matchings = append(got.matchings, d.Match)
			}
			fault := checkSlot(s, config)
			if wanted := want[taped.Skip+int64(k)]; got.String() != wanted.String() {
				fault = fmt.Sprintf("the tape has %v, and the run %v", got, wanted)
			}
			if fault != "" {
				t.Fatalf("%+v, %+v, slot %d: %s", config, setup, s.Number, fault)
			}
			dark += len(s.Crossbar.DarkInputs)
		}
	}
	if dark == 0 {
		t.Error("no port was ever dark")
	}
}

// checkSlot says what is wrong with a slot in itself.
func checkSlot(s tape.Slot, config Config) string {
	if cellsIn(s.Before)+sumOf(s.Arrived)-sumOf(s.Dropped)-len(s.Delivered) != cellsIn(s.After) {
		return "cells are not conserved"
	}
	for _, d := range s.Decisions {
		if config.Ports <= 5 && d.BestWeight != heaviestByTrial(d.Backlog.Waiting, config.Ports, 0, 0) {
			return "the best matching is not the heaviest"
		}
	}
	for _, c := range s.Delivered {
		lit := slices.Contains(s.Crossbar.Pairs, c.Queue) && !slices.Contains(s.Crossbar.DarkInputs, c.Queue/config.Ports)
		if !lit && config.Speedup <= 1 && config.Scheduler != OutputQueued {
			return fmt.Sprintf("%+v left through %+v", c, s.Crossbar)
		}
	}
	return ""
}

func TestAWarmUpLeavesTheRoundsAsTheyAre(t *testing.T) {
	model, err := traffic.Open(traffic.Setup{Pattern: "uniform", Ports: 5, Load: 0.9})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"minsum", "minsum-auction", "minsum-local", "auction", "islip", "pim", "ilqf", "qps", "qps-islip"} {
		whole, late := &tape.Tape{Length: 30}, &tape.Tape{Skip: 29, Length: 1}
		for _, taped := range []*tape.Tape{whole, late} {
			if _, err := Run(tape.With(t.Context(), taped), Config{Scheduler: name, Ports: 5, Slots: 1}, model, Observer{}); err != nil {
				t.Fatal(err)
			}
		}
		if got, want := late.Slots[0].Decisions[0].Talk, whole.Slots[29].Decisions[0].Talk; len(got.Steps) == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("%s tells %+v after a warm-up, and %+v without", name, got, want)
		}
	}
}

func TestATapeHasTheDarkSlotsOfTheRecord(t *testing.T) {
	for _, config := range []Config{
		{Scheduler: "rotor:slots=2"}, {Scheduler: "mwm", Hold: "frame:slots=7"}, {Scheduler: "minsum", Hold: "adaptive", Dark: "changed"}, {Scheduler: "eclipse"},
	} {
		config.Ports, config.Reconfiguration, config.Slots, config.Warmup = 4, 3, 200, new(int64)
		model, err := traffic.Open(traffic.Setup{Pattern: "uniform", Ports: 4, Load: 0.05})
		if err != nil {
			t.Fatal(err)
		}
		result, err := Run(t.Context(), config, model, Observer{})
		if err != nil {
			t.Fatal(err)
		}
		taped, dark := &tape.Tape{Length: 200}, 0
		if _, err := Run(tape.With(t.Context(), taped), config, model, Observer{}); err != nil {
			t.Fatal(err)
		}
		for _, s := range taped.Slots {
			dark += len(s.Crossbar.DarkInputs)
		}
		if want := int(result.Reconfigurations.DarkShare*800 + 0.5); dark != want || dark == 0 {
			t.Errorf("%s: %d dark slots of inputs on the tape, and %d in the record", config.Scheduler, dark, want)
		}
	}
}
