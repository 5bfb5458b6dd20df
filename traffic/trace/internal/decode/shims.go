package decode

import (
	"encoding/binary"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// These only index a parser's own table. They are not registered with gopacket,
// where they could collide with the types of a program that imports this one.
const (
	layerTypeRaw gopacket.LayerType = 990 + iota
	layerTypeHDLC
	layerTypeSLL2
	layerTypePPI
	layerTypeERF
	layerTypeNFLOG
	layerTypeVNTag
	layerTypeArista
	layerTypeVXLANGPE
	layerTypeERSPAN
)

// A shim is a layer that matters only for what follows it. Its function returns
// that layer's type, or LayerTypeZero, and the length of its own header.
type shim struct {
	kind    gopacket.LayerType
	least   int // bytes that peel may read unchecked
	peel    func(data []byte) (next gopacket.LayerType, length int)
	next    gopacket.LayerType
	payload []byte
}

func (s *shim) CanDecode() gopacket.LayerClass    { return s.kind }
func (s *shim) NextLayerType() gopacket.LayerType { return s.next }
func (s *shim) LayerPayload() []byte              { return s.payload }

func (s *shim) DecodeFromBytes(data []byte, _ gopacket.DecodeFeedback) error {
	s.next, s.payload = gopacket.LayerTypeZero, nil
	if len(data) >= s.least {
		next, length := s.peel(data)
		s.next, s.payload = next, data[min(length, len(data)):]
	}
	return nil
}

func (d *Decoder) shims() []gopacket.DecodingLayer {
	return []gopacket.DecodingLayer{
		&shim{kind: layerTypeRaw, least: 1, peel: rawIP},
		&shim{kind: layerTypeHDLC, least: 4, peel: ciscoHDLC},
		&shim{kind: layers.LayerTypeMPLS, least: 5, peel: mpls},
		&shim{kind: layers.LayerTypePPPoE, least: 6, peel: pppoe},
		&shim{kind: layers.LayerTypePPP, least: 4, peel: ppp},
		&shim{kind: layerTypeVNTag, least: 6, peel: vnTag},
		&shim{kind: layerTypeArista, least: 4, peel: arista},
		&shim{kind: layers.LayerTypeDot11, least: 10, peel: d.wifi},

		&shim{kind: layers.LayerTypeLoopback, least: 4, peel: d.loopback},
		&shim{kind: layers.LayerTypeLinuxSLL, least: 16, peel: d.sll},
		&shim{kind: layerTypeSLL2, least: 20, peel: d.sll2},
		&shim{kind: layers.LayerTypeRadioTap, least: 8, peel: d.radiotap},
		&shim{kind: layerTypePPI, least: 8, peel: d.ppi},
		&shim{kind: layerTypeNFLOG, least: 4, peel: d.nflog},
		&shim{kind: layerTypeERF, least: 16, peel: d.erf},

		&shim{kind: layers.LayerTypeIPv4, least: 1, peel: d.ip},
		&shim{kind: layers.LayerTypeIPv6, least: 1, peel: d.ip},
		&shim{kind: layers.LayerTypeGRE, least: 4, peel: gre},
		&shim{kind: layerTypeERSPAN, least: 8, peel: erspan},
		&shim{kind: layers.LayerTypeVXLAN, least: 8, peel: vxlan},
		&shim{kind: layerTypeVXLANGPE, least: 8, peel: vxlanGPE},
		&shim{kind: layers.LayerTypeGeneve, least: 8, peel: geneve},
		&shim{kind: layers.LayerTypeGTPv1U, least: 8, peel: gtp},
	}
}

func etherTypeAt(data []byte) layers.EthernetType {
	return layers.EthernetType(binary.BigEndian.Uint16(data))
}

func rawIP(data []byte) (gopacket.LayerType, int) {
	switch data[0] >> 4 {
	case 4:
		return layers.LayerTypeIPv4, 0
	case 6:
		return layers.LayerTypeIPv6, 0
	}
	return gopacket.LayerTypeZero, 0
}

func ciscoHDLC(data []byte) (gopacket.LayerType, int) {
	return afterEtherType(etherTypeAt(data[2:])), 4
}

func vnTag(data []byte) (gopacket.LayerType, int) { return afterTag(data, 4) }

// arista peels a timestamp, whose version says whether it has 64 bits or 48.
func arista(data []byte) (gopacket.LayerType, int) {
	const timestamp = 1
	if binary.BigEndian.Uint16(data) == timestamp {
		switch data[3] >> 4 {
		case 1:
			return afterTag(data, 12)
		case 2:
			return afterTag(data, 10)
		}
	}
	return gopacket.LayerTypeZero, 0
}

// afterTag reads the Ethernet type, or the length, that follows a tag.
func afterTag(data []byte, tagBytes int) (gopacket.LayerType, int) {
	if len(data) < tagBytes+2 {
		return gopacket.LayerTypeZero, 0
	}
	if t := etherTypeAt(data[tagBytes:]); t >= 0x600 {
		return afterEtherType(t), tagBytes + 2
	}
	return layers.LayerTypeLLC, tagBytes + 2
}

// mpls peels one label. Nothing names what follows the last, so its first four
// bits decide (RFC 4928): an IP version, or 0 for a pseudowire's control word.
func mpls(data []byte) (gopacket.LayerType, int) {
	if bottom := data[2]&1 != 0; !bottom {
		return layers.LayerTypeMPLS, 4
	}
	if data[4]>>4 == 0 {
		return layers.LayerTypeEthernet, 8
	}
	next, _ := rawIP(data[4:])
	return next, 4
}

func pppoe(data []byte) (gopacket.LayerType, int) {
	if layers.PPPoECode(data[1]) != layers.PPPoECodeSession {
		return gopacket.LayerTypeZero, 6
	}
	return layers.LayerTypePPP, 6
}

// ppp allows for both of RFC 1661's compressions: no address and control
// bytes, and a protocol of one byte.
func ppp(data []byte) (gopacket.LayerType, int) {
	at := 0
	switch {
	case data[0] == 0xff && data[1] == 0x03:
		at = 2
	case data[0]&0x7f == 0x0f && data[1] == 0:
		return ciscoHDLC(data)
	}
	protocol := layers.PPPType(data[at])
	if at++; protocol&1 == 0 {
		protocol = protocol<<8 | layers.PPPType(data[at])
		at++
	}
	switch protocol {
	case layers.PPPTypeIPv4:
		return layers.LayerTypeIPv4, at
	case layers.PPPTypeIPv6:
		return layers.LayerTypeIPv6, at
	case layers.PPPTypeMPLSUnicast, layers.PPPTypeMPLSMulticast:
		return layers.LayerTypeMPLS, at
	}
	return gopacket.LayerTypeZero, at
}
