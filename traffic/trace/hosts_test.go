package trace_test

import (
	"bytes"
	"encoding/binary"
	"testing"

	"github.com/switchsim/switchsim/traffic/trace"
)

// BenchmarkManyHosts scans 3 million packets of assorted sizes between 6 million hosts.
func BenchmarkManyHosts(b *testing.B) {
	const packets, odd = 3_000_000, 2654435761
	capture, each := pcapOf(), bytes.Clone(frame[:34])
	for i := range uint32(packets) {
		binary.LittleEndian.PutUint32(each[26:], 2*i*odd)
		binary.LittleEndian.PutUint32(each[30:], (2*i+1)*odd)
		capture = append(capture, le.record(i/1e6, i%1e6, 64+(i*odd>>16)%1437, each)...)
	}
	path := save(b, capture)
	for _, portMap := range []string{"hash", "balance"} {
		b.Run(portMap, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if hosts := scan(b, trace.Options{Ports: 32, Map: portMap, Talkers: 10}, path).Info().Hosts; hosts != 2*packets {
					b.Fatal(hosts)
				}
			}
		})
	}
}
