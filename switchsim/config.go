// Package switchsim runs the slot loop of an input-queued crossbar switch and
// measures it. [Run] drives the switch with synthetic traffic and estimates
// its steady state, as [RunSource] does with traffic of your own; [Replay]
// drives it with a finite source until it drains.
package switchsim

import "github.com/switchsim/switchsim/queues"

// ModelVersion changes whenever a configuration and seed would give another
// result, so that stored results of an older model are never reused.
const ModelVersion = 2

// OutputQueued is the name that selects the output-queued reference switch in
// place of a scheduler.
const OutputQueued = "oq"

// Config describes a switch and how to measure it. Only Scheduler and Ports
// are required, and Slots for [Run].
type Config struct {
	Scheduler string `json:"scheduler"` // name:key=value,... or "oq"
	Ports     int    `json:"ports"`
	Seed      uint64 `json:"seed"`

	Speedup     float64 `json:"speedup"`      // matchings per slot, in steps of 0.001; 0 means 1
	Buffer      int     `json:"buffer"`       // cells per queue; 0 is unlimited
	InputBuffer int     `json:"input_buffer"` // cells shared by the queues of an input; 0 is unlimited

	// The output-queued switch has no scheduler or crossbar, and ignores these.
	Latency int64 `json:"latency,omitempty"` // slots from making a matching to using it
	Stale   bool  `json:"stale,omitempty"`   // under latency, the scheduler still sees the cells that it has granted
	// Reconfiguration is the slots for which a change of matching leaves ports dark.
	Reconfiguration int64  `json:"reconfiguration,omitempty"`
	Dark            string `json:"dark,omitempty"` // which ports: "all" (or "") or "changed"
	Hold            string `json:"hold,omitempty"` // when the matching changes: "frame" or "adaptive", with options

	// FlowOrder says which of a queue's flows is served: "shortest" (or ""), the
	// one with the fewest cells remaining, or "fifo". It is ignored without flows.
	FlowOrder string `json:"flow_order,omitempty"`

	// Replay ignores these five, and ReplayRepeatedly all but Replications.
	Slots        int64   `json:"slots,omitempty"`        // measured slots, after the warm-up
	Warmup       *int64  `json:"warmup,omitempty"`       // nil finds it automatically
	Replications int     `json:"replications,omitempty"` // independent runs; 0 means 1
	Precision    float64 `json:"precision,omitempty"`    // run on until ci95/mean is at most this
	MaxSlots     int64   `json:"max_slots,omitempty"`    // cap on measured slots under Precision; 0 means 64×Slots

	Audit         bool `json:"audit,omitempty"`          // compare each matching with the heaviest one
	PerQueue      bool `json:"per_queue,omitempty"`      // fill Result.Queues
	Series        bool `json:"series,omitempty"`         // fill Result.Series
	WithOccupancy bool `json:"with_occupancy,omitempty"` // fill Result.Occupancy
}

// An Observer watches a run from outside. Any of its functions may be nil.
// The slices are valid only during the call and must not be changed. An error
// ends the run. It sees each replication in turn, from its slot 0.
type Observer struct {
	// Arrivals sees the cells offered in a slot, dropped ones included.
	Arrivals func(slot int64, cells []queues.Pair) error
	// Flows sees the flows offered in a slot. Arrivals sees them too, cell by cell.
	Flows func(slot int64, flows []queues.Flow) error
	// Completions sees the flows whose last cell was delivered in a slot.
	Completions func(slot int64, flows []queues.QueuedFlow) error
	// Drops sees those of a slot's cells that found their buffer full, if any did.
	Drops func(slot int64, cells []queues.Pair) error
	// Matching sees each matching as the scheduler gave it, once it is found
	// valid. It may pair the ports of an empty queue. A slot has several under
	// speedup, and none while the inputs are empty or in the output-queued switch.
	Matching func(slot int64, match []queues.Pair) error
	// Departures sees the cells delivered in a slot, warm-up included.
	Departures func(slot int64, cells []queues.Cell) error
	// Progress is told now and then how many slots have been simulated.
	Progress func(slots int64)
}
