package trace_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/traffic/trace/internal/decode"
	"github.com/switchsim/switchsim/traffic/trace/internal/packets"
	"github.com/switchsim/switchsim/traffic/trace/internal/portmap"
)

// readAll requires that a file ends or is refused, that its time never runs
// backwards, and that what it allocates follows its size and not its claims.
func readAll(t *testing.T, content []byte, o packets.Options) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	r, err := packets.Open(t.Context(), "f", bytes.NewReader(content), o)
	var p packets.Packet
	for last, n := uint64(0), 0; err == nil && n < 10000; n++ {
		if err = r.Next(&p); err == nil && p.Time < last {
			t.Fatalf("time %d after %d", p.Time, last)
		}
		last = p.Time
	}
	if err != nil && !errors.Is(err, io.EOF) && !usage.Is(err) {
		t.Fatalf("not a usage error: %v", err)
	}
	most := uint64(4<<20 + 1000*len(content))
	if bytes.HasPrefix(content, []byte{0x1f, 0x8b}) || bytes.Contains(content, unhex("28b52ffd")) {
		most += 300 << 20 // twice the largest zstd window
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > most {
		t.Fatalf("allocated %d bytes for a file of %d", after.TotalAlloc-before.TotalAlloc, len(content))
	}
}

func fuzzContainers(f *testing.F, prefixes ...string) {
	for name, content := range containers() {
		for _, prefix := range prefixes {
			if strings.HasPrefix(name+" ", prefix) && len(content) < 1000 {
				f.Add(content)
			}
		}
	}
	f.Fuzz(func(t *testing.T, content []byte) { readAll(t, content, packets.Options{Ports: 16}) })
}

func FuzzPcap(f *testing.F)       { fuzzContainers(f, "pcap ") }
func FuzzPcapng(f *testing.F)     { fuzzContainers(f, "pcapng ") }
func FuzzERF(f *testing.F)        { fuzzContainers(f, "erf ") }
func FuzzCompressed(f *testing.F) { fuzzContainers(f, "gzip ", "zstd ") }

// FuzzText also requires that columns read the same once they are spelt our way.
func FuzzText(f *testing.F) {
	f.Add("slot,input,output\n0,1,2\n3,4,5\n", "", false)
	f.Add(header+"1.5e0,10.0.0.1,host,64\n2,::1,02:00:00:00:00:01,\"1,500\"\n", "gap=time", false)
	f.Add("title\r\n\"Time\";Source;dst;bytes;sport\r\n1.234,5;1;2;64;80\r\n", "", true)
	f.Add("2\nw x y z\n99 12e345 64 23:59:59\n1 2 64 00:00:01\n", "src=1,dst=2,bytes=3,time=4", true)
	f.Add("frame.time,src_ip,dst_ip,ip.len,time_us\nMay  1, 2024 10:00:00.5 CEST,\"::1,::2\",b,\"84,56\"\n", "time=1", true)
	f.Fuzz(func(t *testing.T, text, named string, otherHosts bool) {
		columns, err := packets.ParseColumns(named)
		if err != nil {
			return
		}
		if again, err := packets.ParseColumns(columns.String()); err != nil || again != columns {
			t.Fatalf("%q became %q: %v", named, columns, err)
		}
		readAll(t, []byte(text), packets.Options{Ports: 16, Columns: columns, NumberedHosts: otherHosts, Inner: otherHosts})
	})
}

// FuzzDates requires that whatever date the time package reads is read the same.
func FuzzDates(f *testing.F) {
	for _, seed := range []string{"2024-05-31T12:00:00.25+05:45", "May  1, 2024 1:00:00,5 PM", "2024/152 23:59:59", "12:00:00 CEST"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := packets.Open(t.Context(), "f", strings.NewReader(header+`"`+text+`",0,0,1`), packets.Options{Ports: 1})
		if err == nil {
			err = r.Next(new(packets.Packet))
		}
		for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700", time.DateTime, "Jan _2, 2006 15:04:05", "2006/002 15:04:05"} {
			want, notADate := time.Parse(layout, text)
			if notADate == nil && (err != nil || r.Earliest.Seconds != want.Unix() || r.Earliest.Nanos != int64(want.Nanosecond())) {
				t.Fatalf("%q: got %v, %v; want %v", text, r.Earliest, err, want)
			}
		}
	})
}

