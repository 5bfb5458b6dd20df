package trace_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
)

// This file writes captures byte by byte, sharing nothing with their reader.

func save[T string | []byte](t testing.TB, content T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trace")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func unhex(parts ...string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(strings.Join(parts, ""), " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

const (
	macs = "020000000002 020000000001"
	// UDP from 10.0.0.1 to 10.0.0.2, and from 2001:db8::1 to 2001:db8::2.
	ip4 = "4500 05dc 0000 0000 40 11 0000 0a000001 0a000002 1234 0035 05c8 0000"
	ip6 = "6000 0000 05b4 11 40 20010db8000000000000000000000001 20010db8000000000000000000000002 1234 0035 05b4 0000"
)

var frame = unhex(macs, "0800", ip4)

type order struct{ binary.AppendByteOrder }

var le, be = order{binary.LittleEndian}, order{binary.BigEndian}

func (o order) words(words ...uint32) (b []byte) {
	for _, w := range words {
		b = o.AppendUint32(b, w)
	}
	return b
}

func (o order) halves(a, b uint16) []byte { return o.AppendUint16(o.AppendUint16(nil, a), b) }

func (o order) pcapHeader(magic uint32, minor uint16, link uint32) []byte {
	return slices.Concat(o.words(magic), o.halves(2, minor), o.words(0, 0, 0, link))
}

func (o order) record(seconds, fraction, wire uint32, data []byte) []byte {
	return append(o.words(seconds, fraction, uint32(len(data)), wire), data...)
}

// pcapOf gives each frame a second of its own, and 1500 bytes on the wire.
func pcapOf(frames ...[]byte) []byte {
	file := le.pcapHeader(0xa1b2c3d4, 4, 1)
	for i, f := range frames {
		file = append(file, le.record(uint32(i), 0, 1500, f)...)
	}
	return file
}

func padded(b []byte) []byte { return append(slices.Clone(b), make([]byte, -len(b)&3)...) }

func (o order) block(kind uint32, parts ...[]byte) []byte {
	body := padded(slices.Concat(parts...))
	length := uint32(len(body) + 12)
	return slices.Concat(o.words(kind, length), body, o.words(length))
}

func (o order) section() []byte {
	return o.block(0x0a0d0d0a, o.words(0x1a2b3c4d), o.halves(1, 0), o.words(0xffffffff, 0xffffffff))
}

func (o order) iface(link uint16, options ...[]byte) []byte {
	return o.block(1, o.halves(link, 0), o.words(0), slices.Concat(options...))
}

func (o order) option(code uint16, value ...byte) []byte {
	return append(o.halves(code, uint16(len(value))), padded(value)...)
}

func (o order) packet(iface uint32, ticks uint64, wire uint32, data []byte) []byte {
	return o.block(6, o.words(iface, uint32(ticks>>32), uint32(ticks), uint32(len(data)), wire), data)
}

// erfRecord takes its time in 2⁻³² seconds.
func erfRecord(kind byte, ticks uint64, wire uint16, data []byte) []byte {
	return slices.Concat(le.AppendUint64(nil, ticks), []byte{kind, 4}, be.AppendUint16(nil, uint16(16+len(data))), be.halves(0, wire), data)
}

func gzipped(content []byte) []byte {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write(content) // to memory
	w.Close()
	return b.Bytes()
}

func zstded(content []byte) []byte {
	w, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))
	return w.EncodeAll(content, nil)
}

