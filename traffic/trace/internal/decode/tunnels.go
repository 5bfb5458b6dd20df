package decode

import (
	"encoding/binary"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// A Tunnel is a way to carry a packet inside an IP packet.
type Tunnel uint8

// The tunnels, and their number.
const (
	NoTunnel Tunnel = iota
	ERSPAN
	GRE
	VXLAN
	Geneve
	GTPU
	IPInIP
	Tunnels
)

func (t Tunnel) String() string {
	return [Tunnels]string{"none", "ERSPAN", "GRE", "VXLAN", "Geneve", "GTP-U", "IP-in-IP"}[t]
}

// GRE's protocols for ERSPAN. The first serves types I and II.
const erspanII, erspanIII = 0x88be, 0x22eb

// enterTunnel notes the tunnel in an IP packet, if it has one, and returns the
// way into it if the inner hosts are wanted.
func (d *Decoder) enterTunnel(packet []byte, load payload) (gopacket.LayerType, int) {
	data := packet[load.start:]
	if load.headless {
		data = nil
	}
	tunnel, next, length := NoTunnel, gopacket.LayerTypeZero, 0
	switch load.protocol {
	case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		tunnel, next = IPInIP, layers.LayerTypeIPv4
	case layers.IPProtocolGRE:
		tunnel, next = greTunnel(data), layers.LayerTypeGRE
	case layers.IPProtocolUDP:
		tunnel, next = udpTunnel(data)
		length = 8
	}
	if d.found.Tunnel == NoTunnel {
		d.found.Tunnel = tunnel
	}
	if tunnel == NoTunnel || !d.inner {
		return gopacket.LayerTypeZero, len(packet)
	}
	d.from, d.to, d.addressed = nil, nil, false
	return next, len(packet) - len(data) + length
}

func greTunnel(data []byte) Tunnel {
	if len(data) >= 4 && (etherTypeAt(data[2:]) == erspanII || etherTypeAt(data[2:]) == erspanIII) {
		return ERSPAN
	}
	return GRE
}

// udpTunnel goes by the destination port. Any client may pick such a port, so
// the header that follows must fit too, if it was captured.
func udpTunnel(udp []byte) (Tunnel, gopacket.LayerType) {
	if len(udp) < 4 {
		return NoTunnel, gopacket.LayerTypeZero
	}
	header := udp[min(8, len(udp)):]
	cut := len(header) < 8
	switch binary.BigEndian.Uint16(udp[2:]) {
	case 4789, 8472: // Linux's default is older than the standard
		const hasNetwork = 0x08
		if cut || header[0]&hasNetwork != 0 && header[7] == 0 {
			return VXLAN, layers.LayerTypeVXLAN
		}
	case 4790:
		if cut || header[0]>>4 == 0 && header[7] == 0 {
			return VXLAN, layerTypeVXLANGPE
		}
	case 6081:
		if cut || header[0]>>6 == 0 && afterEtherType(etherTypeAt(header[2:])) != gopacket.LayerTypeZero {
			return Geneve, layers.LayerTypeGeneve
		}
	case 2152:
		const version1, userData = 3, 255
		if cut || header[0]>>4 == version1 && header[1] == userData {
			return GTPU, layers.LayerTypeGTPv1U
		}
	case 4754:
		if cut || header[1] == 0 {
			return greTunnel(header), layers.LayerTypeGRE
		}
	}
	return NoTunnel, gopacket.LayerTypeZero
}

// gre follows RFC 2890, and RFC 2637 for the version that PPTP uses.
func gre(data []byte) (gopacket.LayerType, int) {
	const checksum, routing, key, sequence, acknowledgement = 0x8000, 0x4000, 0x2000, 0x1000, 0x80
	flags, length := binary.BigEndian.Uint16(data), 4
	for _, field := range []uint16{checksum, key, sequence, acknowledgement} {
		if flags&field != 0 {
			length += 4
		}
	}
	switch protocol := etherTypeAt(data[2:]); {
	case flags&routing != 0, flags&7 > 1:
		return gopacket.LayerTypeZero, 0
	case protocol == erspanII && flags&sequence == 0: // type I has no header of its own
		return layers.LayerTypeEthernet, length
	case protocol == erspanII, protocol == erspanIII:
		return layerTypeERSPAN, length
	case protocol < 0x600:
		return gopacket.LayerTypeZero, 0
	default:
		return afterEtherType(protocol), length
	}
}

// erspan goes by the version, which is 1 in type II and 2 in type III.
func erspan(data []byte) (gopacket.LayerType, int) {
	version := data[0] >> 4
	if version == 1 {
		return layers.LayerTypeEthernet, 8
	}
	if version != 2 || len(data) < 12 {
		return gopacket.LayerTypeZero, 0
	}
	const ethernetFrame, ipPacket = 0, 2
	length := 12 + 8*int(data[11]&1) // the platform's subheader
	switch data[10] >> 2 & 0x1f {
	case ethernetFrame:
		return layers.LayerTypeEthernet, length
	case ipPacket:
		return layers.LayerTypeIPv4, length
	}
	return gopacket.LayerTypeZero, 0
}

func vxlan([]byte) (gopacket.LayerType, int) { return layers.LayerTypeEthernet, 8 }

func vxlanGPE(data []byte) (gopacket.LayerType, int) {
	const hasProtocol = 0x04
	switch protocol := data[3]; {
	case data[0]&hasProtocol == 0, protocol == 3:
		return layers.LayerTypeEthernet, 8
	case protocol == 1, protocol == 2:
		return layers.LayerTypeIPv4, 8
	case protocol == 5:
		return layers.LayerTypeMPLS, 8
	}
	return gopacket.LayerTypeZero, 0
}

func geneve(data []byte) (gopacket.LayerType, int) {
	return afterEtherType(etherTypeAt(data[2:])), 8 + 4*int(data[0]&0x3f)
}

// gtp passes over the optional fields and the chain of extension headers, each
// of which starts with its length and ends with the type of the next.
func gtp(data []byte) (gopacket.LayerType, int) {
	const extended, optional = 0x04, 0x07
	length := 8
	if data[0]&optional != 0 {
		length = 12
	}
	for length < len(data) {
		if data[0]&extended == 0 || data[length-1] == 0 {
			next, _ := rawIP(data[length:])
			return next, length
		}
		if data[length] == 0 {
			break
		}
		length += 4 * int(data[length])
	}
	return gopacket.LayerTypeZero, 0
}