// FuzzSeconds compares the reading of a timestamp with exact arithmetic.
func FuzzSeconds(f *testing.F) {
	for _, seed := range []string{"1700000000.123456789", "-0.25", "1.5e-9", "0.0000000000000000000000017e33", "12E+3", "0.9999999996"} {
		f.Add(seed, uint8(len(seed)))
	}
	f.Fuzz(func(t *testing.T, text string, unit uint8) {
		if _, exponent, _ := strings.Cut(strings.ToLower(text), "e"); len(exponent) > 3 || strings.Trim(text, "0123456789.eE+-") != "" {
			return
		}
		want, ok := new(big.Rat).SetString(text)
		r, err := packets.Open(t.Context(), "f", strings.NewReader(header+text+",0,0,1\n"), packets.Options{Ports: 1, Unit: packets.TimeUnit(unit % 4 * 3)})
		if !ok || err != nil || r.Next(new(packets.Packet)) != nil {
			return
		}
		want.Quo(want, big.NewRat([]int64{1, 1e3, 1e6, 1e9}[unit%4], 1))
		got := new(big.Rat).Add(big.NewRat(r.Earliest.Seconds, 1), big.NewRat(r.Earliest.Nanos, 1e9))
		off := new(big.Rat).Sub(got, want)
		huge := new(big.Rat).Abs(want).Cmp(big.NewRat(1e16, 1)) > 0
		if huge && r.OutOfRange != 1 || !huge && off.Abs(off).Cmp(big.NewRat(1, 2e9)) > 0 {
			t.Fatalf("%s read as %v", text, r.Earliest)
		}
	})
}

// FuzzFrames requires that nothing of one frame shows in the next.
func FuzzFrames(f *testing.F) {
	for _, l := range links {
		f.Add(uint16(l.link), l.frame)
	}
	for i, tunnel := range tunnels {
		f.Add(uint16(1), unhex(macs, fmt.Sprintf(carriers[i%len(carriers)].headers, tunnel.protocol), tunnel.headers, ip4))
	}
	used := map[bool]*decode.Decoder{false: decode.New(false), true: decode.New(true)}
	f.Fuzz(func(t *testing.T, link uint16, frame []byte) {
		frame = frame[:min(len(frame), 1024)]
		for inner, d := range used {
			var got, want decode.Headers
			d.Decode(link, frame, 1500, &got)
			decode.New(inner).Decode(link, frame, 1500, &want)
			if got != want || got.Source.String() == "" {
				t.Fatalf("got %+v from a used decoder and %+v from a new one", got, want)
			}
		}
	})
}

func FuzzSubnets(f *testing.F) {
	f.Add("subnet,port\n10.0.0.0/8,1\n::/0,2\ndefault,3\nfe80::1%eth0,0")
	f.Fuzz(func(t *testing.T, text string) {
		m, err := portmap.Subnets("f", strings.NewReader(text), 4)
		if err != nil {
			if !usage.Is(err) {
				t.Fatal(err)
			}
			return
		}
		p := packets.Packet{Headers: decode.Headers{Source: decode.Address{Low: 10 << 24, Kind: decode.IPv4}, Destination: decode.Address{Kind: decode.IPv6}}}
		if q, _ := m(&p); q.Input < 0 || q.Input > 3 || q.Output < 0 || q.Output > 3 {
			t.Fatalf("got queue %v", q)
		}
	})
}

// A radiotap header need not have the flags that say whether a checksum ends
// the frame, or padding follows its header.
func TestRadiotapFlagsDoNotCarryOver(t *testing.T) {
	const radiotap = 127
	plain := unhex("0000080000000000" + "88010000" + "020001000002" + "027f4d290000" + "0005010200")
	var want decode.Headers
	decode.New(false).Decode(radiotap, bytes.Clone(plain), 1500, &want)
	for _, flags := range []string{"10", "20", "30"} {
		var got decode.Headers
		d := decode.New(false)
		d.Decode(radiotap, append(unhex("0000090002000000"+flags), make([]byte, 40)...), 1500, &got)
		if d.Decode(radiotap, bytes.Clone(plain), 1500, &got); got != want || got.Source.Kind != decode.Link {
			t.Errorf("after flags %s: got %+v, want %+v", flags, got, want)
		}
	}
}
