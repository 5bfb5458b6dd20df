package trace

import (
	"cmp"
	"context"
	"io"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic/trace/internal/decode"
	"github.com/switchsim/switchsim/traffic/trace/internal/packets"
)

// A pass is one reading of a trace. Scans and replays share it, so they agree
// on every packet's queue, size and time.
type pass struct {
	*Trace
	ctx     context.Context
	readers []*packets.Reader
	merger  *packets.Merger
	read    int64

	// These describe the packet that next returned, unless it is skipped.
	queue   queues.Pair
	cells   int64
	gap     uint64 // since the last replayed packet, after maxGap
	elapsed uint64 // since the first

	last      uint64 // the last replayed packet's own time
	shortened int64  // gaps, by maxGap
}

// newPass copies what it reads of each file to that file's tap, if there are taps.
func (t *Trace) newPass(ctx context.Context, reading packets.Options, taps []io.Writer) (*pass, error) {
	p := &pass{Trace: t, ctx: ctx}
	for i, f := range t.files {
		var content io.Reader = io.NewSectionReader(f.content, 0, f.size)
		if taps != nil {
			content = io.TeeReader(content, taps[i])
		}
		r, err := packets.Open(ctx, f.name, content, reading)
		if err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
		if p.readers = append(p.readers, r); r.Cells != p.readers[0].Cells {
			return nil, usage.Errorf("%s and %s cannot be replayed together: one counts slots and the other seconds", t.files[0].name, f.name)
		}
	}
	p.merger = packets.Merge(p.readers, t.together)
	return p, nil
}

// next returns the next packet, skipped ones included, or io.EOF.
func (p *pass) next() (*packets.Packet, error) {
	if p.read++; p.read%4096 == 0 && p.ctx.Err() != nil {
		return nil, p.ctx.Err()
	}
	packet, err := p.merger.Next()
	if err != nil {
		return nil, cmp.Or(p.ctx.Err(), err)
	}
	if packet.Skip != "" {
		return packet, nil
	}
	if packet.Source.Kind == decode.Port {
		p.queue = queues.Pair{Input: int32(packet.Source.Low), Output: int32(packet.Destination.Low)}
	} else if queue, ok := p.portMap(packet); ok {
		p.queue = queue
	} else {
		packet.Skip = "address in no subnet"
		return packet, nil
	}
	cellBytes, ofCells := uint32(p.options.CellBytes), p.readers[0].Cells
	switch {
	case ofCells:
		p.cells, packet.WireBytes, packet.Bytes = packet.Cells, packet.Cells*int64(cellBytes), cellBytes
	case p.options.Flows:
		if p.cells = (packet.WireBytes + int64(cellBytes) - 1) / int64(cellBytes); p.cells > queues.MaxPortCells {
			return nil, usage.Errorf("%s has a flow of %d bytes, which is more than the limit of %d cells; use larger cells",
				p.files[packet.File].name, packet.WireBytes, queues.MaxPortCells)
		}
	default:
		p.cells = int64((packet.Bytes + cellBytes - 1) / cellBytes)
	}

	p.gap = 0
	if p.last != packets.Untimed {
		p.gap = packet.Time - p.last
	}
	if p.maxGap > 0 && p.gap > p.maxGap && !ofCells {
		p.gap = p.maxGap
		p.shortened++
	}
	p.last = packet.Time
	p.elapsed += p.gap
	return packet, nil
}
