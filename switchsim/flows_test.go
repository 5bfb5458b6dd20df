package switchsim_test

import (
	"errors"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic"
)

type timedFlow struct {
	slot int64
	queues.Flow
}

func flowAt(slot int64, input, output int32, cells int) timedFlow {
	return timedFlow{slot, queues.Flow{Pair: queues.Pair{Input: input, Output: output}, Cells: cells}}
}

// flowList is a source of flows in order of their slots.
type flowList []timedFlow

func (l *flowList) NextFlows() (slot int64, flows []queues.Flow, err error) {
	if len(*l) == 0 {
		return 0, nil, io.EOF
	}
	for slot = (*l)[0].slot; len(*l) > 0 && (*l)[0].slot == slot; *l = (*l)[1:] {
		flows = append(flows, (*l)[0].Flow)
	}
	return slot, flows, nil
}

func (l *flowList) Next() (int64, []queues.Pair, error) {
	slot, flows, err := l.NextFlows()
	return slot, queues.AppendCells(nil, flows), err
}

func randomFlows(ports int32, count int) (list flowList) {
	random, slot := rand.New(rand.NewPCG(3, uint64(ports))), int64(0)
	for range count {
		slot += random.Int64N(1 + 30/int64(ports))
		list = append(list, flowAt(slot, random.Int32N(ports), random.Int32N(ports), 1+random.IntN(1<<random.IntN(7))))
	}
	return list
}

// completionTimes replays flows, and returns the time that each took.
func completionTimes(t *testing.T, config switchsim.Config, list flowList) ([]int64, switchsim.Result) {
	t.Helper()
	times := make([]int64, len(list))
	r, err := switchsim.Replay(t.Context(), config, &list, switchsim.Observer{
		Completions: func(slot int64, flows []queues.QueuedFlow) error {
			for _, f := range flows {
				times[f.Serial] = slot - f.Arrival + 1
			}
			return nil
		},
	})
	if err != nil {
		t.Fatalf("%s: %v", config.Scheduler, err)
	}
	return times, r
}

func TestEverySchedulerFinishesEveryFlow(t *testing.T) {
	list := randomFlows(5, 300)
	for _, name := range []string{
		"oq", "mwm", "mwm:weight=age", "mwm:weight=port", "minsum", "minsum-auction", "auction", "greedy", "maxsize", "islip", "pim", "ilqf",
		"fifo", "wavefront", "serena", "qps", "qps-islip", "qps-serena", "sw-qps", "sw-qps:weight=age", "srpt",
		"mwm:weight=remaining", "minsum-local", "minsum-local:weight=remaining", "minsum-local:weight=remaining,backlog=1,bits=4",
		"minsum:weight=remaining,backlog=0.01", "auction:weight=remaining", "serena:weight=remaining", "sw-qps:weight=remaining",
	} {
		for _, order := range []string{"shortest", "fifo"} {
			times, r := completionTimes(t, switchsim.Config{Scheduler: name, Ports: 5, FlowOrder: order}, list)
			var cells int64
			for k, f := range list {
				if cells += int64(f.Cells); times[k] < int64(f.Cells) {
					t.Fatalf("%s, %s: a flow of %d cells took %d slots", name, order, f.Cells, times[k])
				}
			}
			if want := (switchsim.Cells{Arrived: cells, Departed: cells}); r.Cells != want {
				t.Errorf("%s, %s: the cells are %+v, want %+v", name, order, r.Cells, want)
			}
		}
	}
}

// ledger keeps its own lengths from the logs, and serves the longest queue.
type ledger struct{ lengths []int }

func (l *ledger) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	n := int32(q.Ports())
	for _, p := range q.Arrived() {
		l.lengths[p.Input*n+p.Output]++
	}
	for _, p := range q.Departed() {
		l.lengths[p.Input*n+p.Output]--
	}
	at := int32(slices.Index(l.lengths, slices.Max(l.lengths)))
	return append(match, queues.Pair{Input: at / n, Output: at % n})
}

func init() {
	scheduler.Register(scheduler.Registration{Name: "test-ledger", New: func(s scheduler.Setup) scheduler.Scheduler {
		return &ledger{make([]int, s.Ports*s.Ports)}
	}})
}

