// Package container takes frames out of pcap, pcapng and ERF files, and undoes
// their compression.
//
// It exists because pcapgo (google/gopacket v1.1.19), with its defaults,
// disagreed with tshark on 23 of 50 files. That reader silently drops packets of
// a second link type, keeps link types in 8 bits (which breaks Linux SLL2),
// misreads binary timestamp resolutions, takes a cut-off file for a clean end,
// refuses a snapshot length of 0, and allocates whatever a length field claims.
// This one works in a fixed buffer: no length field causes an allocation.
package container

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"

	"github.com/switchsim/switchsim/internal/usage"
)

const (
	// MaxRecordBytes is the size of the largest record or block that holds a packet.
	MaxRecordBytes = 16 << 20
	// HeadBytes is how much of a frame is kept, which is ample for its headers.
	HeadBytes = 1024

	bufferBytes = 64 << 10
)

// A Frame is one captured packet.
type Frame struct {
	Head      []byte // its first captured bytes, valid until the next frame is read
	WireBytes uint32
	Link      uint16 // the LINKTYPE_ number
	Timed     bool   // false if the file gives it no timestamp
	Time      Time
}

// A Time counts from 1970. Captures hold dates that 64-bit nanoseconds cannot.
type Time struct {
	Seconds int64
	Nanos   int64 // from 0 to 999,999,999
}

// A Reader yields frames. Next returns io.EOF at a clean end, and
// io.ErrUnexpectedEOF if the file stops inside a record.
type Reader interface {
	Next(*Frame) error
	// Warning says what the reader has passed over so far, if that matters.
	Warning() string
}

// ErrNotCapture says that a stream begins like no capture. None of it is consumed.
var ErrNotCapture = errors.New("not a capture")

// NewReader reads the capture in a stream that came from [Decompress].
func NewReader(in *bufio.Reader) (Reader, error) {
	head, err := in.Peek(4)
	if errors.Is(err, io.EOF) {
		return nil, ErrNotCapture
	}
	if err != nil {
		return nil, err
	}
	if binary.LittleEndian.Uint32(head) == sectionBlock {
		return newPcapng(in)
	}
	for _, order := range []byteOrder{little, big} {
		if magic := order.uint32(head); magic == magicMicro || magic == magicNano || magic == magicModified {
			return newPcap(stream{in: in}, order, magic)
		}
	}
	switch string(head) {
	case "snoo", "GMBU", "RTSS", "XCP\x00", "TRSN":
		return nil, usage.Errorf("it is a capture, but not pcap, pcapng or ERF; convert it with: editcap -F pcapng FILE new.pcapng")
	}
	if erfRecords(in) > 0 {
		return &erf{stream{in: in}}, nil
	}
	return nil, ErrNotCapture
}

// byteOrder is binary.ByteOrder without the interface call.
type byteOrder bool

const little, big byteOrder = false, true

func (o byteOrder) uint16(b []byte) uint16 {
	if o == big {
		return binary.BigEndian.Uint16(b)
	}
	return binary.LittleEndian.Uint16(b)
}

func (o byteOrder) uint32(b []byte) uint32 {
	if o == big {
		return binary.BigEndian.Uint32(b)
	}
	return binary.LittleEndian.Uint32(b)
}

func (o byteOrder) uint64(b []byte) uint64 {
	if o == big {
		return bits.ReverseBytes64(binary.LittleEndian.Uint64(b))
	}
	return binary.LittleEndian.Uint64(b)
}

// stream hands out the buffer's own bytes, to save a copy per frame.
type stream struct {
	in     *bufio.Reader
	window []byte // the buffered bytes that are not yet taken
	peeked int    // the window's length when it was last widened
	offset int64  // of the window, in the uncompressed file
	head   [HeadBytes]byte
}

func (*stream) Warning() string { return "" }

// take consumes n ≤ bufferBytes bytes, which are valid until the next call.
func (s *stream) take(n int) ([]byte, error) {
	if len(s.window) < n {
		if err := s.begin(n); errors.Is(err, io.EOF) {
			return nil, io.ErrUnexpectedEOF
		} else if err != nil {
			return nil, err
		}
	}
	return s.cut(n), nil
}

// cut is take for bytes that are in the window already.
func (s *stream) cut(n int) []byte {
	taken := s.window[:n]
	s.window = s.window[n:]
	s.offset += int64(n)
	return taken
}

// begin widens the window to n bytes at the start of a record, where the file
// may end cleanly.
func (s *stream) begin(n int) error {
	if len(s.window) >= n {
		return nil
	}
	if _, err := s.in.Discard(s.peeked - len(s.window)); err != nil {
		return err
	}
	_, err := s.in.Peek(n)
	s.peeked = s.in.Buffered()
	s.window, _ = s.in.Peek(s.peeked)
	if len(s.window) > 0 && errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (s *stream) skip(n int64) error {
	for ; n > 0; n -= bufferBytes {
		if _, err := s.take(int(min(n, bufferBytes))); err != nil {
			return err
		}
	}
	return nil
}

// body consumes n bytes, and returns the first HeadBytes of them and the last four.
func (s *stream) body(n int64) (head, tail []byte, err error) {
	if n <= bufferBytes {
		all, err := s.take(int(n))
		if err != nil {
			return nil, nil, err
		}
		return all[:min(n, HeadBytes)], all[max(n-4, 0):], nil
	}
	if head, err = s.take(HeadBytes); err != nil {
		return nil, nil, err
	}
	copy(s.head[:], head)
	if err = s.skip(n - HeadBytes - 4); err != nil {
		return nil, nil, err
	}
	tail, err = s.take(4)
	return s.head[:], tail, err
}

func damaged(offset int64, format string, args ...any) error {
	return usage.Errorf("the capture is damaged at byte %d: "+format, append([]any{offset}, args...)...)
}

func tooLong(offset int64, size uint32) error {
	return damaged(offset, "a record claims %d bytes, above the limit of %d MiB", size, MaxRecordBytes>>20)
}
