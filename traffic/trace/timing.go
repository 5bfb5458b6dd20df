package trace

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/traffic/trace/internal/packets"
)

// DefaultLoad is the load of a trace of packets whose Timing is zero.
const DefaultLoad = 0.9

const (
	maxLoad     = 100
	maxLineRate = 1e15
)

// Timing says how a trace's time becomes slots. Set at most one field. With
// neither, packets replay at DefaultLoad and cells keep their slots.
type Timing struct {
	// Load scales time so that the busiest input or output is offered this many
	// cells per slot.
	Load float64
	// LineRate keeps real time, for ports of this many bits per second.
	LineRate float64
}

// A scale maps a packet's position in the trace to its slot, in integers.
type scale struct {
	position  position
	mul, div  uint64
	slotCount int64
}

type position int

const (
	byElapsed position = iota
	bySlot             // a trace of cells that keeps its slots
	byCells            // the cells before it: for a trace without time, under a load
)

func (s scale) slot(position uint64) (slot int64, ok bool) {
	high, low := bits.Mul64(position, s.mul)
	if high >= s.div {
		return 0, false
	}
	quotient, _ := bits.Div64(high, low, s.div)
	return int64(quotient), quotient <= packets.MaxSlot
}

// Slots returns the number of slots from slot 0 to the one in which the last
// packet reaches its input link. A port's offered load is its cells over that.
// It fails if the timing is invalid, or there is nothing to replay.
func (t *Trace) Slots(timing Timing) (int64, error) {
	s, err := t.scale(timing)
	return s.slotCount, err
}

func (t *Trace) scale(timing Timing) (scale, error) {
	info := &t.info
	name := info.Files[0].Name
	if len(info.Files) > 1 {
		name = "the trace"
	}
	switch {
	case !(timing.Load >= 0 && timing.Load <= maxLoad):
		return scale{}, usage.Errorf("the load of a trace must be above 0 and at most %d, not %v", maxLoad, timing.Load)
	case timing.LineRate != 0 && !(timing.LineRate >= 1 && timing.LineRate <= maxLineRate):
		return scale{}, usage.Errorf("the line rate must be from 1 to %g bits per second, not %v", maxLineRate, timing.LineRate)
	case timing.Load != 0 && timing.LineRate != 0:
		return scale{}, usage.Errorf("give a load or a line rate, not both: a load scales the trace's time, and a line rate keeps it")
	case info.Packets == 0:
		return scale{}, usage.Errorf("nothing to replay: %s holds no packets", name)
	case info.Replayed == 0:
		return scale{}, usage.Errorf("nothing to replay: every packet of %s is skipped (%s)", name, counted(info.SkippedBy))
	case t.crowd > maxWaiting && (t.span > 0 || timing.LineRate != 0 || info.OfCells && timing.Load == 0):
		// Only a load spreads a trace that has one time.
		return scale{}, usage.Errorf("%s: %s", name, t.crowded())
	case info.OfCells && timing.Load == 0:
		return scale{bySlot, 1, 1, info.Slots}, nil
	case timing.LineRate != 0:
		s := scale{position: byElapsed, mul: uint64(math.Round(timing.LineRate)), div: uint64(info.CellBytes) * 8e9}
		last, ok := s.slot(t.span)
		if !ok {
			return scale{}, usage.Errorf("at that line rate the trace lasts more than the limit of 2^62 slots; shorten its gaps with --max-gap")
		}
		s.slotCount = last + 1
		return s, nil
	}
	slots := math.Ceil(float64(t.busiest) / cmp.Or(timing.Load, DefaultLoad))
	if slots > packets.MaxSlot {
		return scale{}, usage.Errorf("at load %v the trace lasts more than the limit of 2^62 slots", timing.Load)
	}
	s := scale{byElapsed, uint64(slots) - 1, t.span, int64(slots)}
	if t.span == 0 {
		s.position, s.div = byCells, max(uint64(info.Cells-t.lastCells), 1)
	}
	return s, nil
}
