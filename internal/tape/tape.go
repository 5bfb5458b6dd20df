// Package tape is what the command watch records of a run: the switch slot by
// slot, and its scheduler round by round. A tape travels in a context, so that
// it is no part of the public interface.
//
// A queue, or a pair of ports, is the number input×ports + output.
package tape

import "context"

// The limits of a tape, which keep a page legible and quick to open.
const (
	MaxPorts  = 16
	MaxSlots  = 1000
	MaxRounds = 32     // that are kept of one matching
	MaxSteps  = 10_000 // of all rounds together
)

// A Tape asks for some slots of a run, and then holds them.
type Tape struct {
	Skip   int64  // slots to pass over, from slot 0 or a trace's first cell
	Length int64  // slots to record
	Slots  []Slot // fewer than that if a trace has drained
}

type key struct{}

// With makes a run under the returned context fill the tape, and measure nothing.
func With(ctx context.Context, t *Tape) context.Context { return context.WithValue(ctx, key{}, t) }

// From returns the tape of a context, or nil.
func From(ctx context.Context) *Tape {
	t, _ := ctx.Value(key{}).(*Tape)
	return t
}

// A Slot is all that happened in one.
type Slot struct {
	Number           int64
	Before, After    Backlog
	Arrived, Dropped []int // cells, by queue; Arrived counts the dropped ones too
	Decisions        []Decision
	Crossbar         Crossbar
	Delivered        []Cell

	FlowsArrived, FlowsFinished int
}

// A Backlog is the cells in a switch.
type Backlog struct {
	Waiting   []int // by queue, less the granted ones
	Granted   []int // by queue: under latency, those that are hidden from the scheduler and have yet to cross
	AtOutputs []int // by output; nil without speedup
}

// A Decision is one matching of the scheduler.
type Decision struct {
	Backlog            Backlog
	FirstFlow          []int // by queue, with flows: the cells that remain of the one that is served
	Talk               Talk
	Match, Best        []int // Best is a heaviest matching
	Weight, BestWeight int   // in cells
	Declined           bool  // a hold kept the old matching
}

// A Crossbar is how the ports are joined in a slot.
type Crossbar struct {
	Pairs                   []int // lit or dark, with a cell or without
	DarkInputs, DarkOutputs []int
	DarkFor                 int64 // slots, this one included
}

// A Cell is one that was delivered.
type Cell struct {
	Queue   int   `json:"queue"`
	Arrival int64 `json:"arrival"`
}
