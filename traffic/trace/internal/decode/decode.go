// Package decode finds the addresses in a frame, with gopacket's layers in a
// DecodingLayerParser.
//
// The other layers are shims, which read no more than the way to the next one.
// gopacket has no DecodingLayer for most of them, and its layers for IP,
// radiotap, 802.11 and the tunnels reject or misread frames that a snapshot
// length has cut. Its NewPacket is several times slower.
package decode

import (
	"strconv"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// Headers is what a frame says of its ends and its size.
type Headers struct {
	// Source and Destination are IP addresses or, failing those, link addresses.
	// Some links give only one, and some neither.
	Source, Destination Address
	// Flow holds the IP protocol and any transport ports; see [Flow].
	Flow uint64
	// Bytes is the frame's length without any header that the capture added.
	Bytes uint32
	// IP says that the frame carries IP, even if its addresses were not captured.
	IP bool
	// Tunnel is the frame's outermost tunnel.
	Tunnel Tunnel
	// Hidden says that the hosts inside the tunnel were wanted, and do not show.
	Hidden bool
}

// Flow packs what tells apart the flows between two hosts.
func Flow(protocol uint8, sourcePort, destinationPort uint16) uint64 {
	return uint64(protocol)<<32 | uint64(sourcePort)<<16 | uint64(destinationPort)
}

type linkType struct {
	name  string
	first gopacket.LayerType
}

var linkTypes = map[uint16]linkType{
	0:   {"loopback", layers.LayerTypeLoopback},
	1:   {"Ethernet", layers.LayerTypeEthernet},
	9:   {"PPP", layers.LayerTypePPP},
	12:  {"raw IP", layerTypeRaw},
	14:  {"raw IP", layerTypeRaw},
	50:  {"PPP", layers.LayerTypePPP},
	51:  {"PPPoE", layers.LayerTypePPPoE},
	101: {"raw IP", layerTypeRaw},
	104: {"Cisco HDLC", layerTypeHDLC},
	105: {"802.11", layers.LayerTypeDot11},
	108: {"loopback", layers.LayerTypeLoopback},
	113: {"Linux SLL", layers.LayerTypeLinuxSLL},
	127: {"radiotap", layers.LayerTypeRadioTap},
	192: {"PPI", layerTypePPI},
	197: {"ERF", layerTypeERF},
	228: {"raw IPv4", layers.LayerTypeIPv4},
	229: {"raw IPv6", layers.LayerTypeIPv6},
	239: {"NFLOG", layerTypeNFLOG},
	276: {"Linux SLL2", layerTypeSLL2},
}

// LinkName names a link type.
func LinkName(link uint16) string {
	if known, ok := linkTypes[link]; ok {
		return known.name
	}
	return "link type " + strconv.Itoa(int(link))
}

// A Decoder decodes one frame at a time.
type Decoder struct {
	inner   bool // go on into tunnels
	layers  gopacket.DecodingLayerContainer
	decoded []gopacket.LayerType

	// The layers fill these in.
	found       *Headers
	from, to    []byte  // the link addresses
	station     [6]byte // backs from, for 802.11
	addressed   bool    // found has the IP addresses of the innermost packet so far
	padded      bool    // radiotap says that the 802.11 header is padded
	unsupported string

	link    uint16
	parser  *gopacket.DecodingLayerParser // for link; nil if that is unknown
	parsers map[uint16]*gopacket.DecodingLayerParser
}

// New returns a decoder. Its hosts are those of a frame's outermost packet, or
// with inner those of the innermost.
func New(inner bool) *Decoder {
	d := &Decoder{inner: inner, layers: gopacket.DecodingLayerSparse(nil), parsers: map[uint16]*gopacket.DecodingLayerParser{}}
	for _, layer := range append(d.shims(), &ethernet{d: d}, &vlan{}, &layers.LLC{}, &snap{}) {
		d.layers = d.layers.Put(layer)
	}
	return d
}

// Decode fills h from the start of a frame that its capture gives as length
// bytes long. If it does not know the frame's link, it names that.
func (d *Decoder) Decode(link uint16, frame []byte, length uint32, h *Headers) (unsupported string) {
	*h = Headers{}
	h.Bytes = length
	if d.parser == nil || link != d.link {
		if d.link, d.parser = link, d.parserFor(link); d.parser == nil {
			return LinkName(link)
		}
	}
	d.found, d.from, d.to, d.decoded = h, nil, nil, d.decoded[:0]
	d.addressed, d.padded, d.unsupported = false, false, ""
	// An error means that the layers end here; those before it stand.
	_ = d.parser.DecodeLayers(frame[:len(frame):len(frame)], &d.decoded)
	if !d.addressed {
		d.settleForLink()
	}
	return d.unsupported
}

// settleForLink takes the link addresses of a packet that shows no IP addresses.
// Inside a tunnel that shows none either, the hosts stay the tunnel's ends.
func (d *Decoder) settleForLink() {
	h, linked, ip := d.found, d.from != nil || d.to != nil, d.endsAtIP()
	if linked {
		h.Source, h.Destination, h.Flow = FromLink(d.from), FromLink(d.to), 0
	}
	h.IP = h.IP || ip
	h.Hidden = h.Tunnel != NoTunnel && (ip || !linked)
}

func (d *Decoder) parserFor(link uint16) *gopacket.DecodingLayerParser {
	known, ok := linkTypes[link]
	if ok && d.parsers[link] == nil {
		parser := gopacket.NewDecodingLayerParser(known.first)
		parser.SetDecodingLayerContainer(d.layers)
		parser.IgnoreUnsupported = true
		parser.IgnorePanic = true // no layer panics, and a fault must not pass for a short frame
		d.parsers[link] = parser
	}
	return d.parsers[link]
}

// endsAtIP reports whether the layers end just before an IP header, or in one.
func (d *Decoder) endsAtIP() bool {
	if len(d.decoded) == 0 {
		return false
	}
	isIP := func(t gopacket.LayerType) bool { return t == layers.LayerTypeIPv4 || t == layers.LayerTypeIPv6 }
	kind := d.decoded[len(d.decoded)-1]
	last, _ := d.layers.Decoder(kind)
	return isIP(kind) || isIP(last.NextLayerType())
}

// afterEtherType adds the tags that gopacket does not know.
func afterEtherType(t layers.EthernetType) gopacket.LayerType {
	switch t {
	case layers.EthernetTypeIPv4: // nearly always, and worth saving the look-up for
		return layers.LayerTypeIPv4
	case 0x9100, 0x9200: // QinQ before it had a standard
		return layers.LayerTypeDot1Q
	case 0x8926:
		return layerTypeVNTag
	case 0xd28b:
		return layerTypeArista
	}
	return layerOf(t)
}

// layerOf leaves out two types to which gopacket gives a meaning of its own. It
// takes the first, which is reserved, for IPv4.
func layerOf(t layers.EthernetType) gopacket.LayerType {
	if t == layers.EthernetTypeRaw || t == layers.EthernetTypeMerakiDiscoveryProtocol {
		return gopacket.LayerTypeZero
	}
	return t.LayerType()
}

type ethernet struct {
	layers.Ethernet
	d *Decoder
}

func (e *ethernet) DecodeFromBytes(data []byte, df gopacket.DecodeFeedback) error {
	err := e.Ethernet.DecodeFromBytes(data, df)
	if err == nil {
		e.d.from, e.d.to = e.SrcMAC, e.DstMAC
	}
	return err
}

func (e *ethernet) NextLayerType() gopacket.LayerType { return afterEtherType(e.EthernetType) }

// A vlan passes on all that follows its tag, as afterTag does. Dot1Q would cut
// that to the length which may stand in place of a type.
type vlan struct{ layers.Dot1Q }

func (v *vlan) DecodeFromBytes(data []byte, df gopacket.DecodeFeedback) error {
	err := v.Dot1Q.DecodeFromBytes(data, df)
	if err == nil {
		v.Payload = data[len(v.Contents):]
	}
	return err
}

func (v *vlan) NextLayerType() gopacket.LayerType {
	if v.Type < 0x600 { // a length
		return layers.LayerTypeLLC
	}
	return afterEtherType(v.Type)
}

type snap struct{ layers.SNAP }

func (s *snap) NextLayerType() gopacket.LayerType { return layerOf(s.Type) }
