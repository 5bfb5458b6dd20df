package container

import (
	"bufio"
	"encoding/binary"
	"slices"
)

// LinkERF is the link type of a frame that is a whole record of Endace's
// Extensible Record Format, in a file of those or inside another capture.
const LinkERF = 197

const (
	erfHeaderBytes = 16

	erfMetadata = 27
	erfPadding  = 48 // also the highest type
)

// An erfHeader starts every record.
type erfHeader []byte

func (h erfHeader) kind() byte        { return h[8] & 0x7f }
func (h erfHeader) recordBytes() int  { return int(binary.BigEndian.Uint16(h[10:])) }
func (h erfHeader) wireBytes() uint32 { return uint32(binary.BigEndian.Uint16(h[14:])) }
func (h erfHeader) isPacket() bool    { return h.kind() != erfMetadata && h.kind() != erfPadding }

func (h erfHeader) valid() bool {
	return h.kind() >= 1 && h.kind() <= erfPadding && h.recordBytes() >= erfHeaderBytes
}

// time rounds a binary fraction of a second to the nearest nanosecond.
func (h erfHeader) time() Time {
	nanos := (int64(binary.LittleEndian.Uint32(h))*1e9 + 1<<31) >> 32
	return Time{int64(binary.LittleEndian.Uint32(h[4:])) + nanos/1e9, nanos % 1e9}
}

// ReadERFHeader gives a frame of the link type ERF the time and length that its
// record states. It returns false if the record is no packet.
func (f *Frame) ReadERFHeader() bool {
	if len(f.Head) < erfHeaderBytes {
		return true
	}
	h := erfHeader(f.Head)
	f.Time, f.Timed, f.WireBytes = h.time(), true, h.wireBytes()
	return h.isPacket()
}

// sureERFRecords is how many records in a row chance does not make.
const sureERFRecords = 4

// erfRecords stands in for the magic number that ERF lacks. It counts the whole
// records at the start of a stream, up to sureERFRecords. It returns 0 if a
// header among them is invalid or a year from the one before, or if they could
// be text.
func erfRecords(in *bufio.Reader) (records int) {
	const year = 365 * 24 * 3600
	data, _ := in.Peek(bufferBytes) // an error comes again to whoever reads on
	if !slices.ContainsFunc(data[:min(len(data), 64)], func(c byte) bool { return c >= 1 && c < '\t' }) {
		return 0
	}
	for last := int64(0); records < sureERFRecords && len(data) >= erfHeaderBytes; records++ {
		h := erfHeader(data)
		if !h.valid() {
			return 0
		}
		if now := h.time().Seconds; h.isPacket() {
			if last != 0 && max(now-last, last-now) > year {
				return 0
			}
			last = now
		}
		if h.recordBytes() > len(data) {
			break
		}
		data = data[h.recordBytes():]
	}
	return records
}

type erf struct{ stream }

func (e *erf) Next(f *Frame) (err error) {
	if err := e.begin(erfHeaderBytes); err != nil {
		return err
	}
	h := erfHeader(e.window)
	if !h.valid() {
		return damaged(e.offset, "no ERF record has type %d and %d bytes", h.kind(), h.recordBytes())
	}
	f.Link = LinkERF
	f.Head, _, err = e.body(int64(h.recordBytes()))
	return err
}
