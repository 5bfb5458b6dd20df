package trace_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/traffic/trace"
)

var sixteen = trace.Options{Ports: 16, Talkers: 10}

func warned(info trace.Info, words string) bool {
	return slices.ContainsFunc(info.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

func wantRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if !usage.Is(err) || !strings.Contains(err.Error(), words) {
		t.Errorf("got error %v, want a usage error with %q", err, words)
	}
}

func TestContainers(t *testing.T) {
	for name, content := range containers() {
		info := scan(t, sixteen, save(t, content)).Info()
		got := fmt.Sprint(info.Packets, info.IPPackets, info.WireBytes, info.SpanSeconds, info.Cells, info.PaddingBytes, info.Talkers, info.Files[0].CutShort)
		if want := "2 2 300 2.5 6 84 [{10.0.0.1 300 0} {10.0.0.2 0 300}] false"; got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
		if want := fmt.Sprintf("%x", sha256.Sum256(content)); info.Files[0].SHA256 != want {
			t.Errorf("%s: digest %s, want %s", name, info.Files[0].SHA256, want)
		}
	}
}

func TestLinks(t *testing.T) {
	for _, l := range links {
		// The frame comes second too, after the decoder has seen every layer filled.
		info := scan(t, sixteen, save(t, slices.Concat(le.section(), le.iface(1), le.iface(uint16(l.link)),
			le.packet(0, 0, 0, unhex(macs, "0800", strings.Replace(ip4, "0a000001", "09090909", 1))), le.packet(1, 1, 1500, l.frame)))).Info()
		source := ""
		for _, talker := range info.Talkers {
			if talker.SentBytes > 0 {
				source = talker.Host
			}
		}
		if source != l.source || (info.IPPackets == 2) != l.ip || info.Packets != 2 || info.SkippedBy["length of zero"] != 1 || (info.Skipped == 2) != (source == "") {
			t.Errorf("%s: source %q, want %q, in %+v", l.name, source, l.source, info)
		}
	}
}

// Each header goes before an IP packet of 1500 bytes.
func TestACapturesOwnHeaderMakesNoCells(t *testing.T) {
	const wifi = "8801 0000" + macs + "020000000003 0000 0000"
	for name, c := range map[string]struct {
		link    uint32
		headers string
		onWire  int64
	}{
		"ethernet":        {1, macs + "0800", 14},
		"sll":             {113, "0000 0001 0006 0200000000010000 0800", 14},
		"sll of a tunnel": {113, "0000 fffe 0000 0000000000000000 0800", 0},
		"sll2":            {276, "0800 0000 00000001 0304 00 06 0200000000010000", 14},
		"loopback":        {0, "02000000", 0},
		"wifi":            {105, wifi + snap + "0800", 34},
		"radiotap":        {127, radiotap + wifi + snap + "0800", 34},
		"radiotap padded": {127, "0000 1900 03000080 00000000 00000000 0000000000000000 20" + wifi + "0000" + snap + "0800", 34},
		"ppi":             {192, "0000 0c00 7f000000 00000000" + radiotap + wifi + snap + "0800", 34},
		"nflog":           {239, "02000005 0800 0100 08000100 e005 0900", 0},
		"nflog with link": {239, "02000005 1200 1000" + macs + "0800 0000 e005 0900", 14},
	} {
		wire := int64(len(unhex(c.headers))) + 1500
		capture := slices.Concat(le.pcapHeader(0xa1b2c3d4, 4, c.link), le.record(0, 0, uint32(wire), unhex(c.headers, ip4)))
		info := scanBytes(t, trace.Options{Ports: 2, CellBytes: 1}, capture).Info()
		if info.Cells != c.onWire+1500 || info.WireBytes != wire || info.ReplayedBytes != wire || info.CaptureHeaderBytes != wire-info.Cells || info.PaddingBytes != 0 || info.IPPackets != 1 {
			t.Errorf("%s: %+v", name, info)
		}
	}
}

func TestWhatAPcapngReaderPassesOver(t *testing.T) {
	known := slices.Concat(le.section(), le.iface(1), le.packet(0, 0, 60, frame))
	unknown := slices.Concat(be.block(0x0a0d0d0a, be.words(0x1a2b3c4d), be.halves(2, 1)), be.block(1), be.packet(7, 0, 60, frame))
	info := scanBytes(t, sixteen, slices.Concat(unknown, known, unknown, known, le.block(10, make([]byte, 17<<20)), le.packet(0, 0, 60, frame))).Info()
	if info.Packets != 3 || !warned(info, "2 sections of unknown versions such as 2.1") {
		t.Errorf("%d packets, warnings %q", info.Packets, info.Warnings)
	}
	_, err := tryScan(t, sixteen, save(t, unknown))
	wantRefusal(t, err, "pcapng version 2.1 is unknown")
}

func TestSkippedPacketsAreCountedByReason(t *testing.T) {
	tr := scan(t, sixteen, save(t, slices.Concat(le.section(), le.iface(1), le.iface(189),
		le.packet(1, 0, 60, frame), le.packet(0, 0, 60, nil), le.packet(0, 0, 1<<24+1, frame))))
	_, err := tr.Slots(trace.Timing{})
	wantRefusal(t, err, "is skipped (longer than the limit of 16 MiB: 1, no addresses: 1, unsupported link type 189: 1)")
	if got := fmt.Sprint(tr.Info().LinkTypes); got != "map[Ethernet:2 link type 189:1]" {
		t.Errorf("link types: %s", got)
	}
}

func TestAFileCutAnywhereKeepsItsWholePackets(t *testing.T) {
	for _, pieces := range [][][]byte{
		{le.pcapHeader(0xa1b2c3d4, 4, 1), le.record(0, 0, 99, frame), le.record(1, 0, 99, frame)},
		{slices.Concat(be.section(), be.iface(1)), be.packet(0, 0, 99, frame), be.packet(0, 1, 99, frame)},
		{erfRecord(27, 0, 0, make([]byte, 8)), erfRecord(22, 0, 99, unhex(ip4)), erfRecord(22, 1, 99, unhex(ip4))},
	} {
		whole, start, each := slices.Concat(pieces...), len(pieces[0]), len(pieces[1])
		for end := start; end <= len(whole); end++ {
			info := scanBytes(t, sixteen, whole[:end]).Info()
			if cut := (end-start)%each != 0; info.Packets != int64((end-start)/each) || info.Files[0].CutShort != cut || warned(info, "cut short") != cut {
				t.Fatalf("%d of %d bytes: %+v", end, len(whole), info)
			}
		}
	}
}

func TestCompressedFilesCutShort(t *testing.T) {
	var capture, text bytes.Buffer
	capture.Write(pcapOf())
	text.WriteString("time,src,dst,bytes\n")
	const packets = 20000
	for i := range uint32(packets) {
		capture.Write(le.record(i, i*i%1e6, 1500, frame))
		fmt.Fprintf(&text, "%d,%d,2,1500\n", i, i*i%13)
	}
	for _, whole := range [][]byte{gzipped(capture.Bytes()), zstded(capture.Bytes()), gzipped(text.Bytes())} {
		for _, end := range []int{len(whole) / 2, len(whole)/2 + 7, len(whole) * 3 / 4} {
			info := scanBytes(t, sixteen, whole[:end]).Info()
			if !info.Files[0].CutShort || info.Packets == 0 || info.Packets >= packets || info.WireBytes != 1500*info.Packets {
				t.Errorf("%d packets of %d bytes, cut short: %v", info.Packets, info.WireBytes, info.Files[0].CutShort)
			}
		}
	}
}

func TestBadFiles(t *testing.T) {
	start := slices.Concat(le.section(), le.iface(1))
	badSum := gzipped(pcapOf(frame))
	badSum[len(badSum)-5]++
	for want, content := range map[string][]byte{
		"at byte 176: no ERF record":  append(slices.Repeat(erfRecord(22, 0, 99, unhex(ip4)), 4), make([]byte, 16)...),
		"is empty":                    nil,
		"is no trace; a trace is":     []byte("Dear reader,\nthis is a letter.\n"),
		"is no trace":                 unhex("7f454c46 02010100 00000000"),
		"cut short inside its header": pcapOf()[:10],
		"bzip2 -dc FILE | switchsim":  []byte("BZh91AY&SY"),
		"xz -dc FILE | switchsim":     []byte("\xfd7zXZ\x00\x00"),
		"editcap":                     []byte("snoop\x00\x00\x00"),
		"gzip data is damaged":        badSum,
		"limit of 128 MiB":            unhex("28b52ffd 00 a0 010000"),
		"pcap version 3.4":            slices.Concat(le.words(0xa1b2c3d4), le.halves(3, 4), make([]byte, 16)),
		"at byte 24: a record claims": slices.Concat(pcapOf(), le.words(0, 0, 1<<31, 60)),
		"limit of 16 MiB":             slices.Concat(start, le.words(6, 1<<24+4)),
		"cannot be 8 bytes long":      slices.Concat(start, le.words(99, 8, 8)),
		"12 at its start and 16":      slices.Concat(start, le.words(99, 12, 16)),
		"names interface 1":           slices.Concat(start, le.packet(1, 0, 60, frame)),
		"does not fit its block":      slices.Concat(start, le.block(6, le.words(0, 0, 0, 99, 99))),
		"before any interface":        slices.Concat(le.section(), le.block(3, le.words(60))),
		"an option runs past":         slices.Concat(le.section(), le.iface(1, le.halves(2, 8))),
	} {
		_, err := tryScan(t, sixteen, save(t, content))
		wantRefusal(t, err, want)
	}
	_, err := tryScan(t, sixteen, t.TempDir())
	wantRefusal(t, err, "is a folder")
	_, err = scan(t, sixteen, save(t, le.section())).Slots(trace.Timing{})
	wantRefusal(t, err, "holds no packets")
}

// A record holds this digest, so stored results lapse if the capture changes.
func TestTheSyntheticCaptureIsTheSameEverywhere(t *testing.T) {
	info := scan(t, sixteen, trace.Synthetic).Info()
	if !info.Synthetic || info.Files[0].SHA256 != "c2f7d76eb1c630c8833f539e654ca6c58b44ada9ab27a2cb393686bd7f106d4a" || len(info.Warnings) > 0 {
		t.Errorf("got %v, synthetic %v, warnings %q", info.Files, info.Synthetic, info.Warnings)
	}
}
