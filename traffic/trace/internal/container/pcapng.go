package container

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"

	"github.com/switchsim/switchsim/internal/usage"
)

const (
	sectionBlock   = 0x0a0d0d0a
	reservedBlock  = 0
	interfaceBlock = 1
	obsoleteBlock  = 2 // the packet block of early versions
	simpleBlock    = 3
	enhancedBlock  = 6

	byteOrderMagic = 0x1a2b3c4d

	optionEnd        = 0
	optionResolution = 9  // if_tsresol
	optionOffset     = 14 // if_tsoffset

	maxInterfaces = 1 << 16
)

type pcapng struct {
	stream
	order      byteOrder
	interfaces []captureInterface // of the current section
	start      int64              // of the current block
	length     uint32             // likewise, with its 12 bytes of framing

	readable       bool   // some section has had a known version
	passing        bool   // the current one has not
	passed         int    // how many have not
	unknownVersion string // of the last of those
}

type captureInterface struct {
	link           uint16
	snapshot       uint32
	ticksPerSecond uint64 // 0 if that is more than 64 bits hold
	offsetSeconds  int64
}

// newPcapng looks for the byte-order magic too, since the type of a section
// block is also what a text file with empty first lines could begin with.
func newPcapng(in *bufio.Reader) (Reader, error) {
	head, err := in.Peek(12)
	if err == nil && head[4] >= '\t' && head[5] >= '\t' && head[6] >= '\t' && head[7] >= '\t' {
		return nil, ErrNotCapture
	}
	return &pcapng{stream: stream{in: in}}, nil
}

func (p *pcapng) Next(f *Frame) error {
	for {
		p.start = p.offset
		err := p.begin(8)
		if err != nil {
			if errors.Is(err, io.EOF) && !p.readable {
				return usage.Errorf("pcapng version %s is unknown; only version 1 can be read", p.unknownVersion)
			}
			return err
		}
		header := p.cut(8)
		kind := p.order.uint32(header)
		p.length = p.order.uint32(header[4:])
		if p.passing && kind != sectionBlock {
			kind = reservedBlock
		}
		switch kind {
		case enhancedBlock, obsoleteBlock:
			return p.packet(f, kind)
		case simpleBlock:
			return p.simplePacket(f)
		case sectionBlock:
			err = p.section()
		case interfaceBlock:
			err = p.addInterface()
		default:
			if _, err = p.fields(0); err == nil {
				_, err = p.rest()
			}
		}
		if err != nil {
			return err
		}
	}
}

func (p *pcapng) Warning() string {
	switch p.passed {
	case 0:
		return ""
	case 1:
		return "a section of unknown version " + p.unknownVersion + " was passed over, with any packets in it"
	}
	return fmt.Sprintf("%d sections of unknown versions such as %s were passed over, with any packets in them", p.passed, p.unknownVersion)
}

// fields checks the block's length, and takes its n bytes of fixed fields.
func (p *pcapng) fields(n int) ([]byte, error) {
	if p.length%4 != 0 || p.left() < int64(n) {
		return nil, damaged(p.start, "a block cannot be %d bytes long", p.length)
	}
	return p.take(n)
}

// packetFields is fields for a block that holds a packet. Others may have any length.
func (p *pcapng) packetFields(n int) ([]byte, error) {
	if p.length > MaxRecordBytes {
		return nil, tooLong(p.start, p.length)
	}
	return p.fields(n)
}

// left is the number of bytes before the block's closing length.
func (p *pcapng) left() int64 { return p.start + int64(p.length) - 4 - p.offset }

// rest consumes what remains of the block, and returns the start of that.
func (p *pcapng) rest() ([]byte, error) {
	n := p.left()
	head, tail, err := p.body(n + 4)
	if err != nil {
		return nil, err
	}
	if closing := p.order.uint32(tail); closing != p.length {
		return nil, damaged(p.start, "a block's length is %d at its start and %d at its end", p.length, closing)
	}
	return head[:min(n, int64(len(head)))], nil
}