func TestFlowsInOrderOfArrivalAreTheirCells(t *testing.T) {
	for _, name := range []string{"test-ledger", "mwm", "mwm:weight=age", "islip", "wavefront", "greedy"} {
		departures := func(order string, source traffic.Source) (cells []queues.Cell, offered int) {
			_, err := switchsim.Replay(t.Context(), switchsim.Config{Scheduler: name, Ports: 4, FlowOrder: order}, source, switchsim.Observer{
				Arrivals:   func(_ int64, arrived []queues.Pair) error { offered += len(arrived); return nil },
				Departures: func(_ int64, left []queues.Cell) error { cells = append(cells, left...); return nil },
			})
			if err != nil {
				t.Fatal(err)
			}
			return cells, offered
		}
		got, offered := departures("fifo", new(randomFlows(4, 200)))
		want, _ := departures("", struct{ traffic.Source }{new(randomFlows(4, 200))})
		if !slices.Equal(got, want) || offered != len(want) {
			t.Errorf("%s serves flows otherwise than their cells", name)
		}
	}
}

func TestAnOutputOrdersTheFlowsOfAllInputs(t *testing.T) {
	list := flowList{flowAt(0, 0, 2, 10), flowAt(2, 1, 2, 3), flowAt(3, 2, 2, 2), flowAt(3, 0, 1, 4)}
	for order, want := range map[string][]int64{"shortest": {15, 3, 4, 4}, "fifo": {10, 11, 12, 4}} {
		if got, _ := completionTimes(t, switchsim.Config{Scheduler: "oq", Ports: 3, FlowOrder: order}, list); !slices.Equal(got, want) {
			t.Errorf("%s: the flows took %v, want %v", order, got, want)
		}
	}
}

func TestAFlowCostsOneEntry(t *testing.T) {
	const gigabyte = 1e9 / 64
	var list flowList
	for k := range int32(64) {
		list = append(list, flowAt(0, k/8, k%8, gigabyte))
	}
	list = append(list, flowAt(1000, 0, 0, 1))
	for _, name := range []string{"oq", "mwm", "minsum", "fifo", "serena", "wavefront", "sw-qps"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		r, err := switchsim.RunSource(t.Context(), switchsim.Config{Scheduler: name, Ports: 8, Slots: 1000, Warmup: new(int64(0))},
			func(uint64) (traffic.Source, error) { return new(list), nil }, switchsim.Observer{})
		runtime.ReadMemStats(&after)
		if err != nil || r.MeasuredSlots != 1000 || r.Cells.Arrived != 64*gigabyte || r.Cells.Departed < 900 {
			t.Errorf("%s: %+v in %d slots, %v", name, r.Cells, r.MeasuredSlots, err)
		}
		if mebibytes := (after.TotalAlloc - before.TotalAlloc) >> 20; mebibytes > 8 {
			t.Errorf("%s allocated %d MiB", name, mebibytes)
		}
	}
}

func TestFlowsAreRefusedWithTheReason(t *testing.T) {
	one := flowAt(0, 0, 1, 5)
	for _, c := range []struct {
		config switchsim.Config
		source traffic.Source
		want   string
	}{
		{switchsim.Config{Buffer: 4}, &flowList{one}, "unlimited buffers"},
		{switchsim.Config{InputBuffer: 4}, &flowList{one}, "unlimited buffers"},
		{switchsim.Config{Speedup: 2}, &flowList{one}, "speedup of 1"},
		{switchsim.Config{FlowOrder: "longest"}, &flowList{one}, "flow order"},
		{switchsim.Config{}, &flowList{flowAt(0, 0, 2, 5)}, "ports are 0 to 1"},
		{switchsim.Config{}, &flowList{flowAt(0, 0, 1, 0)}, "a flow of 0 cells"},
		{switchsim.Config{}, &flowList{one, flowAt(1, 0, 0, queues.MaxPortCells)}, "cells at one port; lower the load or use larger cells"},
	} {
		c.config.Scheduler, c.config.Ports = "mwm", 2
		if _, err := switchsim.Replay(t.Context(), c.config, c.source, switchsim.Observer{}); !errors.Is(err, switchsim.ErrBadInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
