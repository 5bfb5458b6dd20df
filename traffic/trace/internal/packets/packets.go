// Package packets reads any trace file, capture or text, as packets with
// addresses and a time that never runs backwards.
package packets

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/traffic/trace/internal/container"
	"github.com/switchsim/switchsim/traffic/trace/internal/decode"
)

// A Packet is a frame of a capture or a row of a text trace.
type Packet struct {
	decode.Headers
	// Time is in nanoseconds from an arbitrary origin, and is Untimed until the
	// file's first timestamp. In a trace of cells it is the slot plus one.
	Time      uint64
	WireBytes int64  // as the file gives it; Bytes is what makes cells
	Cells     int64  // in a trace of cells: 1, or those of a flow
	File      int    // its position among the files that are merged
	Skip      string // why it cannot be replayed, if so
}

// The reasons for skipping a packet, apart from an unknown link type.
const (
	noAddresses = "no addresses"
	noLength    = "length of zero"
	TooLong     = "longer than the limit of 16 MiB"
)

// Counts is what a reader has seen so far.
type Counts struct {
	Clock
	Links    map[string]int64 // packets by link type; complete after io.EOF
	CutShort bool
}

// Options says how to read a file.
type Options struct {
	Ports int  // a text trace may name those below this
	Inner bool // hosts are those inside any tunnels

	// The rest is for text traces.
	Columns       Columns
	Unit          TimeUnit
	UnitGiven     bool // if not, a column's name may give another unit than Seconds
	Flows         bool // a row is a flow, of any size
	NumberedHosts bool // whole numbers are hosts, not ports
	// HostNames, unless nil, is given the name of each host that has one.
	HostNames map[decode.Address]string
}

// A Reader reads one file.
type Reader struct {
	Counts
	Cells bool // the file is a text trace of cells

	name string
	text *text

	capture container.Reader
	decoder *decode.Decoder
	frame   container.Frame
	link    uint16 // of the latest frames
	run     int64  // how many of those are not yet in Links
}

// Open finds a file's form from its content. Errors call it name. Reading fails
// once ctx is done.
func Open(ctx context.Context, name string, file io.Reader, o Options) (*Reader, error) {
	r := &Reader{name: name, Counts: Counts{Links: map[string]int64{}}}
	in, err := container.Decompress(ctx, file)
	if err == nil {
		r.capture, err = container.NewReader(in)
	}
	switch {
	case err == nil && o.Flows:
		return nil, usage.Errorf("%s is a capture of packets; --flows reads text with the header slot,input,output,cells or time,src,dst,bytes", name)
	case err == nil:
		r.decoder = decode.New(o.Inner)
	case errors.Is(err, container.ErrNotCapture):
		if err = r.openText(in, o); !errors.Is(err, io.ErrUnexpectedEOF) {
			return r, err
		}
		fallthrough
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, usage.Errorf("%s is cut short inside its header", name)
	default:
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return r, nil
}

// Next reads a packet, or returns io.EOF. A file that is cut short ends after
// its last whole packet.
func (r *Reader) Next(p *Packet) (err error) {
	p.Skip = ""
	if r.text != nil {
		err = r.nextRow(p)
	} else {
		err = r.nextFrame(p)
	}
	switch {
	case err != nil:
		r.countRun()
		if errors.Is(err, io.ErrUnexpectedEOF) {
			r.CutShort = true
			return io.EOF
		}
	case p.Skip != "", r.Cells:
	case p.Source.Kind == decode.None && p.Destination.Kind == decode.None:
		p.Skip = noAddresses
	case p.Bytes == 0:
		p.Skip = noLength
	case p.WireBytes > container.MaxRecordBytes && (r.text == nil || !r.text.Flows):
		p.Skip = TooLong
	}
	return err
}

// IsText reports whether the file is a text trace.
func (r *Reader) IsText() bool { return r.text != nil }

// Adrift reports whether the file's times lack a day or a known zone.
func (r *Reader) Adrift() bool {
	return r.text != nil && (r.text.notation == timesOfDay || r.text.calendar.unknown)
}

// Warnings says, after io.EOF, what was passed over or may be misread.
func (r *Reader) Warnings() []string {
	if r.text != nil {
		return r.text.warnings
	}
	if warning := r.capture.Warning(); warning != "" {
		return []string{warning}
	}
	return nil
}

func (r *Reader) nextFrame(p *Packet) error {
	f := &r.frame
	for {
		if err := r.capture.Next(f); err != nil {
			if errors.Is(err, io.EOF) {
				return err
			}
			return fmt.Errorf("%s: %w", r.name, err)
		}
		if f.Link != container.LinkERF || f.ReadERFHeader() {
			break
		}
	}
	if f.Link != r.link {
		r.countRun()
		r.link = f.Link
	}
	r.run++
	if link := r.decoder.Decode(f.Link, f.Head, f.WireBytes, &p.Headers); link != "" {
		p.Skip = "unsupported " + link
	}
	p.WireBytes, p.Time = int64(f.WireBytes), r.advance(f.Time, f.Timed)
	return nil
}

func (r *Reader) countRun() {
	if r.run > 0 {
		r.Links[decode.LinkName(r.link)] += r.run
		r.run = 0
	}
}
