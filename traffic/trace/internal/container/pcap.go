package container

import "github.com/switchsim/switchsim/internal/usage"

const (
	magicMicro    = 0xa1b2c3d4
	magicNano     = 0xa1b23c4d
	magicModified = 0xa1b2cd34 // eight more bytes in each record header
)

type pcap struct {
	stream
	order        byteOrder
	link         uint16
	headerBytes  int
	nanosPerTick int64
	maybeSwapped bool // before version 2.4 the two lengths came in either order
}

func newPcap(s stream, order byteOrder, magic uint32) (Reader, error) {
	p := &pcap{stream: s, order: order, headerBytes: 16, nanosPerTick: 1000}
	header, err := p.take(24)
	if err != nil {
		return nil, err
	}
	major, minor := order.uint16(header[4:]), order.uint16(header[6:])
	if major != 2 {
		return nil, usage.Errorf("pcap version %d.%d is unknown; only version 2 can be read", major, minor)
	}
	p.maybeSwapped = minor < 4
	p.link = uint16(order.uint32(header[20:])) // the upper half describes the checksum
	switch magic {
	case magicNano:
		p.nanosPerTick = 1
	case magicModified:
		p.headerBytes = 24
	}
	return p, nil
}

// Next ignores the snapshot length, which real files exceed or leave at 0.
func (p *pcap) Next(f *Frame) (err error) {
	start := p.offset
	if len(p.window) < p.headerBytes {
		if err := p.begin(p.headerBytes); err != nil {
			return err
		}
	}
	header := p.cut(p.headerBytes)
	captured, wire := p.order.uint32(header[8:]), p.order.uint32(header[12:])
	if p.maybeSwapped && captured > wire {
		captured, wire = wire, captured
	}
	if captured > MaxRecordBytes {
		return tooLong(start, captured)
	}
	f.Time = Time{int64(p.order.uint32(header)), int64(p.order.uint32(header[4:])) * p.nanosPerTick}
	if f.Time.Nanos >= 1e9 {
		f.Time = Time{f.Time.Seconds + f.Time.Nanos/1e9, f.Time.Nanos % 1e9}
	}
	f.Timed, f.WireBytes, f.Link = true, wire, p.link
	if n := int(captured); n <= len(p.window) { // nearly always, and worth saving the calls for
		f.Head = p.cut(n)[:min(n, HeadBytes)]
		return nil
	}
	f.Head, _, err = p.body(int64(captured))
	return err
}
