package trace_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/traffic/trace"
)

var inner = trace.Options{Ports: 16, Talkers: 10, Hosts: "inner"}

const innerMACs = "0200000000b2 0200000000b1"

// tunnels lists the headers between an outer IP header and an inner one.
var tunnels = []struct{ name, kind, protocol, headers string }{
	{"ip in ip", "IP-in-IP", "04", ""},
	{"gre", "GRE", "2f", "0000 0800"},
	{"gre with all fields", "GRE", "2f", "b000 0800 00000000 00000007 00000001"},
	{"nvgre", "GRE", "2f", "2000 6558 00000700" + innerMACs + "0800"},
	{"mpls in gre", "GRE", "2f", "0000 8847 00002140"},
	{"pptp", "GRE", "2f", "3081 880b 0100 0001 00000001 00000001 ff03 0021"},
	{"gre in udp", "GRE", "11", "c000 1292 0400 0000 0000 0800"},
	{"erspan I", "ERSPAN", "2f", "0000 88be" + innerMACs + "0800"},
	{"erspan II", "ERSPAN", "2f", "1000 88be 00000001 1000 0001 00000000" + innerMACs + "8100 0005 0800"},
	{"erspan III", "ERSPAN", "2f", "1000 22eb 00000001 2000 0001 00000009 0000 0006" + innerMACs + "0800"},
	{"erspan III, subheader", "ERSPAN", "2f", "0000 22eb 2000 0001 00000009 0000 0007 0c000000 00000000" + innerMACs + "0800"},
	{"erspan III, ip", "ERSPAN", "2f", "0000 22eb 2000 0001 00000009 0000 0806"},
	{"vxlan", "VXLAN", "11", "c000 12b5 0400 0000 08000000 00000700" + innerMACs + "0800"},
	{"vxlan of linux", "VXLAN", "11", "c000 2118 0400 0000 08000000 00000700" + innerMACs + "0800"},
	{"vxlan-gpe", "VXLAN", "11", "c000 12b6 0400 0000 0c000001 00000700"},
	{"geneve", "Geneve", "11", "c000 17c1 0400 0000 0000 6558 00000700" + innerMACs + "0800"},
	{"geneve with options", "Geneve", "11", "c000 17c1 0400 0000 0200 0800 00000700 0108 0101 00000000"},
	{"gtp", "GTP-U", "11", "0868 0868 0400 0000 30ff 03f0 00000007"},
	{"gtp with a sequence", "GTP-U", "11", "0868 0868 0400 0000 32ff 03f0 00000007 0001 00 85"},
	{"gtp with extensions", "GTP-U", "11", "0868 0868 0400 0000 34ff 03f0 00000007 0000 00 40 01 0868 85 01 1009 00"},
}

// carriers are outer headers, in which %s is the protocol.
var carriers = []struct{ source, headers string }{
	{"192.0.2.1", "0800 4500 05dc 0000 4000 40 %s 0000 c0000201 c0000202"},
	{"192.0.2.1", "0800 4600 05dc 0000 2000 40 %s 0000 c0000201 c0000202 01010100"}, // options, and a first fragment
	{"fd00::1", "86dd 6000 0000 05b4 %s 40 fd000000000000000000000000000001 fd000000000000000000000000000002"},
	{"fd00::1", "86dd 6000 0000 05b4 3c 40 fd000000000000000000000000000001 fd000000000000000000000000000002 %s 00 040104 010100"},
}

func sourceOf(info trace.Info) string {
	if at := slices.IndexFunc(info.Talkers, func(t trace.Talker) bool { return t.SentBytes > 0 }); at >= 0 {
		return info.Talkers[at].Host
	}
	return ""
}

