package schedulertest_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
	"github.com/switchsim/switchsim/scheduler/schedulertest"
)

func ExampleCheck() {
	fmt.Println(schedulertest.Check("islip:iterations=2"))
	// Output: <nil>
}

// builtIn is taken before the faulty schedulers are registered.
var builtIn = scheduler.Names()

func TestBuiltInSchedulersPass(t *testing.T) {
	for _, name := range builtIn {
		t.Run(name, func(t *testing.T) {
			if err := schedulertest.Check(name); err != nil {
				t.Fatal(err)
			}
			if err := schedulertest.CheckWrapped(name); err != nil {
				t.Fatal(err)
			}
		})
	}
}

// A fault spoils the matching of a sound scheduler.
type fault func(q *queues.Queues, match []queues.Pair) []queues.Pair

type faulty struct {
	sound scheduler.Scheduler
	spoil fault
}

func (f faulty) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	return f.spoil(q, f.sound.Schedule(q, match))
}

var sharedCalls int

var faults = map[string]struct {
	want  string
	spoil fault
}{
	"input-twice": {"2-port switch, one cell in an empty switch: slot 0: invalid matching: input", func(q *queues.Queues, m []queues.Pair) []queues.Pair {
		if q.Ports() == 1 {
			return m
		}
		return append(m, queues.Pair{Input: m[0].Input, Output: 1 - m[0].Output})
	}},
	"output-twice": {"output 0 is matched twice", func(q *queues.Queues, m []queues.Pair) []queues.Pair {
		if q.Ports() == 1 {
			return m
		}
		return []queues.Pair{{Input: 0}, {Input: 1}}
	}},
	"unmatched-as-minus-one": {"there is no output -1", func(*queues.Queues, []queues.Pair) []queues.Pair {
		return []queues.Pair{{Output: -1}}
	}},
	"counts-from-one": {"there is no input 1", func(*queues.Queues, []queues.Pair) []queues.Pair {
		return []queues.Pair{{Input: 1, Output: 1}}
	}},
	"one-word-only": {"65-port switch", func(_ *queues.Queues, m []queues.Pair) []queues.Pair {
		return slices.DeleteFunc(m, func(p queues.Pair) bool { return p.Input >= 64 })
	}},
	"idle": {"does not drain", func(*queues.Queues, []queues.Pair) []queues.Pair { return nil }},
	"panics-when-saturated": {"every queue occupied: it panicked while scheduling: too many", func(q *queues.Queues, m []queues.Pair) []queues.Pair {
		if q.Total() > 1000 {
			panic("too many")
		}
		return m
	}},
	"shared-state": {"not repeatable", func(_ *queues.Queues, m []queues.Pair) []queues.Pair {
		sharedCalls++
		return m[sharedCalls%2:]
	}},
	"writes-to-a-view": {"changed the queues", func(q *queues.Queues, m []queues.Pair) []queues.Pair {
		q.Row(0)[0] = 0
		return m
	}},
	"moves-cells": {"changed the queues", func(q *queues.Queues, m []queues.Pair) []queues.Pair {
		q.Depart(m, nil)
		return m
	}},
}

func init() {
	for name, f := range faults {
		scheduler.Register(scheduler.Registration{Name: name, New: func(s scheduler.Setup) scheduler.Scheduler {
			sound, err := scheduler.New("islip", s.Ports, 1)
			if err != nil {
				panic(err)
			}
			return faulty{sound, f.spoil}
		}})
	}
	scheduler.Register(scheduler.Registration{Name: "unbuildable", New: func(scheduler.Setup) scheduler.Scheduler { panic("no") }})
}

func TestFaultySchedulersFail(t *testing.T) {
	wants := map[string]string{"unbuildable": "panicked when it was built: no", "unregistered": "unknown scheduler"}
	for name, f := range faults {
		wants[name] = f.want
	}
	for name, want := range wants {
		if err := schedulertest.Check(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", name, err, want)
		}
	}
}

// A counter serves the longest queue, by lengths that it keeps from the logs.
type counter struct {
	lengths []int
	read    func(*queues.Queues) (arrived, departed []queues.Pair, ok bool)
}

func (c *counter) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	n := q.Ports()
	arrived, departed, ok := c.read(q)
	for k := 0; !ok && k < n*n; k++ {
		c.lengths[k] = q.Len(k/n, k%n)
	}
	for _, p := range arrived {
		c.lengths[int(p.Input)*n+int(p.Output)]++
	}
	for _, p := range departed {
		c.lengths[int(p.Input)*n+int(p.Output)]--
	}
	taken := make([]bool, n)
	for i := range n {
		row := c.lengths[i*n:][:n]
		if j := slices.Index(row, slices.Max(row)); row[j] > 0 && !taken[j] {
			taken[j], match = true, append(match, queues.Pair{Input: int32(i), Output: int32(j)})
		}
	}
	return match
}

func init() {
	scheduler.Register(scheduler.Registration{Name: "trusts-the-logs", New: func(s scheduler.Setup) scheduler.Scheduler {
		return &counter{make([]int, s.Ports*s.Ports), func(q *queues.Queues) (_, _ []queues.Pair, _ bool) { return q.Arrived(), q.Departed(), true }}
	}})
	scheduler.Register(scheduler.Registration{Name: "has-a-cursor", New: func(s scheduler.Setup) scheduler.Scheduler {
		return &counter{make([]int, s.Ports*s.Ports), new(queues.Cursor).Advance}
	}})
}

func TestOnlyAWrappedSchedulerNeedsACursor(t *testing.T) {
	if err := schedulertest.Check("trusts-the-logs"); err != nil {
		t.Error(err)
	}
	if err := schedulertest.CheckWrapped("trusts-the-logs"); err == nil || !strings.Contains(err.Error(), "does not drain") {
		t.Errorf("got %v, want a scheduler that does not drain", err)
	}
	if err := schedulertest.CheckWrapped("has-a-cursor"); err != nil {
		t.Error(err)
	}
}
