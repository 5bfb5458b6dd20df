package decode

import (
	"bytes"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// wifi takes the transmitter and receiver of an 802.11 frame, and goes on into
// the first packet of an unencrypted data frame.
func (d *Decoder) wifi(data []byte) (gopacket.LayerType, int) {
	if version := data[0] & 3; version != 0 {
		return gopacket.LayerTypeZero, 0
	}
	kind := layers.Dot11Type(data[0] >> 2)
	d.from, d.to = d.transmitter(kind, data), data[4:10]
	if kind.MainType() != layers.Dot11TypeData {
		return gopacket.LayerTypeZero, 0
	}
	const hasQoS, noBody, aggregated = 0x80, 0x40, 0x80
	flags, length, subframe := layers.Dot11Flags(data[1]), 24, 0
	if flags.ToDS() && flags.FromDS() {
		length += 6
	}
	if data[0]&hasQoS != 0 {
		if length < len(data) && data[length]&aggregated != 0 {
			subframe = 14
		}
		if length += 2; flags.Order() {
			length += 4
		}
	}
	if data[0]&noBody != 0 {
		return gopacket.LayerTypeZero, 0
	}
	if d.padded {
		d.discount(-length & 3)
		length += -length & 3
	}
	length += subframe
	if length >= len(data) || flags.WEP() || data[22]&0xf != 0 { // the last is a later fragment
		return gopacket.LayerTypeZero, 0
	}
	return layers.LayerTypeLLC, length + meshControl(data[length:])
}

// transmitter returns the second address of a frame, if it has one.
func (d *Decoder) transmitter(kind layers.Dot11Type, data []byte) []byte {
	at := 10
	if kind == layers.Dot11TypeCtrlWrapper && len(data) > at {
		kind, at = layers.Dot11Type(data[at]>>2), 16
	}
	if len(data) < at+6 || kind == layers.Dot11TypeCtrlCTS || kind == layers.Dot11TypeCtrlAck || kind.MainType() == layers.Dot11TypeReserved {
		return nil
	}
	copy(d.station[:], data[at:])
	if kind.MainType() == layers.Dot11TypeCtrl {
		d.station[0] &^= 1 // here the group bit signals a bandwidth
	}
	return d.station[:]
}

// meshControl is the length of the field with which a mesh station starts a
// frame's body, or 0. The bit that announces it means something else outside a
// mesh, so this looks for the SNAP header behind it.
func meshControl(body []byte) int {
	extraAddresses := int(body[0])
	length := 6 + 6*extraAddresses
	if extraAddresses <= 2 && length < len(body) && bytes.HasPrefix(body[length:], []byte{0xaa, 0xaa, 0x03}) {
		return length
	}
	return 0
}
