package packets

import (
	"slices"
	"strings"
	"unicode"
)

// spellings lists each role's names, ours first and then those of tshark and
// Wireshark. Where a file has several, the first that is filled in a row counts.
var spellings = [roles][]string{
	slot:            {"slot"},
	input:           {"input"},
	output:          {"output"},
	timestamp:       {"time", "time (s)", "timestamp", "frame.time_epoch", "frame.time_relative", "_ws.col.time", "_ws.col.cls_time"},
	source:          {"src", "ip.src", "ipv6.src", "source", "_ws.col.source", "_ws.col.def_src", "eth.src", "input"},
	destination:     {"dst", "ip.dst", "ipv6.dst", "destination", "_ws.col.destination", "_ws.col.def_dst", "eth.dst", "output"},
	size:            {"bytes", "frame.len", "length", "len", "size", "_ws.col.length", "_ws.col.packet_length"},
	flowCells:       {"cells"},
	protocol:        {"ip.proto", "ipv6.nxt"},
	sourcePort:      {"sport", "tcp.srcport", "udp.srcport"},
	destinationPort: {"dport", "tcp.dstport", "udp.dstport"},
}

// looseSpellings count only for a role that has none of the above, so they never
// change how a file with those is read. They are matched by letters and digits
// alone, and a time's name may end in its unit.
var looseSpellings = [roles][]string{
	timestamp: strings.Fields(`time timestamp ts t tv frametimeepoch frametimerelative frametimeutc frametime epoch timeepoch epochtime
		unixtime arrivaltime arrival pkttime packettime reltime relativetime abstime absolutetime utctime datetime starttime`),
	gap: strings.Fields(`gap frametimedeltadisplayed frametimedelta delta deltatime timedelta iat interarrival interarrivaltime`),
	source: strings.Fields(`srcip sourceip ipsrc ipv4src ipv6src ip6src srcaddr srcaddress sourceaddr sourceaddress srcipaddr sourceipaddress
		ipv4srcaddr ipv6srcaddr sourceipv4address sourceipv6address saddr sip sa srchost sourcehost ipsrchost
		srcmac sourcemac ethsrc wlanta wlansa sender from`),
	destination: strings.Fields(`dstip destip destinationip ipdst ipv4dst ipv6dst ip6dst dstaddr destaddr dstaddress destinationaddr destinationaddress
		dstipaddr destinationipaddress ipv4dstaddr ipv6dstaddr destinationipv4address destinationipv6address daddr dip da dest
		dsthost desthost destinationhost ipdsthost dstmac destmac destinationmac ethdst wlanra wlanda receiver to`),
	size: strings.Fields(`framelen framelength framesize wirelen wirebytes pktlen pktlength pktsize pktbytes packetlen packetlength packetsize packetbytes
		lengthbytes lenbytes sizebytes lengthb sizeb nbytes numbytes octets iplen iplength totlen totallength ipv6plen`),
	sourcePort: strings.Fields(`srcport sourceport sport spt sp portsrc l4srcport l4sport tcpsrcport udpsrcport tcpsport udpsport sourcetransportport`),
	destinationPort: strings.Fields(`dstport destport destinationport dport dsport dpt dp portdst l4dstport l4dport tcpdstport udpdstport
		tcpdport udpdport destinationtransportport`),
}

// findSpellings returns the columns of each role.
func findSpellings(names []string) (columns [roles][]int) {
	var loose, unitless []string
	for _, name := range names {
		stem, _ := cutUnit(name)
		loose, unitless = append(loose, lettersAndDigits(name)), append(unitless, lettersAndDigits(stem))
	}
	among := func(names, spelt []string) (found []int) {
		for _, name := range spelt {
			if at := slices.Index(names, name); at >= 0 {
				found = append(found, at)
			}
		}
		return found
	}
	for r := range roles {
		if columns[r] = among(names, spellings[r]); columns[r] != nil {
			continue
		}
		if r != timestamp && r != gap {
			columns[r] = among(loose, looseSpellings[r])
		} else if found := among(unitless, looseSpellings[r]); found != nil {
			columns[r] = found[:1] // others may have another unit or origin
		}
	}
	return columns
}

func isSeparator(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

func lettersAndDigits(name string) string {
	return strings.Join(strings.FieldsFunc(name, isSeparator), "")
}

// cutUnit parts a name such as time_us or "time (ms)" from its last word, if that
// is a unit of time.
func cutUnit(name string) (stem string, unit TimeUnit) {
	words := strings.FieldsFunc(name, isSeparator)
	if last := len(words) - 1; last >= 0 {
		if unit, ok := timeUnits[words[last]]; ok {
			return strings.Join(words[:last], " "), unit
		}
	}
	return name, Seconds
}