// containers all hold UDP packets of 100 and 200 bytes, 2.5 s apart.
func containers() map[string][]byte {
	classic := func(o order, magic uint32, half uint32) []byte {
		return slices.Concat(o.pcapHeader(magic, 4, 1), o.record(10, 0, 100, frame), o.record(12, half, 200, frame))
	}
	ng := func(o order, first, second uint64, options ...[]byte) []byte {
		return slices.Concat(o.section(), o.iface(1, options...), o.packet(0, first, 100, frame), o.packet(0, second, 200, frame))
	}
	plain, n, huge := classic(le, 0xa1b2c3d4, 5e5), uint32(len(frame)), append(slices.Clone(frame), make([]byte, 150000)...)
	// The first timestamp starts like gzip. The last record has two extension headers.
	erf := [][]byte{
		erfRecord(2, 10<<32|0x8b1f, 100, append([]byte{0, 0}, frame...)), erfRecord(27, 0, 8, make([]byte, 8)), erfRecord(48, 0, 0, nil),
		erfRecord(0x80|22, 25<<31|0x8b1f, 200, unhex("9100000000000000 1000000000000000", ip4)),
	}
	return map[string][]byte{
		"erf":                slices.Concat(erf...),
		"erf in zstd":        zstded(slices.Concat(erf[0], erf[3])),
		"erf in pcap":        slices.Concat(le.pcapHeader(0xa1b2c3d4, 4, 197), le.record(10, 0, 118, erf[0]), le.record(11, 0, 24, erf[1]), le.record(12, 5e5, 232, erf[3])),
		"erf in pcapng":      slices.Concat(be.section(), be.iface(197), be.packet(0, 10e6, 118, erf[0]), be.packet(0, 125e5, 232, erf[3])),
		"pcap":               plain,
		"pcap big-endian":    classic(be, 0xa1b2c3d4, 5e5),
		"pcap nano":          classic(le, 0xa1b23c4d, 5e8),
		"pcap nano big":      classic(be, 0xa1b23c4d, 5e8),
		"pcap modified":      slices.Concat(le.pcapHeader(0xa1b2cd34, 4, 1), le.words(10, 0, n, 100, 7, 7), frame, le.words(12, 5e5, n, 200, 7, 7), frame),
		"pcap 2.1, swapped":  slices.Concat(be.pcapHeader(0xa1b2c3d4, 1, 1), be.words(10, 0, 100, n), frame, be.words(12, 5e5, 200, n), frame),
		"pcap with FCS bits": slices.Concat(le.pcapHeader(0xa1b2c3d4, 4, 0x24000001), plain[24:]),
		"pcap, long record":  slices.Concat(plain[:24], le.record(10, 0, 100, huge), le.record(12, 5e5, 200, frame)),
		"gzip":               gzipped(plain),
		"gzip in two":        slices.Concat(gzipped(plain[:50]), gzipped(plain[50:])),
		"zstd":               zstded(ng(le, 0, 25e5)),
		"pcapng":             ng(le, 1e15, 1e15+25e5),
		"pcapng big-endian":  ng(be, 0, 25e5, be.option(2, 'e', 't', 'h')),
		"pcapng nano":        ng(le, 0, 25e8, le.option(9, 9), le.option(0)),
		"pcapng pico":        ng(le, 0, 25e11, le.option(9, 12)),
		"pcapng binary":      ng(le, 1<<32, 7<<31, le.option(9, 0x80|32)),
		"pcapng offset": slices.Concat(be.section(), be.iface(1), be.iface(101, be.option(14, 0, 0, 0, 0, 0, 0, 0, 12), be.option(9, 3)),
			be.packet(0, 10e6, 100, frame), be.packet(1, 500, 200, unhex(ip4))),
		"pcapng sections": slices.Concat(le.section(), le.iface(1), le.packet(0, 0, 100, huge), le.block(0xbad, huge),
			be.section(), be.block(5, be.words(1, 2, 3)), be.iface(228), be.packet(0, 25e5, 200, unhex(ip4))),
		"pcapng obsolete block": slices.Concat(be.section(), be.iface(1), be.packet(0, 0, 100, frame),
			be.block(2, be.halves(0, 9), be.words(0, 25e5, n, 200), frame)),
	}
}

const (
	radiotap = "0000 0800 00000000"
	snap     = "aaaa03 000000"
)

