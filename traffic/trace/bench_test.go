package trace_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/switchsim/switchsim/traffic/trace"
	"github.com/switchsim/switchsim/traffic/trace/internal/packets"
)

const benchPackets = 20000

// BenchmarkRead takes turns between our reader and the leanest loop that pcapgo
// and DecodingLayerParser allow. It reports the quickest turn of each, which a
// busy machine disturbs least.
func BenchmarkRead(b *testing.B) {
	headers, err := os.ReadFile(syntheticFile(b, benchPackets))
	if err != nil {
		b.Fatal(err)
	}
	full := bytes.NewBuffer(bytes.Clone(headers[:24]))
	copy(full.Bytes()[16:], le.words(65535))
	for i := range uint32(benchPackets) {
		size := []uint32{64, 64, 590, 1514}[i%4]
		full.Write(le.record(i, 0, size, append(frame[:len(frame):len(frame)], make([]byte, int(size)-len(frame))...)))
	}
	for name, capture := range map[string][]byte{"headers": headers, "full": full.Bytes()} {
		b.Run(name, func(b *testing.B) {
			best := [2]time.Duration{time.Hour, time.Hour}
			for b.Loop() {
				for i, read := range []func([]byte) (int, error){readOurs, readBare} {
					start := time.Now()
					if n, err := read(capture); n != benchPackets || !errors.Is(err, io.EOF) {
						b.Fatal(n, err)
					}
					best[i] = min(best[i], time.Since(start))
				}
			}
			b.ReportMetric(float64(best[0])/benchPackets, "ours-ns/packet")
			b.ReportMetric(float64(best[1])/benchPackets, "pcapgo-ns/packet")
			b.ReportMetric(float64(best[0])/float64(best[1]), "ours/pcapgo")
		})
	}
}

func readOurs(capture []byte) (n int, err error) {
	r, err := packets.Open(context.Background(), "f", bytes.NewReader(capture), packets.Options{Ports: 16})
	for p := new(packets.Packet); err == nil; {
		if err = r.Next(p); err == nil && p.IP {
			n++
		}
	}
	return n, err
}

func readBare(capture []byte) (n int, err error) {
	r, err := pcapgo.NewReader(bytes.NewReader(capture))
	parser := gopacket.NewDecodingLayerParser(layers.LayerTypeEthernet, new(layers.Ethernet), new(layers.Dot1Q), new(layers.IPv4), new(layers.IPv6))
	parser.IgnoreUnsupported = true
	var decoded []gopacket.LayerType
	for err == nil {
		var data []byte
		if data, _, err = r.ZeroCopyReadPacketData(); err == nil && parser.DecodeLayers(data, &decoded) == nil && len(decoded) == 2 {
			n++
		}
	}
	return n, err
}

// BenchmarkScan adds the digest, the port map and the counts to the reading.
func BenchmarkScan(b *testing.B) {
	path := syntheticFile(b, benchPackets)
	for b.Loop() {
		scan(b, trace.Options{Ports: 16}, path)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/benchPackets, "ns/packet")
}
