// Package watch records a few slots of a small switch, and writes them as one
// page that steps through them. story.go has the steps and their sentences,
// picture.js draws a step, and player.js moves from one to the next.
package watch

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/param"
	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

const (
	maxSchedulers = 2
	maxWarmup     = 1_000_000_000
)

// A Span is the slots to show.
type Span struct{ Warmup, Slots int64 }

// Check refuses a span that a page cannot show.
func (s Span) Check() error {
	switch {
	case s.Slots < 1 || s.Slots > tape.MaxSlots:
		return usage.Errorf("watch shows from 1 to %d slots, not %d; --warmup starts it later", tape.MaxSlots, s.Slots)
	case s.Warmup < 0 || s.Warmup > maxWarmup:
		return usage.Errorf("warmup must be from 0 to %d slots, not %d", maxWarmup, s.Warmup)
	}
	return nil
}

// A Recording is the same slots under each scheduler.
type Recording struct {
	Warnings []string // about the traffic

	points []results.Point
	slots  [][]tape.Slot // by point
}

// Record runs prepared points that differ only in their schedulers, over a checked span.
func Record(ctx context.Context, runner *experiments.Runner, points []results.Point, span Span) (*Recording, error) {
	switch {
	case len(points) > maxSchedulers:
		return nil, usage.Errorf("watch shows one scheduler, or two side by side, not %d", len(points))
	case points[0].Ports > tape.MaxPorts:
		return nil, usage.Errorf("watch shows a switch of up to %d ports, not %d", tape.MaxPorts, points[0].Ports)
	}
	r := &Recording{points: points}
	var longest []tape.Slot
	for _, p := range points {
		t := &tape.Tape{Skip: span.Warmup, Length: span.Slots}
		record, err := runner.Run(tape.With(ctx, t), p, switchsim.Observer{})
		if err != nil {
			return nil, err
		}
		if r.Warnings, r.slots = record.Warnings, append(r.slots, t.Slots); len(t.Slots) > len(longest) {
			longest = t.Slots
		}
	}
	if len(longest) == 0 {
		return nil, usage.Errorf("the last cell has left within the warm-up of %d slots, so there is nothing to watch", span.Warmup)
	}
	none := make([]int, len(longest[0].Arrived))
	for k := range r.slots { // a switch that has drained waits for the other
		for _, s := range longest[len(r.slots[k]):] {
			empty := tape.Backlog{Waiting: none}
			r.slots[k] = append(r.slots[k], tape.Slot{Number: s.Number, Before: empty, After: empty, Arrived: none, Dropped: none})
		}
	}
	return r, nil
}

// Slots returns the first and the last slot that were recorded.
func (r *Recording) Slots() (first, last int64) {
	slots := r.slots[0]
	return slots[0].Number, slots[len(slots)-1].Number
}

// setting names the traffic, and what is unusual about the switch.
func setting(p results.Point) string {
	table, words := param.Of[results.Point](), []string{p.Traffic()}
	for _, row := range table.Rows {
		if given := table.Given(row, p); row.Words != nil && !row.Quiet && given != "" && (row.Always || given != row.Default) {
			words = append(words, row.Words(p))
		}
	}
	words = slices.DeleteFunc(words, func(word string) bool { return word == "" })
	return strings.Join(append(words, fmt.Sprint("seed ", p.Seed)), " · ")
}