// links lists frames, and the source that each must be found to have.
var links = []struct {
	name   string
	link   uint32
	frame  []byte
	source string // empty if the frame is skipped
	ip     bool
}{
	{"ethernet", 1, frame, "10.0.0.1", true},
	{"ipv6", 1, unhex(macs, "86dd", ip6), "2001:db8::1", true},
	{"offloaded ipv6", 1, unhex(macs, "86dd", strings.Replace(ip6, "05b4", "0000", 1)), "2001:db8::1", true},
	{"cut hop-by-hop", 1, unhex(macs, "86dd", strings.Replace(ip6, " 11 ", " 00 ", 1))[:57], "2001:db8::1", true},
	{"cut options", 1, unhex(macs, "0800", "4f"+ip4[2:]), "10.0.0.1", true},
	{"tunnel", 1, unhex(macs, "0800 4500 05dc 0000 0000 40 04 0000 0b000001 0b000002", ip4), "11.0.0.1", true},
	{"cut before ip", 1, frame[:14], "02:00:00:00:00:01", true},
	{"cut inside ip", 1, frame[:25], "02:00:00:00:00:01", true},
	{"cut inside ethernet", 1, frame[:9], "", false},
	{"arp", 1, unhex(macs, "0806 0001 0800"), "02:00:00:00:00:01", false},
	{"snap", 1, unhex(macs, "0030", snap, "0800", ip4), "10.0.0.1", true},
	{"vlan", 1, unhex(macs, "8100 0001 0800", ip4), "10.0.0.1", true},
	{"snap in a vlan, too short a length", 1, unhex(macs, "8100 0001 0008", snap, "0800", ip4), "10.0.0.1", true},
	{"reserved type", 1, unhex(macs, "ffff", ip4), "02:00:00:00:00:01", false},
	{"reserved type in snap", 1, unhex(macs, "0030", snap, "ffff", ip4), "02:00:00:00:00:01", false},
	{"qinq", 1, unhex(macs, "88a8 0001 8100 0002 86dd", ip6), "2001:db8::1", true},
	{"old qinq", 1, unhex(macs, "9100 0001 8100 0002 0800", ip4), "10.0.0.1", true},
	{"mpls", 1, unhex(macs, "8847 00001040 00002140", ip4), "10.0.0.1", true},
	{"pseudowire", 1, unhex(macs, "8847 00002140 00000000", macs, "0800", ip4), "10.0.0.1", true},
	{"cut pppoe", 1, unhex(macs, "8100 0001 8864 1100 0001 05de 0021", ip4), "10.0.0.1", true},
	{"pppoe discovery", 1, unhex(macs, "8863 1109 0000 0000"), "02:00:00:00:00:01", false},
	{"raw 12", 12, unhex(ip6), "2001:db8::1", true},
	{"raw 14", 14, unhex(ip4), "10.0.0.1", true},
	{"raw 101", 101, unhex(ip4), "10.0.0.1", true},
	{"raw 228", 228, unhex(ip4), "10.0.0.1", true},
	{"raw 229", 229, unhex(ip6), "2001:db8::1", true},
	{"sll", 113, unhex("0000 0001 0006 0200000000010000 0800", ip4), "10.0.0.1", true},
	{"sll infiniband", 113, unhex("0000 0020 0114 0200000000010000 0800", ip4), "10.0.0.1", true},
	{"sll arp", 113, unhex("0000 0001 0006 0200000000010000 0806 00"), "02:00:00:00:00:01", false},
	{"sll2", 276, unhex("86dd 0000 00000001 0001 00 06 0200000000010000", ip6), "2001:db8::1", true},
	{"loopback", 0, unhex("02000000", ip4), "10.0.0.1", true},
	{"loopback macos", 0, unhex("1e000000", ip6), "2001:db8::1", true},
	{"loopback openbsd", 108, unhex("00000018", ip6), "2001:db8::1", true},
	{"ppp", 9, unhex("ff03 0057", ip6), "2001:db8::1", true},
	{"ppp compressed", 9, unhex("21", ip4), "10.0.0.1", true},
	{"ppp control", 9, unhex("ff03 c021 0101"), "", false},
	{"ppp in hdlc", 50, unhex("ff03 0281 00002140", ip4), "10.0.0.1", true},
	{"cisco hdlc", 104, unhex("0f00 0800", ip4), "10.0.0.1", true},
	{"cisco keepalive", 104, unhex("8f00 8035 0000"), "", false},
	{"radiotap", 127, unhex(radiotap, "0801 0000", macs, "020000000003 0000", snap, "0800", ip4), "10.0.0.1", true},
	{"radiotap aggregate", 127, unhex(radiotap, "8801 0000", macs, "020000000003 0000 8000", macs, "0024", snap, "0800", ip4), "10.0.0.1", true},
	{"radiotap encrypted", 127, unhex(radiotap, "0841 0000", macs, "020000000003 0000", snap, "0800", ip4), "02:00:00:00:00:01", false},
	{"ipv6 called ipv4", 1, unhex(macs, "0800", ip6), "2001:db8::1", true},
	{"ipv4 called ipv6", 229, unhex(ip4, ip4), "10.0.0.1", true},
	{"no such version", 1, unhex(macs, "0800 55", ip4[2:]), "02:00:00:00:00:01", true},
	{"vn-tag", 1, unhex(macs, "8926 80010002 8100 0001 0800", ip4), "10.0.0.1", true},
	{"arista 64", 1, unhex(macs, "d28b 0001 0010 6553f100 00000001 0800", ip4), "10.0.0.1", true},
	{"arista 48", 1, unhex(macs, "d28b 0001 0120 f100 00000001 86dd", ip6), "2001:db8::1", true},
	{"nflog", 239, unhex("02000005 0800 0100 08000100 0600 0a00 61000000 e005 0900", ip4), "10.0.0.1", true},
	{"nflog big-endian", 239, unhex("0a000005 0008 0001 86dd0100 05e0 0009", ip6), "2001:db8::1", true},
	{"nflog without a packet", 239, unhex("02000005 0800 0100 08000100"), "", false},
	{"ppi", 192, unhex("0000 0800 01000000", macs, "0800", ip4), "10.0.0.1", true},
	{"ppi of an unknown link", 192, unhex("0000 0800 bd000000", macs, "0800", ip4), "", false},
	{"erf over sonet", 197, erfRecord(1, 0, 1500, unhex("0f00 0800", ip4)), "10.0.0.1", true},
	{"erf over atm", 197, erfRecord(4, 0, 1500, unhex("00000200", snap, "0800", ip4)), "10.0.0.1", true},
	{"erf of infiniband", 197, erfRecord(21, 0, 1500, frame), "", false},
	{"wifi cut after ip", 105, unhex("0801 0000", macs, "020000000003 0000", snap, "0800", ip4)[:52], "10.0.0.1", true},
	{"wifi with ht control", 105, unhex("8881 0000", macs, "020000000003 0000 0000 00000000", snap, "0800", ip4), "10.0.0.1", true},
	{"wifi mesh", 105, unhex("8803 0000", macs, "020000000003 0000 020000000004 0001 021f01000000", macs, snap, "0800", ip4), "10.0.0.1", true},
	{"wifi later fragment", 105, unhex("0801 0000", macs, "020000000003 0100", snap, "0800", ip4), "02:00:00:00:00:01", false},
	{"wifi block ack", 105, unhex("9400 0000", macs, "0500 0000"), "02:00:00:00:00:01", false},
	{"wifi rts with a bandwidth", 105, unhex("b400 0000 020000000002 030000000001"), "02:00:00:00:00:01", false},
	{"wifi ack and checksum", 105, unhex("d400 0000", macs), "unnamed", false},
	{"radiotap padded null", 127, unhex("0000 0900 02000000 20 c801 0000", macs, "020000000003 0000 0000"), "02:00:00:00:00:01", false},
	{"radiotap padded wds", 127, unhex("0000 0900 02000000 20 0803 0000", macs, "020000000003 0000 020000000004 0000", snap, "0800", ip4), "10.0.0.1", true},
	{"unknown link", 189, frame, "", false},
}
