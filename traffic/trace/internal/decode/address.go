package decode

import (
	"encoding/binary"
	"math"
	"net"
	"net/netip"
	"strconv"
)

// A Kind is a family of addresses. The numbers enter the hash that assigns
// ports, so changing one changes results.
type Kind uint8

// The kinds of address.
const (
	None Kind = iota
	IPv4
	IPv6
	Link   // Low holds the bytes, and High their number
	Name   // High and Low hold a digest
	Port   // Low is a port of the switch, which a text trace gave directly
	Number // Low is a whole number, by which a text trace calls a host
)

// An Address identifies a host. It holds no pointer, so it is a cheap map key.
type Address struct {
	High, Low uint64
	Kind      Kind
}

// FromIP converts an IP address.
func FromIP(ip netip.Addr) Address {
	if ip.Is4() {
		four := ip.As4()
		return fromIPv4(four[:])
	}
	sixteen := ip.As16()
	return fromIPv6(sixteen[:])
}

func fromIPv4(b []byte) Address { return Address{Low: uint64(binary.BigEndian.Uint32(b)), Kind: IPv4} }

func fromIPv6(b []byte) Address {
	return Address{binary.BigEndian.Uint64(b), binary.BigEndian.Uint64(b[8:]), IPv6}
}

// FromLink converts the first eight bytes of a link address.
func FromLink(b []byte) (a Address) {
	for _, c := range b[:min(len(b), 8)] {
		a = Address{a.High + 1, a.Low<<8 | uint64(c), Link}
	}
	return a
}

// IP returns the address as an IP address, which is invalid for other kinds. A
// number of 32 bits stands for an IPv4 address.
func (a Address) IP() netip.Addr {
	switch b := a.bytes(); a.Kind {
	case IPv4:
		return netip.AddrFrom4([4]byte(b[12:]))
	case IPv6:
		return netip.AddrFrom16(b)
	case Number:
		if a.Low <= math.MaxUint32 {
			return netip.AddrFrom4([4]byte(b[12:]))
		}
	}
	return netip.Addr{}
}

func (a Address) bytes() (b [16]byte) {
	binary.BigEndian.PutUint64(b[:], a.High)
	binary.BigEndian.PutUint64(b[8:], a.Low)
	return b
}

func (a Address) String() string {
	switch a.Kind {
	case IPv4, IPv6:
		return a.IP().String()
	case Link:
		b := a.bytes()
		return net.HardwareAddr(b[16-a.High:]).String()
	case Port:
		return "port " + strconv.FormatUint(a.Low, 10)
	case Number:
		return strconv.FormatInt(int64(a.Low), 10)
	}
	return "unnamed"
}
