package trace

import (
	"context"
	"errors"
	"io"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic"
)

// maxWaiting bounds the packets that wait for input links, and the cells of a slot.
// Tests lower it.
var maxWaiting int64 = 1 << 26

var errChanged = errors.New("the trace changed while it was being read")

// Source starts a replay. With Options.Flows the source is a
// [traffic.FlowSource]. Otherwise, unless the trace is one of cells, it is a
// [traffic.PacketSource], in which each input has a link that delivers one cell
// a slot; linkWait, if not nil, is told how many slots each packet waits for
// its link. A source needs no closing, and fails once ctx is done.
func (t *Trace) Source(ctx context.Context, timing Timing, linkWait func(slots int64)) (traffic.Source, error) {
	s, err := t.scale(timing)
	if err != nil {
		return nil, err
	}
	p, err := t.newPass(ctx, t.reading, nil)
	if err != nil {
		return nil, err
	}
	a := arrivals{pass: p, scale: s}
	if err := a.advance(); err != nil {
		return nil, err
	}
	if t.options.Flows {
		return &flowSource{arrivals: a}, nil
	}
	if t.info.OfCells {
		return &cellSource{arrivals: a}, nil
	}
	return &packetSource{arrivals: a, links: make([]link, t.info.Ports), linkWait: linkWait}, nil
}

// arrivals holds the next packet to reach the switch, in the pass's fields.
type arrivals struct {
	*pass
	scale   scale
	due     int64 // its slot
	offered int64 // cells up to and with it
	ended   bool
}

func (a *arrivals) advance() error {
	for {
		packet, err := a.next()
		switch {
		case err == nil && packet.Skip != "":
			continue
		case err == nil:
		case !errors.Is(err, io.EOF):
			return err
		case a.offered != a.info.Cells:
			return errChanged
		default:
			a.ended = true
			return nil
		}
		position := a.elapsed
		switch a.scale.position {
		case bySlot:
			position = packet.Time - 1
		case byCells:
			position = uint64(a.offered)
		}
		a.offered += a.cells
		var ok bool
		if a.due, ok = a.scale.slot(position); !ok {
			return errChanged
		}
		return nil
	}
}

// A cellSource puts each cell straight into its queue.
type cellSource struct {
	arrivals
	batch []queues.Pair
}

func (s *cellSource) Next() (int64, []queues.Pair, error) {
	if s.ended {
		return 0, nil, io.EOF
	}
	slot := s.due
	for s.batch = s.batch[:0]; !s.ended && s.due == slot; {
		if int64(len(s.batch)) == maxWaiting {
			return 0, nil, usage.Errorf("slot %d has more than the limit of %d cells", slot, maxWaiting)
		}
		if n := len(s.batch); n == cap(s.batch) { // append's small steps would leave four times as much garbage
			s.batch = append(make([]queues.Pair, 0, max(2*n, 16)), s.batch...)
		}
		s.batch = append(s.batch, s.queue)
		if err := s.advance(); err != nil {
			return 0, nil, err
		}
	}
	return slot, s.batch, nil
}

// A packetSource sends each packet over its input's link, first come first served.
type packetSource struct {
	arrivals
	links    []link
	busy     []int32 // the inputs whose links have a packet
	waiting  int64
	slot     int64 // the next one, while a link is busy
	steps    uint
	linkWait func(slots int64)
	batch    []queues.Pair
	ends     []int32
}

type link struct {
	ring        []waitingPacket // its length is 0 or a power of two
	head, count int
	sent        int32 // cells of the head packet
	free        int64 // the slot after the last of its cells
}

type waitingPacket struct{ output, cells int32 }

func (s *packetSource) PacketEnds() []int32 { return s.ends }

func (s *packetSource) Next() (int64, []queues.Pair, error) {
	if s.steps++; s.steps%4096 == 0 && s.ctx.Err() != nil { // the links may drain for long without reading
		return 0, nil, s.ctx.Err()
	}
	if len(s.busy) == 0 {
		if s.ended {
			return 0, nil, io.EOF
		}
		s.slot = s.due
	}
	for !s.ended && s.due <= s.slot {
		if err := s.admit(); err != nil {
			return 0, nil, err
		}
	}
	s.batch, s.ends = s.batch[:0], s.ends[:0]
	busy := s.busy[:0]
	for _, input := range s.busy {
		l := &s.links[input]
		packet, end := l.ring[l.head], int32(0)
		if l.sent++; l.sent == packet.cells {
			end = packet.cells
			l.pop()
			s.waiting--
		}
		s.batch, s.ends = append(s.batch, queues.Pair{Input: input, Output: packet.output}), append(s.ends, end)
		if l.count > 0 {
			busy = append(busy, input)
		}
	}
	s.busy = busy
	s.slot++
	return s.slot - 1, s.batch, nil
}

func (s *packetSource) admit() error {
	if s.waiting++; s.waiting > maxWaiting {
		return usage.Errorf("more than the limit of %d packets wait for their input links; lower the load, raise the line rate or set --max-gap", maxWaiting)
	}
	l := &s.links[s.queue.Input]
	if l.count == 0 {
		s.busy = append(s.busy, s.queue.Input)
	}
	l.push(waitingPacket{s.queue.Output, int32(s.cells)})
	start := max(l.free, s.due)
	l.free = start + s.cells
	if s.linkWait != nil {
		s.linkWait(start - s.due)
	}
	return s.advance()
}

// leastRing is the length below which a ring does not shrink.
const leastRing = 1 << 12

func (l *link) push(p waitingPacket) {
	if l.count == len(l.ring) {
		l.resize(max(2*l.count, 8))
	}
	l.ring[(l.head+l.count)&(len(l.ring)-1)] = p
	l.count++
}

// pop gives memory back, so that the links together hold little more than what waits.
func (l *link) pop() {
	l.sent, l.head, l.count = 0, (l.head+1)&(len(l.ring)-1), l.count-1
	if len(l.ring) > leastRing && l.count < len(l.ring)/4 {
		l.resize(len(l.ring) / 2)
	}
}

func (l *link) resize(length int) {
	ring := make([]waitingPacket, length)
	copied := copy(ring[:l.count], l.ring[l.head:])
	copy(ring[copied:l.count], l.ring)
	l.ring, l.head = ring, 0
}
