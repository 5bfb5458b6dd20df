package decode

import (
	"encoding/binary"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// ip goes by the version field, whatever the link announced. It ignores the
// length fields, which offloading leaves at 0, and ends the parse unless the
// hosts inside a tunnel are wanted.
func (d *Decoder) ip(data []byte) (gopacket.LayerType, int) {
	h := d.found
	h.IP = true
	var load payload
	switch version := data[0] >> 4; {
	case version == 4 && len(data) >= 20:
		const moreFragments, offset = 0x2000, 0x1fff
		fragment := binary.BigEndian.Uint16(data[6:])
		load = payload{layers.IPProtocol(data[9]), min(int(data[0]&0xf)*4, len(data)), fragment&offset != 0}
		transport := data[load.start:]
		if fragment&(moreFragments|offset) != 0 {
			transport = nil // the fragments of a datagram stay together
		}
		h.Source, h.Destination, h.Flow = fromIPv4(data[12:]), fromIPv4(data[16:]), flowOf(load.protocol, transport)
	case version == 6 && len(data) >= 40:
		h.Source, h.Destination, h.Flow = fromIPv6(data[8:]), fromIPv6(data[24:]), flowOf(layers.IPProtocol(data[6]), data[40:])
		load = afterExtensions(data)
	default:
		return gopacket.LayerTypeZero, 0
	}
	d.addressed = true
	if load.protocol == layers.IPProtocolTCP || load.start < 20 {
		return gopacket.LayerTypeZero, len(data)
	}
	return d.enterTunnel(data, load)
}

// A payload is what an IP packet carries.
type payload struct {
	protocol layers.IPProtocol
	start    int
	headless bool // the packet is a fragment other than the first
}

// afterExtensions passes over the extension headers of an IPv6 packet.
func afterExtensions(data []byte) payload {
	load := payload{protocol: layers.IPProtocol(data[6]), start: 40}
	for !load.headless && load.start+8 <= len(data) {
		header, length := data[load.start:], 8
		switch load.protocol {
		case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination:
			length += 8 * int(header[1])
		case layers.IPProtocolIPv6Fragment:
			load.headless = binary.BigEndian.Uint16(header[2:])>>3 != 0
		default:
			return load
		}
		load.protocol, load.start = layers.IPProtocol(header[0]), min(load.start+length, len(data))
	}
	return load
}

func flowOf(protocol layers.IPProtocol, transport []byte) uint64 {
	hasPorts := protocol == layers.IPProtocolTCP || protocol == layers.IPProtocolUDP || protocol == layers.IPProtocolSCTP
	if !hasPorts || len(transport) < 4 {
		return Flow(uint8(protocol), 0, 0)
	}
	return Flow(uint8(protocol), binary.BigEndian.Uint16(transport), binary.BigEndian.Uint16(transport[2:]))
}

// statedLength is the length that an IP packet gives itself, or 0.
func statedLength(data []byte) uint32 {
	switch {
	case len(data) < 6:
	case data[0]>>4 == 4:
		return uint32(binary.BigEndian.Uint16(data[2:]))
	case data[0]>>4 == 6:
		return 40 + uint32(binary.BigEndian.Uint16(data[4:]))
	}
	return 0
}