func TestTunnels(t *testing.T) {
	for _, tunnel := range tunnels {
		for _, carrier := range carriers {
			headers := fmt.Sprintf(carrier.headers, tunnel.protocol) + tunnel.headers
			outside := scanBytes(t, sixteen, pcapOf(unhex(macs, headers, ip4))).Info()
			if sourceOf(outside) != carrier.source || !warned(outside, "("+tunnel.kind+": 1), so try --hosts inner") {
				t.Errorf("%s from %s: outer source %s, warnings %q", tunnel.name, carrier.source, sourceOf(outside), outside.Warnings)
			}
			inVXLAN := fmt.Sprintf(carriers[0].headers, "11") + "c000 12b5 0400 0000 08000000 00000700" + macs + headers
			for packet, want := range map[string]string{headers + ip4: "10.0.0.1", headers + ip6: "2001:db8::1", inVXLAN + ip4: "10.0.0.1"} {
				info := scanBytes(t, inner, pcapOf(unhex(macs, packet))).Info()
				if sourceOf(info) != want || info.Cells != outside.Cells || warned(info, "tunnel") {
					t.Errorf("%s from %s: got %s, want %s; warnings %q", tunnel.name, carrier.source, sourceOf(info), want, info.Warnings)
				}
			}
		}
	}
}

func TestATunnelIsNamedAtAnyPortCount(t *testing.T) {
	capture := pcapOf(unhex(macs, fmt.Sprintf(carriers[0].headers, "04"), ip4))
	for ports := 1; ports <= 5; ports++ {
		if info := scanBytes(t, trace.Options{Ports: ports}, capture).Info(); !warned(info, "(IP-in-IP: 1), so try --hosts inner") {
			t.Errorf("%d ports: warnings %q", ports, info.Warnings)
		}
	}
}

// However a packet is cut, its source is one of those in it, and never further out than for a shorter cut.
func TestCutTunnelsInventNoHost(t *testing.T) {
	for _, tunnel := range tunnels {
		whole := unhex(macs, fmt.Sprintf(carriers[3].headers, tunnel.protocol), tunnel.headers, ip4)
		sources, reached := []string{"fd00::1", "02:00:00:00:00:b1", "10.0.0.1"}, 0
		for end := 54; end <= len(whole); end++ {
			info := scanBytes(t, inner, pcapOf(whole[:end])).Info()
			at := slices.Index(sources, sourceOf(info))
			if at < reached || (at == 2) != (end >= len(whole)-8) || at == 0 && warned(info, "no inner IP") != (len(info.Tunnels) > 0) {
				t.Fatalf("%s, %d of %d bytes: source %s, warnings %q", tunnel.name, end, len(whole), sourceOf(info), info.Warnings)
			}
			reached = at
		}
	}
}

func TestWhatOnlyLooksLikeATunnel(t *testing.T) {
	udp := fmt.Sprintf(carriers[0].headers, "11")
	for name, c := range map[string]struct {
		packet string
		hidden bool
	}{
		"an answer to port 4789": {udp + "0035 12b5 0400 0000 1a2b 8180 0001 0001" + innerMACs + "0800" + ip4, false},
		"a gtp echo":             {udp + "0868 0868 0400 0000 3201 0004 00000000 0001 0000" + ip4, false},
		"an icmp error":          {fmt.Sprintf(carriers[0].headers, "01") + "0303 0000 00000000" + ip4, false},
		"a later fragment":       {strings.Replace(fmt.Sprintf(carriers[0].headers, "04"), "4000", "00b9", 1) + ip4, true},
	} {
		if info := scanBytes(t, inner, pcapOf(unhex(macs, c.packet))).Info(); sourceOf(info) != "192.0.2.1" || warned(info, "no inner IP") != c.hidden {
			t.Errorf("%s: source %s, warnings %q", name, sourceOf(info), info.Warnings)
		}
	}
}

func TestInnerFlowsAreThoseOfThePlainPackets(t *testing.T) {
	var plain, tunnelled [][]byte
	for i := range 50 {
		packet := strings.Replace(ip4, "1234", fmt.Sprintf("%04x", i), 1)
		plain = append(plain, unhex(macs, "0800", packet))
		tunnelled = append(tunnelled, unhex(macs, fmt.Sprintf(carriers[0].headers, "2f"), "0000 0800", packet))
	}
	want := scanBytes(t, trace.Options{Ports: 16, Map: "flow"}, pcapOf(plain...)).Info().Matrix
	if got := scanBytes(t, trace.Options{Ports: 16, Map: "flow", Hosts: "inner"}, pcapOf(tunnelled...)).Info().Matrix; !slices.Equal(got, want) || len(got) < 30 {
		t.Errorf("got %v, want %v", got, want)
	}
}
