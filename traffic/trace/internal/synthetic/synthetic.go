// Package synthetic makes pcap files of made-up traffic: bursts of UDP packets
// between many hosts, with the sizes that are common on the Internet. Only
// integers decide, so the bytes are the same on every machine.
package synthetic

import (
	"io"
	"net"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/switchsim/switchsim/traffic/trace/internal/splitmix"
)

const (
	seed          = 0x5e41ab087439611e // any would do, but records hold the capture's digest
	hosts         = 4096
	flowsAtOnce   = 48
	meanBurst     = 4 // packets
	capturedBytes = 14 + 20 + 8
)

// Write writes a capture of the given number of packets, headers only.
func Write(w io.Writer, packets int) error {
	out := pcapgo.NewWriterNanos(w)
	if err := out.WriteFileHeader(capturedBytes, layers.LinkTypeEthernet); err != nil {
		return err
	}
	random := splitmix.Stream(seed)
	flows := make([]flow, flowsAtOnce)
	now := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	for range packets {
		now = now.Add(time.Duration(random.Below(2000)))
		f := &flows[random.Below(len(flows))]
		if f.head == nil || random.Below(meanBurst) == 0 {
			if err := f.start(&random); err != nil {
				return err
			}
		}
		if err := out.WritePacket(gopacket.CaptureInfo{Timestamp: now, CaptureLength: capturedBytes, Length: f.size}, f.head); err != nil {
			return err
		}
	}
	return nil
}

// A flow repeats one packet until another flow takes its place.
type flow struct {
	head []byte
	size int
}

func (f *flow) start(random *splitmix.Stream) error {
	// The simple Internet mix: small, medium and full packets as 7:4:1.
	switch mix := random.Below(12); {
	case mix < 7:
		f.size = 64
	case mix < 11:
		f.size = 590
	default:
		f.size = 1514
	}
	host := func() (net.HardwareAddr, net.IP) {
		n := random.Below(hosts) // in the range that RFC 2544 sets aside for benchmarks
		return net.HardwareAddr{2, 0, 0, 0, byte(n >> 8), byte(n)}, net.IP{198, 18, byte(n >> 8), byte(n)}
	}
	link := layers.Ethernet{EthernetType: layers.EthernetTypeIPv4}
	ip := layers.IPv4{Version: 4, IHL: 5, TTL: 64, Protocol: layers.IPProtocolUDP, Length: uint16(f.size - 14)}
	link.SrcMAC, ip.SrcIP = host()
	link.DstMAC, ip.DstIP = host()
	udp := layers.UDP{SrcPort: layers.UDPPort(49152 + random.Below(16384)), DstPort: 9, Length: ip.Length - 20}
	buffer := gopacket.NewSerializeBuffer()
	if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{}, &link, &ip, &udp); err != nil {
		return err
	}
	f.head = buffer.Bytes()[:capturedBytes]
	return nil
}
