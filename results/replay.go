package results

import (
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic/trace"
)

// Packets accounts for every packet of a trace: Read = Replayed + Skipped.
type Packets struct {
	Read      int64            `json:"read"`
	Replayed  int64            `json:"replayed"`
	Skipped   int64            `json:"skipped"`
	SkippedBy map[string]int64 `json:"skipped_by_reason,omitempty"`
}

// Replay is what a record says of a trace beyond the figures of the switch.
type Replay struct {
	Synthetic    bool        `json:"synthetic,omitempty"` // the built-in generated capture
	WireBytes    int64       `json:"wire_bytes"`          // of the replayed packets
	PaddingBytes int64       `json:"padding_bytes"`       // added to fill their last cells
	Clock        trace.Clock `json:"clock"`
	// CaptureHeaderBytes is the part of WireBytes that the capture added, and that makes no cells.
	CaptureHeaderBytes int64 `json:"capture_header_bytes,omitempty"`
	// Slots runs from slot 0 to the one in which the last packet reaches its
	// input link. The loads are the cells offered to each port, over that.
	Slots       int64     `json:"slots"`
	InputLoads  []float64 `json:"input_loads,omitempty"`
	OutputLoads []float64 `json:"output_loads,omitempty"`
	// LinkWait is the time, in slots, that packets waited for their input link.
	// It is no part of the delay in the switch.
	LinkWait *switchsim.Delay `json:"link_wait,omitempty"`
	// SlotSeconds is the length of a slot, given a line rate.
	SlotSeconds float64 `json:"slot_seconds,omitempty"`
	// With it come the record's three delays in seconds.
	DelaySeconds       *Seconds `json:"delay_seconds,omitempty"`
	PacketDelaySeconds *Seconds `json:"packet_delay_seconds,omitempty"`
	LinkWaitSeconds    *Seconds `json:"link_wait_seconds,omitempty"`
	FCTSeconds         *Seconds `json:"fct_seconds,omitempty"` // and, of flows, their completion times
	// Matrix lists the cells offered to each queue that got any.
	Matrix []trace.Queue `json:"matrix,omitempty"`
}

// Seconds is a summary of delays, in seconds.
type Seconds struct {
	Mean float64 `json:"mean"`
	P50  float64 `json:"p50"`
	P90  float64 `json:"p90"`
	P99  float64 `json:"p99"`
	P999 float64 `json:"p999"`
	Max  float64 `json:"max"`
}
