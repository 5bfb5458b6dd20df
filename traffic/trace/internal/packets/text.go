package packets

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/traffic/trace/internal/decode"
)

// MaxSlot is the last slot in which a cell may arrive.
const MaxSlot = 1 << 62

// maxFlowBytes is more than the most cells of the largest size hold.
const maxFlowBytes = 1 << 47

// A text is a trace of rows.
type text struct {
	*textfile.Table
	Options
	layout
	times
	file       string
	names      []string // of the header, if there is one
	width      int      // the most values in a row, or 0 without a header
	dateColumn int      // where tshark's date may stand
	held       bool     // the table is already at the next row
	rows       int64
	count      int64 // of the rows, if the file starts with one
	warnings   []string

	lastSlot int64
	// Hosts are all ports or all addresses; the first one decides.
	decided, byPort bool
	nameBytes       int // of the latest host that had a name
}

var monthAndDay = regexp.MustCompile(`^[A-Z][a-z][a-z] [ \d]?\d$`)

// nextFields mends the date that tshark writes with a comma and, unless asked, no quotes.
func (t *text) nextFields() error {
	if t.held {
		t.held = false
		return nil
	}
	err := t.Next()
	if field := t.Field(t.dateColumn); err == nil && len(field) > 0 && field[0] >= 'A' && monthAndDay.Match(field) {
		t.Join(t.dateColumn)
	}
	return err
}

func (r *Reader) nextRow(p *Packet) error {
	t := r.text
	if err := t.nextFields(); err != nil {
		return t.end(err)
	}
	if t.rows++; t.width > 0 && t.Len() > t.width {
		return t.Errorf(t.width, "the row has %d values, but the header has %d; put quotes round a value with a comma (tshark -E quote=d)", t.Len(), t.width)
	}
	if r.Cells {
		return t.cell(p)
	}
	stamp, timed, err := t.timestamp()
	if err != nil {
		return err
	}
	p.Time = r.advance(stamp, timed)
	if p.WireBytes, err = t.size(); err != nil {
		return err
	}
	p.Bytes = uint32(min(p.WireBytes, math.MaxUint32))
	if p.Source, err = t.host(t.pick(source)); err != nil {
		return err
	}
	if p.Destination, err = t.host(t.pick(destination)); err != nil {
		return err
	}
	t.course.addHosts(p.Source, p.Destination)
	p.IP = p.Source.Kind == decode.IPv4 || p.Source.Kind == decode.IPv6
	p.Flow, err = t.flow()
	return err
}

// end makes the checks that need the whole file, if err is its end.
func (t *text) end(err error) error {
	if !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return err
	}
	if t.count > 0 && t.count != t.rows {
		t.warnings = append(t.warnings, fmt.Sprintf("it starts with a count of %d, but has %d rows, which are all read", t.count, t.rows))
	}
	if !t.cells {
		if refusal := t.judgeTimes(); refusal != nil {
			return refusal
		}
	}
	return err
}

// size allows for tshark's lengths of IP packets: they are empty in other frames,
// listed like the hosts where headers nest, and in IPv6 leave out the header.
func (t *text) size() (int64, error) {
	column, name := t.pick(size), ""
	if column < len(t.names) {
		name = t.names[column]
	}
	ofIP := name == "ip.len" || name == "ipv6.plen"
	if ofIP && len(t.Field(column)) == 0 {
		return 0, nil
	}
	if hosts := t.Field(t.pick(source)); (ofIP || name == "") && bytes.IndexByte(hosts, ',') >= 0 && !textfile.IsNumber(hosts) {
		t.Shorten(column, len(outermost(t.Field(column))))
	}
	most := int64(math.MaxUint32)
	if t.Flows {
		most = maxFlowBytes
	}
	n, err := t.bounded(column, "a size in bytes", most)
	if name == "ipv6.plen" {
		n = min(n+40, math.MaxUint32)
	}
	return n, err
}

func (t *text) cell(p *Packet) error {
	at, err := t.bounded(t.pick(slot), "a slot", MaxSlot)
	if err != nil {
		return err
	}
	if at < t.lastSlot {
		return t.Errorf(t.pick(slot), "slot %d comes after slot %d; sort the rows by slot", at, t.lastSlot)
	}
	t.lastSlot, p.Time = at, uint64(at)+1
	if p.Source, err = t.port(t.pick(input)); err != nil {
		return err
	}
	if p.Destination, err = t.port(t.pick(output)); err != nil {
		return err
	}
	if p.Cells = 1; t.Flows {
		if p.Cells, err = t.bounded(t.pick(flowCells), "the cells of a flow", math.MaxInt32); p.Cells == 0 {
			p.Skip = noLength
		}
	}
	return err
}

// pick returns the first column of a role that is filled in, or else its first.
func (t *text) pick(r role) int {
	for _, column := range t.columns[r] {
		if len(t.Field(column)) > 0 {
			return column
		}
	}
	return t.columns[r][0]
}

func (t *text) bounded(column int, what string, most int64) (int64, error) {
	n, err := t.Int(column)
	if err == nil && (n < 0 || n > most) {
		err = t.Errorf(column, "%s must be from 0 to %d, not %d", what, most, n)
	}
	return n, err
}

func (t *text) flow() (uint64, error) {
	var parts [roles]uint64
	for _, r := range []role{protocol, sourcePort, destinationPort} {
		if len(t.columns[r]) == 0 {
			continue
		}
		column := t.pick(r)
		if field := t.nested(t.Field(column)); len(field) > 0 {
			// Parsed as a float, since pandas writes 80.0 in a column with gaps.
			n, err := strconv.ParseFloat(string(field), 64)
			if err != nil || n != math.Trunc(n) || n < 0 || n > math.MaxUint16 {
				if !t.Columns.has(r) && !slices.Contains(spellings[r], t.names[column]) {
					continue // a column like src_port may hold a dash, or name an interface
				}
				return 0, t.Errorf(column, "%.40q is no protocol or transport port number", field)
			}
			parts[r] = uint64(n)
		}
	}
	return decode.Flow(uint8(parts[protocol]), uint16(parts[sourcePort]), uint16(parts[destinationPort])), nil
}
