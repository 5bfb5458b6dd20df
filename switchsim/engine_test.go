package switchsim

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
	"github.com/switchsim/switchsim/traffic"
)

type rule func(q *queues.Queues) []queues.Pair

func (r rule) Schedule(q *queues.Queues, _ []queues.Pair) []queues.Pair { return r(q) }

func init() {
	always := func(pairs ...queues.Pair) rule { return func(*queues.Queues) []queues.Pair { return pairs } }
	for name, r := range map[string]rule{
		"test-input-twice":  always(cell(1, 0), cell(1, 1)),
		"test-output-twice": always(cell(0, 1), cell(1, 1)),
		"test-no-port":      always(cell(0, -1)),
		"test-straight":     always(cell(0, 0), cell(1, 1)),
		"test-panic":        func(q *queues.Queues) []queues.Pair { return q.Arrived()[99:] },
		"test-thief":        func(q *queues.Queues) []queues.Pair { q.Depart(q.Arrived(), nil); return nil },
	} {
		scheduler.Register(scheduler.Registration{Name: name, New: func(scheduler.Setup) scheduler.Scheduler { return r }})
	}
}

func cell(i, j int32) queues.Pair { return queues.Pair{Input: i, Output: j} }

func newModel(t testing.TB, ports int, pattern, arrivals string, load float64) *traffic.Model {
	t.Helper()
	m, err := traffic.New(ports, pattern, arrivals, load)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func mustRun(t testing.TB, c Config, pattern string, load float64) Result {
	t.Helper()
	r, err := Run(t.Context(), c, newModel(t, c.Ports, pattern, "bernoulli", load), Observer{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

type arrivals struct {
	slot  int64
	cells []queues.Pair
	ends  []int32
}

// script is a source of packets that is written out.
type script struct {
	rest []arrivals
	ends []int32
}

func (s *script) Next() (int64, []queues.Pair, error) {
	if len(s.rest) == 0 {
		return 0, nil, io.EOF
	}
	next := s.rest[0]
	s.rest, s.ends = s.rest[1:], next.ends
	return next.slot, next.cells, nil
}

func (s *script) PacketEnds() []int32 { return s.ends }

// The figures are computed again from the lists of cells that came and went.
func TestFiguresMatchTheCellsObserved(t *testing.T) {
	const ports, warmup, slots = 5, 300, 3000
	for _, c := range []Config{
		{Scheduler: "mwm"}, {Scheduler: "oq"}, {Scheduler: "minsum", Buffer: 3}, {Scheduler: "oq", InputBuffer: 4},
		{Scheduler: "islip", Speedup: 1.3}, {Scheduler: "fifo", Speedup: 2, InputBuffer: 2},
	} {
		c.Ports, c.Slots, c.Warmup, c.PerQueue, c.Series = ports, slots, new(int64(warmup)), true, true
		var arrived, offered, departed int64
		var delays []int64
		var byInput, byOutput, ofQueue [ports * ports]float64
		var lastLeft [ports * ports]int64
		r, err := Run(t.Context(), c, newModel(t, ports, "log-diagonal", "independent", 0.8), Observer{
			Arrivals: func(slot int64, cells []queues.Pair) error {
				if arrived += int64(len(cells)); slot >= warmup {
					offered += int64(len(cells))
				}
				return nil
			},
			Departures: func(slot int64, cells []queues.Cell) error {
				var sent [ports]bool
				for _, d := range cells {
					at := d.Input*ports + d.Output
					if sent[d.Output] || d.Arrival > slot || d.Arrival < lastLeft[at] {
						t.Fatalf("%+v: slot %d delivered %v", c, slot, cells)
					}
					sent[d.Output], lastLeft[at] = true, d.Arrival
					if departed++; slot >= warmup {
						delays = append(delays, slot-d.Arrival)
						byInput[d.Input] += float64(slot - d.Arrival)
						byOutput[d.Output] += float64(slot - d.Arrival)
						ofQueue[at]++
					}
				}
				return nil
			},
		})
		if err != nil {
			t.Fatal(err)
		}
		slices.Sort(delays)
		n, sum, queued := len(delays), 0.0, int64(0)
		near := func(what string, got, want float64) {
			if math.Abs(got-want) > 1e-9*want {
				t.Errorf("%+v: %s is %g, want %g", c, what, got, want)
			}
		}
		for k := range ports {
			sum += byInput[k]
			near("an input's total delay", r.Inputs[k].Delay.Mean*r.Inputs[k].Throughput*slots, byInput[k])
			near("an output's total delay", r.Outputs[k].Delay.Mean*r.Outputs[k].Throughput*slots, byOutput[k])
		}
		for _, q := range r.Queues {
			near("a queue's departures", float64(q.Departed), ofQueue[q.Input*ports+q.Output])
			queued += q.Queued
		}
		near("the mean delay", r.Delay.Mean, sum/float64(n))
		near("p90", float64(r.Delay.P90), float64(delays[(9*n+9)/10-1]))
		near("the longest delay", float64(r.Delay.Max), float64(delays[n-1]))
		near("the throughput", r.Throughput, float64(n)/ports/slots)
		near("the offered load", r.Offered, float64(offered)/ports/slots)
		if want := (Cells{arrived, departed, arrived - departed - queued, queued}); r.Cells != want || (r.LossRate > 0) != c.Buffered() {
			t.Errorf("%+v: cells %+v with loss %g, want %+v", c, r.Cells, r.LossRate, want)
		}
		if last := r.Series[len(r.Series)-1]; last.Slot != warmup+slots {
			t.Errorf("%+v: the series ends at %+v", c, last)
		}
	}
}

// With a speedup of N every cell crosses at once, as in the output-queued switch.
func TestFullSpeedupIsOutputQueueing(t *testing.T) {
	c := Config{Scheduler: "oq", Ports: 4, Slots: 5000, Warmup: new(int64)}
	want := mustRun(t, c, "uniform", 0.9)
	c.Scheduler, c.Speedup = "islip", 4
	if got := mustRun(t, c, "uniform", 0.9); got.Backlog.Mean != want.Backlog.Mean || got.Cells != want.Cells {
		t.Errorf("backlog %g and %+v, want %g and %+v", got.Backlog.Mean, got.Cells, want.Backlog.Mean, want.Cells)
	}
}

// Two saturated FIFO inputs move 0.75 cells a matching each.
func TestFractionalSpeedupScalesASaturatedCrossbar(t *testing.T) {
	r := mustRun(t, Config{Scheduler: "fifo", Ports: 2, Speedup: 1.2, Slots: 100000}, "uniform", 1)
	if math.Abs(r.Throughput-0.9) > 0.005 || r.Verdict != Unstable || r.Delay != nil {
		t.Errorf("throughput %g, %s; want 0.9, unstable", r.Throughput, r.Verdict)
	}
}

func TestReplayTimesPacketsAndSkipsIdleSlots(t *testing.T) {
	const later = 1 << 61
	both := []queues.Pair{cell(0, 1), cell(1, 1)}
	source := &script{rest: []arrivals{{5, both, []int32{0, 0}}, {6, both, []int32{2, 2}}, {later, both[:1], []int32{1}}}}
	r, err := Replay(t.Context(), Config{Scheduler: "mwm:weight=age", Ports: 2}, source, Observer{})
	if err != nil {
		t.Fatal(err)
	}
	// The cells leave in slots 5 to 8 and later; the packets end in 7, 8 and later.
	if r.Delay.Mean != 4.0/5 || r.PacketDelay.Mean != 5.0/3 || r.MeasuredSlots != later-4 || r.Verdict != "" || r.Delay.CI95 != nil {
		t.Errorf("cells %+v, packets %+v, %d slots", r.Delay, r.PacketDelay, r.MeasuredSlots)
	}
	source = &script{rest: []arrivals{{0, both, []int32{0, 0}}, {1, both, []int32{2, 2}}}}
	if r, err = Replay(t.Context(), Config{Scheduler: "mwm", Ports: 2, Buffer: 1}, source, Observer{}); err != nil || r.PacketsLost != 1 || r.Cells.Dropped != 1 {
		t.Errorf("with room for one cell: %+v, %v", r, err)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range []struct {
		scheduler string
		source    []arrivals
		want      string
	}{
		{"test-input-twice", nil, "scheduler test-input-twice gave an invalid matching in slot 3: input 1 is matched twice"},
		{"test-output-twice", nil, "slot 3: output 1 is matched twice"},
		{"test-no-port", nil, "input 0 is matched to output -1"},
		{"test-panic", nil, "scheduler test-panic panicked in slot 3: runtime error: slice bounds out of range [99:1] (engine_test.go:"},
		{"test-straight", nil, "moved no cell"},
		{"mwm", []arrivals{{slot: 3}}, "slots must rise"},
		{"mwm", []arrivals{{slot: 4, cells: []queues.Pair{cell(2, 0)}}}, "the ports are 0 to 1"},
	} {
		source := &script{rest: append([]arrivals{{slot: 3, cells: []queues.Pair{cell(0, 1)}}}, c.source...)}
		if _, err := Replay(t.Context(), Config{Scheduler: c.scheduler, Ports: 2}, source, Observer{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.scheduler, err, c.want)
		}
	}
	_, err := Run(t.Context(), Config{Scheduler: "test-thief", Ports: 2, Slots: 10}, newModel(t, 2, "uniform", "bernoulli", 1), Observer{})
	if err == nil || !strings.Contains(err.Error(), "changed the queues") {
		t.Errorf("a scheduler that takes cells: got %v", err)
	}
}

func TestAStarvedQueueIsVisible(t *testing.T) {
	r := mustRun(t, Config{Scheduler: "test-straight", Ports: 2, Slots: 5000, Buffer: 4}, "uniform", 0.5)
	old := r.Backlog.Oldest
	if r.Delay.Max != 0 || old.Input == old.Output || old.Age < 5000 || r.Fairness != 0.5 || !strings.HasPrefix(r.Warnings[0], "starved queues: 2;") {
		t.Errorf("oldest %+v, fairness %g, warnings %q", old, r.Fairness, r.Warnings)
	}
}

func TestAuditKnowsTheMaximum(t *testing.T) {
	// Two cells wait from 0 to 1, and one from 0 to 0, which is all that is served.
	c, err := newCrossbar(Config{Scheduler: "test-straight", Ports: 2, Audit: true})
	if err != nil {
		t.Fatal(err)
	}
	q, sums := queues.New(2, queues.Limits{}), effort{}
	q.Arrive(0, []queues.Pair{cell(0, 1), cell(0, 1), cell(0, 0)}, nil)
	if _, err := c.move(q, nil, &sums); err != nil || sums != (effort{matchings: 1, moved: 1, weightShare: 0.5}) {
		t.Errorf("got %+v, %v", sums, err)
	}
	config := Config{Scheduler: "minsum:iterations=1", Ports: 8, Slots: 3000}
	plain := mustRun(t, config, "uniform", 0.9)
	config.Audit = true
	if r := mustRun(t, config, "uniform", 0.9); r.Delay.Mean != plain.Delay.Mean || r.MaxWeight.Reached == 1 || r.Iterations.Max != 1 {
		t.Errorf("the audit gave %+v and changed the delay from %g to %g", r.MaxWeight, plain.Delay.Mean, r.Delay.Mean)
	}
}

func TestARunStopsWhenAsked(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	_, err := Run(ctx, Config{Scheduler: "mwm", Ports: 4, Slots: 1e12}, newModel(t, 4, "uniform", "bernoulli", 0.5), Observer{Progress: func(int64) { stop() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestASteadySlotDoesNotAllocate(t *testing.T) {
	for _, c := range []Config{{Scheduler: "mwm"}, {Scheduler: "minsum", Audit: true}, {Scheduler: "minsum-auction"}, {Scheduler: "oq"}, {Scheduler: "islip", Speedup: 1.5, Buffer: 4}} {
		for _, arrivals := range []string{"bernoulli", "onoff:burst=2", "independent"} {
			c.Ports, c.Speedup = 12, max(c.Speedup, 1)
			e, err := newEngine(c, newModel(t, c.Ports, "uniform", arrivals, 0.6).Source(1), Observer{}, maxRunBacklog)
			if err != nil {
				t.Fatal(err)
			}
			if err := e.advance(t.Context(), 3000); err != nil {
				t.Fatal(err)
			}
			// AllocsPerRun rounds down, which excuses the rare growth of a buffer.
			if n := testing.AllocsPerRun(20, func() { err = e.advance(t.Context(), e.slot+300) }); err != nil || n != 0 {
				t.Errorf("%+v, %s: %g allocations in 300 slots, %v", c, arrivals, n, err)
			}
		}
	}
}
