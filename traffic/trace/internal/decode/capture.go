package decode

import (
	"encoding/binary"
	"strconv"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// This file peels the headers that a capture puts before a frame. They were
// never on the wire, so each takes its length off the frame's.

func (d *Decoder) discount(n int) { d.found.Bytes -= min(uint32(n), d.found.Bytes) }

// loopback has the address family, in the byte order of the capturing machine.
func (d *Decoder) loopback(data []byte) (gopacket.LayerType, int) {
	d.discount(4)
	family := min(binary.BigEndian.Uint32(data), binary.LittleEndian.Uint32(data))
	if family > 0xff {
		return gopacket.LayerTypeZero, 0
	}
	return layers.ProtocolFamily(family).LayerType(), 4
}

func (d *Decoder) sll(data []byte) (gopacket.LayerType, int) {
	d.from = data[6 : 6+min(binary.BigEndian.Uint16(data[4:]), 8)]
	return d.afterCooked(binary.BigEndian.Uint16(data[2:]), etherTypeAt(data[14:]), 16)
}

func (d *Decoder) sll2(data []byte) (gopacket.LayerType, int) {
	d.from = data[12 : 12+min(data[11], 8)]
	return d.afterCooked(binary.BigEndian.Uint16(data[8:]), etherTypeAt(data), 20)
}

// afterCooked ends a Linux cooked header, which stands in place of the device's
// own. Small protocols are no Ethernet types.
func (d *Decoder) afterCooked(device uint16, protocol layers.EthernetType, length int) (gopacket.LayerType, int) {
	const (
		ethernetDevice, loopbackDevice, monitorDevice = 1, 772, 803
		ethernetBytes                                 = 14
		llc                                           = 4
	)
	if device == ethernetDevice || device == loopbackDevice {
		d.discount(length - ethernetBytes)
	} else {
		d.discount(length)
	}
	switch {
	case device == monitorDevice:
		return layers.LayerTypeRadioTap, length
	case protocol == llc:
		return layers.LayerTypeLLC, length
	case protocol >= 0x600:
		return afterEtherType(protocol), length
	}
	return gopacket.LayerTypeZero, 0
}

// radiotap needs only the flags. They follow the words that say which fields are
// present, and the timer if that is one of them.
func (d *Decoder) radiotap(data []byte) (gopacket.LayerType, int) {
	const hasTimer, hasFlags, anotherWord, padded = 1, 2, 0x80, 0x20
	length := int(binary.LittleEndian.Uint16(data[2:]))
	if length < 8 {
		return gopacket.LayerTypeZero, 0
	}
	d.discount(length)
	header, at := data[:min(length, len(data))], 8
	for at <= len(header) && header[at-1]&anotherWord != 0 {
		at += 4
	}
	if header[4]&hasTimer != 0 {
		at = (at+7)&^7 + 8
	}
	d.padded = header[4]&hasFlags != 0 && at < len(header) && header[at]&padded != 0
	return layers.LayerTypeDot11, length
}

func (d *Decoder) ppi(data []byte) (gopacket.LayerType, int) {
	length, link := int(binary.LittleEndian.Uint16(data[2:])), uint16(binary.LittleEndian.Uint32(data[4:]))
	known, ok := linkTypes[link]
	if !ok {
		d.unsupported = LinkName(link)
	}
	if !ok || length < 8 {
		return gopacket.LayerTypeZero, 0
	}
	d.discount(length)
	return known.first, length
}

// nflog looks for the packet among the attributes of a netfilter log. The log
// may hold only its start, and holds the link's header apart, if at all.
func (d *Decoder) nflog(data []byte) (gopacket.LayerType, int) {
	const packet, linkHeader = 9, 16
	const bridgeFamily, arpFamily = 7, 3
	var linkBytes uint32
	next := layers.LayerTypeIPv4
	for at := 4; at+4 <= len(data); {
		// Attributes are in the capturing machine's byte order, which their small types show.
		order := binary.ByteOrder(binary.LittleEndian)
		if data[at+2]&0x3f == 0 {
			order = binary.BigEndian
		}
		length, kind := int(order.Uint16(data[at:])), order.Uint16(data[at+2:])
		if length < 4 {
			break
		}
		value := data[at+4 : min(at+length, len(data))]
		switch kind {
		case linkHeader:
			if linkBytes = uint32(length - 4); len(value) == 14 {
				d.from, d.to = value[6:12], value[:6]
			}
		case packet:
			if data[0] == arpFamily || data[0] == bridgeFamily && statedLength(value) == 0 {
				next = gopacket.LayerTypeZero
			}
			d.found.Bytes = linkBytes + max(uint32(length-4), statedLength(value))
			return next, at + 4
		}
		at += (length + 3) &^ 3
	}
	d.from, d.to = nil, nil // without the packet, its size is unknown
	return gopacket.LayerTypeZero, 0
}

// erf peels the header of an ERF record. Its length field never counts that.
func (d *Decoder) erf(data []byte) (gopacket.LayerType, int) {
	const extended = 0x80
	length := 16
	for more := data[8]&extended != 0; more && length < len(data); length += 8 {
		more = data[length]&extended != 0
	}
	switch kind := data[8] &^ extended; kind {
	case 2, 11, 16, 20: // Ethernet, after two bytes of padding
		return layers.LayerTypeEthernet, length + 2
	case 1, 10, 15, 19: // packets over SONET: PPP or Cisco HDLC
		return layers.LayerTypePPP, length
	case 5, 17: // the same, after a channel's header
		return layers.LayerTypePPP, length + 4
	case 4: // AAL5, after an ATM header
		return layers.LayerTypeLLC, length + 4
	case 22, 23:
		return layers.LayerTypeIPv4, length
	default:
		d.unsupported = "ERF type " + strconv.Itoa(int(kind))
		return gopacket.LayerTypeZero, 0
	}
}
