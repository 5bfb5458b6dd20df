package scheduler

import "github.com/switchsim/switchsim/queues"

// A Planner is a scheduler for circuit switches that says how long each of its
// matchings is to stay. The switch calls Plan in place of Schedule, and puts no
// hold on it. It must read Arrived and Departed through a [queues.Cursor], if at all.
type Planner interface {
	Scheduler
	// Plan is Schedule, and also returns how many cells each pair is to have
	// time for. A change of matching takes as long as sending cost cells.
	Plan(q *queues.Queues, cost int64, match []queues.Pair) (_ []queues.Pair, cells int64)
}

// A Timetable is a scheduler for circuit switches that takes no notice of the
// queues. The switch goes through its turns on the slot clock, also while it is
// empty, with all ports dark for the reconfiguration delay before each. It calls
// Turn in place of Schedule, and puts no hold on it.
type Timetable interface {
	Scheduler
	// Turn appends the matching of a turn, counting from 0.
	Turn(turn int64, match []queues.Pair) []queues.Pair
	// Slots returns the length of a turn, without its dark slots. It is at least 1.
	Slots() int64
}