func (p *pcapng) section() error {
	magic, err := p.take(4)
	if err != nil {
		return err
	}
	if p.order.uint32(magic) != byteOrderMagic {
		p.order, p.length = !p.order, bits.ReverseBytes32(p.length)
	}
	if p.order.uint32(magic) != byteOrderMagic {
		return damaged(p.start, "a section has no byte-order magic")
	}
	fields, err := p.fields(4)
	if err != nil {
		return err
	}
	major, minor := p.order.uint16(fields), p.order.uint16(fields[2:])
	if p.passing = major != 1; p.passing {
		p.passed, p.unknownVersion = p.passed+1, fmt.Sprintf("%d.%d", major, minor)
	}
	p.readable = p.readable || !p.passing
	p.interfaces = p.interfaces[:0]
	_, err = p.rest()
	return err
}

func (p *pcapng) addInterface() error {
	if len(p.interfaces) == maxInterfaces {
		return usage.Errorf("a section has more than the limit of %d interfaces", maxInterfaces)
	}
	fields, err := p.fields(8)
	if err != nil {
		return err
	}
	added := captureInterface{link: p.order.uint16(fields), snapshot: p.order.uint32(fields[4:]), ticksPerSecond: 1e6}
	for p.left() > 0 {
		header, err := p.take(4)
		if err != nil {
			return err
		}
		code, size := p.order.uint16(header), int(p.order.uint16(header[2:]))
		if code == optionEnd {
			break
		}
		if int64(size) > p.left() {
			return damaged(p.start, "an option runs past the end of its block")
		}
		value, err := p.take((size + 3) &^ 3)
		switch {
		case err != nil:
			return err
		case code == optionResolution && size == 1:
			added.ticksPerSecond = ticksPerSecond(value[0])
		case code == optionOffset && size == 8:
			added.offsetSeconds = int64(p.order.uint64(value))
		}
	}
	p.interfaces = append(p.interfaces, added)
	_, err = p.rest()
	return err
}

// ticksPerSecond is a power of two if the top bit is set, and else of ten.
func ticksPerSecond(resolution byte) uint64 {
	if resolution >= 0x80 {
		return 1 << (resolution - 0x80)
	}
	if resolution > 19 {
		return 0
	}
	ticks := uint64(1)
	for range resolution {
		ticks *= 10
	}
	return ticks
}

func (p *pcapng) packet(f *Frame, kind uint32) error {
	fields, err := p.packetFields(20)
	if err != nil {
		return err
	}
	id := p.order.uint32(fields)
	if kind == obsoleteBlock {
		id = uint32(p.order.uint16(fields))
	}
	if uint64(id) >= uint64(len(p.interfaces)) {
		return damaged(p.start, "a packet names interface %d, which its section does not describe", id)
	}
	from := &p.interfaces[id]
	captured := p.order.uint32(fields[12:])
	if int64(captured) > p.left() {
		return damaged(p.start, "a packet of %d bytes does not fit its block", captured)
	}
	f.Link, f.WireBytes = from.link, p.order.uint32(fields[16:])
	if f.Timed = from.ticksPerSecond != 0; f.Timed {
		f.Time = from.time(uint64(p.order.uint32(fields[4:]))<<32 | uint64(p.order.uint32(fields[8:])))
	}
	head, err := p.rest()
	f.Head = head[:min(len(head), int(captured))]
	return err
}

func (p *pcapng) simplePacket(f *Frame) error {
	fields, err := p.packetFields(4)
	if err != nil {
		return err
	}
	if len(p.interfaces) == 0 {
		return damaged(p.start, "a packet comes before any interface")
	}
	from := &p.interfaces[0]
	f.Link, f.WireBytes, f.Timed = from.link, p.order.uint32(fields), false
	captured := min(f.WireBytes, HeadBytes)
	if from.snapshot != 0 {
		captured = min(captured, from.snapshot)
	}
	head, err := p.rest()
	f.Head = head[:min(len(head), int(captured))]
	return err
}

// time holds seconds within ±2⁶¹ before it adds them, so that nothing overflows.
func (c *captureInterface) time(ticks uint64) Time {
	const most = math.MaxInt64 / 4
	seconds := int64(min(ticks/c.ticksPerSecond, most)) + max(-most, min(c.offsetSeconds, most))
	high, low := bits.Mul64(ticks%c.ticksPerSecond, 1e9)
	nanos, _ := bits.Div64(high, low, c.ticksPerSecond)
	return Time{seconds, int64(nanos)}
}
