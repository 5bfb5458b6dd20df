package packets

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"regexp"
	"strconv"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/traffic/trace/internal/decode"
)

// ErrNoPort is wrapped by the refusal of a number that [Options.NumberedHosts] would accept.
var ErrNoPort = errors.New("if the numbers are hosts, give a map, such as --map hash")

// maxNameBytes is how much of a host's name is kept for showing.
const maxNameBytes = 255

var (
	mistypedIP = regexp.MustCompile(`^(\d+\.\d*\.[\d.:/]*|[[:xdigit:]]*:[[:xdigit:]]*:[[:xdigit:].:/]*)$`)
	hexDigits  = regexp.MustCompile(`^[[:xdigit:]]+$`)
)

func (t *text) port(column int) (decode.Address, error) {
	n, err := t.Int(column)
	if err == nil && (n < 0 || n >= int64(t.Ports)) {
		err = t.Errorf(column, "there is no port %d: the switch has %d ports (--ports), numbered from 0", n, t.Ports)
	} else if err == nil || !hexDigits.Match(t.Field(column)) || !textfile.IsNumber(t.Field(column)) {
		return decode.Address{Low: uint64(n), Kind: decode.Port}, err
	}
	if !t.cells {
		err = usage.Errorf("%w; %w", err, ErrNoPort)
	}
	return decode.Address{}, err
}

// nested takes one of the values that tshark lists for nested headers.
func (t *text) nested(field []byte) []byte {
	if t.Inner {
		return field[bytes.LastIndexByte(field, ',')+1:]
	}
	return outermost(field)
}

func outermost(field []byte) []byte {
	first, _, _ := bytes.Cut(field, []byte(","))
	return first
}

func (t *text) host(column int) (decode.Address, error) {
	if t.byPort {
		return t.port(column)
	}
	field := t.nested(t.Field(column))
	if len(field) == 0 || bytes.EqualFold(field, []byte("n/a")) {
		return decode.Address{}, nil
	}
	name, first := string(field), !t.decided
	t.decided = true
	if ip, err := netip.ParseAddr(name); err == nil {
		return decode.FromIP(ip), nil
	}
	if mac, err := net.ParseMAC(name); err == nil {
		return decode.FromLink(mac), nil
	}
	const shortestDigest = 5 // longer than any port
	dots := bytes.Count(field, []byte("."))
	switch numeric := textfile.IsNumber(field); {
	case numeric && dots <= 1 && t.NumberedHosts, numeric && dots == 0 && len(field) == t.nameBytes && len(field) >= shortestDigest:
		return t.numberedHost(column)
	case numeric && dots <= 1 && first:
		t.byPort = true
		return t.port(column)
	case numeric && dots == 0:
		return decode.Address{}, usage.Errorf("%w; %w", t.Errorf(column, "%.40q is a port, but earlier hosts are addresses or names", field), ErrNoPort)
	case field[0] == '#', mistypedIP.Match(field):
		return decode.Address{}, t.Errorf(column, "%.40q is no address", field)
	}
	t.nameBytes = len(field)
	return t.namedHost(field), nil
}

// numberedHost takes a long number, or a digest such as 12e345, for a name.
func (t *text) numberedHost(column int) (decode.Address, error) {
	field := t.Field(column)
	n, err := strconv.ParseInt(string(field), 10, 64)
	if err != nil && hexDigits.Match(field) {
		return t.namedHost(field), nil
	}
	if err != nil {
		n, err = t.Int(column)
	}
	return decode.Address{Low: uint64(n), Kind: decode.Number}, err
}

// namedHost notes the first spelling of each name.
func (t *text) namedHost(name []byte) decode.Address {
	digest := sha256.Sum256(bytes.ToLower(name))
	address := decode.Address{High: binary.BigEndian.Uint64(digest[:]), Low: binary.BigEndian.Uint64(digest[8:]), Kind: decode.Name}
	if _, known := t.HostNames[address]; !known && t.HostNames != nil {
		t.HostNames[address] = string(bytes.ToValidUTF8(name[:min(len(name), maxNameBytes)], nil))
	}
	return address
}
