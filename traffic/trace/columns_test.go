package trace_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/traffic/trace"
)

// At this rate a slot of 64 bytes lasts a nanosecond.
var gigahertz = trace.Timing{LineRate: 512e9}

func TestTextFormsReplayLikeTheCleanOne(t *testing.T) {
	const a, b = "10.0.0.1", "10.0.0.2"
	// rows fills a format with each packet's time, source, destination and size.
	rows := func(format string, times ...string) (text string) {
		for i, p := range [][3]string{{a, b, "100"}, {b, a, "1500"}, {a, "::1", "60"}} {
			text += strings.NewReplacer("T", times[i], "S", p[0], "D", p[1], "B", p[2]).Replace(format) + "\n"
		}
		return text
	}
	seconds := []string{"0", "0.250000001", "2.5"}
	plain := func(times ...string) string { return header + rows("T,S,D,B", times...) }
	quoted := func(times ...string) string { return header + rows(`"T",S,D,B`, times...) }
	const positions = "time=1,bytes=2,src=3,dst=4"
	want := play(t, scanBytes(t, trace.Options{Ports: 1024}, plain(seconds...)), gigahertz)
	for name, c := range map[string]struct{ text, columns, unit string }{
		"underscores":                {text: "ts,src_ip,dst_ip,pkt_len\n" + rows("T,S,D,B", seconds...)},
		"words":                      {text: "Packet Size;Source IP;Destination IP;Arrival Time\n" + rows("B;S;D;T", seconds...)},
		"exact names first":          {text: "ts,time,src_ip,src,dst,ip.len,bytes\n" + rows("9,T,x,S,D,1,B", seconds...)},
		"by name":                    {text: "Log\nWhen,A,B,bytes,Wire\n" + rows("T,S,D,1,B", seconds...), columns: "time=when, src=A,dst=b,bytes=WIRE"},
		"one by position":            {text: "time,src,dst,x\n" + rows("T,S,D,B", seconds...), columns: "bytes=4"},
		"swapped names":              {text: "time,dst,src,bytes\n" + rows("T,S,D,B", seconds...), columns: "src=dst,dst=src"},
		"no header":                  {text: rows("T\tB\tS\tD\tx", seconds...), columns: positions},
		"any header":                 {text: "A log, of 2024\nw,x,y,z\n" + rows("T,B,S,D", seconds...), columns: positions},
		"numbered header":            {text: "0,1,2,3\n" + rows("T,B,S,D", seconds...), columns: positions},
		"a count":                    {text: "3\n" + rows("S D 3 100 B T", seconds...), columns: "src=1,dst=2,bytes=5,time=6"},
		"thousands":                  {text: strings.Replace(plain(seconds...), "1500", `"1,500"`, 1)},
		"nanoseconds":                {text: plain("1700000000000000001", "1700000000250000002", "1700000002500000001"), unit: "ns"},
		"microseconds":               {text: plain("1700000000000000", "1700000000250000.001", "1.7000000025e15"), unit: "us"},
		"milliseconds":               {text: plain("1700000000000", "1700000000250.000001", "1700000002500"), unit: "MS"},
		"a unit in the name":         {text: "Time (ms),src,dst,bytes\n" + rows("T,S,D,B", "0", "250.000001", "2500")},
		"seconds, whatever the name": {text: "time_ms,src,dst,bytes\n" + rows("T,S,D,B", seconds...), unit: "s"},
		"seconds and a fraction":     {text: "ts_sec,ts_nsec,src,dst,bytes\n" + rows("T,S,D,B", "7,0", "7,250000001", "9,500000000")},
		"the fraction first":         {text: "tv_usec,tv_sec,src,dst,bytes\n" + rows("T,S,D,B", "0,7", "250000.001,7", "500000,9")},
		"the time twice":             {text: "time,time_ms,src,dst,bytes\n" + rows("T,S,D,B", "0,0", "0.250000001,250", "2.5,2500")},
		"one date":                   {text: "date," + header + rows("05/31/24,T,S,D,B", seconds...)},
		"a date and epochs":          {text: "date," + header + rows("T,S,D,B", "x,1700000000", "x,1700000000.250000001", "y,1700000002.5")},
		"a date and a time":          {text: "date," + header + rows("T,S,D,B", "2024-05-31,23:59:59", "2024-05-31,23:59:59.250000001", "2024-06-01,00:00:01.5")},
		"gaps":                       {text: plain("7", "0.250000001", "2.249999999"), columns: "gap=time"},
		"gaps in a unit":             {text: rows("T,B,S,D", "", "250000001", "2249999999"), columns: "gap=1,bytes=2,src=3,dst=4", unit: "ns"},
		"gaps by name":               {text: "frame.time_delta,src,dst,bytes\n" + rows("T,S,D,B", "0", "0.250000001", "2.249999999")},
		"tshark":                     {text: quoted("Feb 29, 2024 23:59:59.000000000 UTC", "Feb 29, 2024 23:59:59.250000001 UTC", "Mar\u00a0 1,\u00a02024 00:00:01.500000000 UTC")},
		"tshark, no quotes":          {text: plain("Feb 29, 2024 23:59:59 -03", "Feb 29, 2024 23:59:59.250000001 -03", "Mar  1, 2024 08:45:01.5 +0545")},
		"tshark on Windows":          {text: quoted("May 1, 2024 10:00:00 W. Europe Daylight Time", "May 1, 2024 10:00:00.250000001 W. Europe Daylight Time", "May 1, 2024 10:00:02.5 W. Europe Daylight Time")},
		"summer ends":                {text: quoted("Oct 27, 2024 02:59:59 CEST", "Oct 27, 2024 02:59:59.250000001 CEST", "Oct 27, 2024 02:00:01.5 CET")},
		"day of the year":            {text: quoted("2023/365 23:59:59", "2023/365 23:59:59,250000001", "2024/001 00:00:01,5")},
		"iso":                        {text: plain("2024-01-01T00:00:00Z", "2024-01-01 00:00:00.250000001 UTC", "2023-12-31T23:30:02.5-00:30")},
		"midnight":                   {text: plain("23:59:59", "23:59:59.250000001", "0:00:01.5")},
		"noon":                       {text: plain("11:59:59 AM", "11:59:59.250000001 AM", "12:00:01.5\u202fPM")},
		"lengths of IP": {text: "time\tip.src\tip.dst\tip.len\tipv6.plen\n0\t" + a + ",9.9.9.9\t" + b + ",9.9.9.8\t100,576\t\n" +
			"0.1\t\t\t\t\n0.250000001\t" + b + "\t" + a + "\t1500\t\n2.5\t" + a + "\t::1\t\t20\n"},
	} {
		tr, err := tryScan(t, trace.Options{Ports: 1024, Columns: c.columns, TimeUnit: c.unit}, save(t, c.text))
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := play(t, tr, gigahertz); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestTimesOfDay(t *testing.T) {
	tr := scanBytes(t, sixteen, atTimes("23:59:58 00:00:01 23:59:59 00:00:02 20:00:00 09:00:00"))
	if got := slotsOf(play(t, tr, oneHertz)); !slices.Equal(got, []int64{0, 3, 3, 4, 20*3600 + 2, 33*3600 + 2}) || tr.Info().SpanSeconds != 33*3600+2 {
		t.Errorf("got slots %v, span %v", got, tr.Info().SpanSeconds)
	}
	if path := save(t, atTimes("12:00:00")); !warned(scan(t, sixteen, path, path).Info(), "out of step") {
		t.Error("files without dates are merged without a warning")
	}
}

func TestBadColumnsAndTimes(t *testing.T) {
	const positions = "time=1,src=2,dst=3,bytes=4"
	for _, c := range []struct{ text, columns, unit, want string }{
		{"Log\nwhen,src,to whom,bytes\n", "", "", `line 2: the header has no column "time" or "dst", only "when", "src", "to whom", "bytes"; say which is which with --columns time=...,dst=...`},
		{"a;b;c;d\n1;2;3;4\n", "", "", `Line 1 has no column "time" or "src" or "dst" or "bytes", only "a", "b", "c", "d"`},
		{header, "bytes=wire", "", `no column "wire" (for bytes), only "time"`},
		{header, "gap=delay", "", `no column "delay" (for gap)`},
		{header, "bytes=9", "", "names column 9, but the header has only"},
		{header, "size=1", "", `"size" is none of slot`},
		{header, "time", "", "names no column"},
		{header, "time=0", "", "a position is from 1"},
		{header, "src=1,dst=1", "", "src and dst are both column 1"},
		{header, "time=1,gap=2", "", "time or gap"},
		{header, "slot=1,src=2", "", "not both"},
		{header, "", "min", "the time unit is s, ms, us or ns"},
		{"x,1,2,64\n0,1,2,64\n", positions, "", `line 1, column 1: "x" is not a number`},
		{"0,1,2\n0,1,2,64\n", positions, "", "line 1, column 4: the value is missing"},
		{"a,1,2,b\nc,1,2,d\n", positions, "", "no row up to here has a number in column 1 or 4"},
		{"w,x,y,z\nms,,,B\n0,1,2,64\n", positions, "", `line 2, column 1: "ms" is not a number`},
		{atTimes("1700000000000 1700000000001"), "", "", "give --time-unit ms"},
		{atTimes("1700000000000000000"), "", "ms", "give --time-unit ns"},
		{atTimes("0 1 2 3 4 1e10 2e10 3e10"), "", "", "give their unit with --time-unit"},
		{atTimes("2024-05-03T12:00:00 45416.5"), "", "", "line 3, column 1: the column mixes dates and plain numbers"},
		{atTimes("2024-05-03T12:00:00 12:00:01"), "", "", "mixes dates and times of day"},
		{header + "01/02/2024 12:00:00,0,0,64\n", "", "", "neither seconds nor a time"},
		{header + "2024-02-30 12:00:00,0,0,64\n", "", "", "neither seconds nor a time"},
		{header + "2024-03-31 01:59:59 MEZ,0,0,64\n2024-03-31 03:00:00 MESZ,0,0,64\n", "", "", "not in the time zone of the rows before it"},
		{header + "1,0,1,1.500\n", "", "", "not a whole number"},
		{"slot,input,output\n1.500,1,2\n", "", "", "not a whole number"},
		{"ts_sec,ts_usec,src,dst,bytes\n7,2000000,0,1,64\n", "", "", `"ts_usec" is neither a part of the second in "ts_sec"`},
		{"date," + header + "05/06/24,12:00:00,0,1,64\n06/06/24,12:00:01,0,1,64\n", "", "", `"date" changes from "05/06/24" to "06/06/24", and can be joined to "time"`},
		{"date," + header + "2024-05-30,86000,0,1,64\n2024-05-31,5,0,1,64\n", "", "", `"date" changes and "time" starts again`},
		{atTimes("0 5 1 6 2 7 1 4 0"), "", "", "if they are times, --columns time=1"},
		{header + "0.5,0,1,1.500\n", "", "", "not a whole number"},
	} {
		_, err := tryScan(t, trace.Options{Ports: 16, Columns: c.columns, TimeUnit: c.unit}, save(t, c.text))
		wantRefusal(t, err, c.want)
	}
}

func TestGapsAreToldFromTimes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	column := func(rows int, value func(row float64) float64) string {
		text := header
		for row := range rows {
			text += fmt.Sprintf("%.6f,0,1,64\n", value(float64(row)))
		}
		return text
	}
	for range 20 {
		for name, gap := range map[string]func(float64) float64{
			"Poisson":  func(float64) float64 { return random.ExpFloat64() / 1000 },
			"jittered": func(row float64) float64 { return min(row, 1) * (1 + random.Float64()/100) },
			"bursts":   func(float64) float64 { return float64(random.IntN(4)/3) * random.ExpFloat64() },
		} {
			_, err := tryScan(t, sixteen, save(t, column(100, gap)))
			if err == nil || !strings.Contains(err.Error(), "--columns gap=1") {
				t.Fatalf("%s gaps: got %v", name, err)
			}
		}
		for name, time := range map[string]func(float64) float64{
			"reordered":      func(row float64) float64 { return row + 2*random.Float64() },
			"joined files":   func(row float64) float64 { return float64(int(row)%20) + random.Float64() },
			"shuffled dates": func(float64) float64 { return 1.7e9 + random.Float64() },
			"one time":       func(float64) float64 { return 0 },
		} {
			if tr, err := tryScan(t, sixteen, save(t, column(100, time))); err != nil || warned(tr.Info(), "gaps") {
				t.Fatalf("%s times are taken for gaps: %v", name, err)
			}
		}
	}
	for times, want := range map[string]string{
		"0 0.003 0.004 0.0001":                                    "--columns gap=1",
		"0 0.001 0.001 0.001 0.001":                               "--columns gap=1",
		"0 900 1800 2700 3600 4500 5400 6300 7200 8100 9000 9900": "--time-unit",
	} {
		if info := scanBytes(t, sixteen, atTimes(times)).Info(); !warned(info, want) {
			t.Errorf("%s: warnings %q", times, info.Warnings)
		}
	}
}

func TestADateColumnCountsItsDays(t *testing.T) {
	text := "date," + header + "2024-05-30,12:00:00,0,1,64\n2024-05-31,12:00:01,0,1,64\n2024-06-02,01:00:00,0,1,64\n"
	if got := slotsOf(play(t, scanBytes(t, sixteen, text), oneHertz)); !slices.Equal(got, []int64{0, 24*3600 + 1, 61 * 3600}) {
		t.Errorf("got slots %v", got)
	}
	if info := scanBytes(t, sixteen, "date,"+header+"2024-05-30,5,0,1,64\n2024-05-31,6,0,1,64\n").Info(); !warned(info, `only "time" is read`) {
		t.Errorf("warnings %q", info.Warnings)
	}
}

func TestTimesThatFallNeedNotBeGaps(t *testing.T) {
	for length := 2; length <= 5; length++ {
		text := header
		for row := range 6 * length {
			text += fmt.Sprintf("0.%d,%d,9,64\n", 5+row%length, row/length)
		}
		if info := scanBytes(t, sixteen, text).Info(); warned(info, "gaps") || info.Replayed != int64(6*length) {
			t.Errorf("flows of %d: %d packets, warnings %q", length, info.Replayed, info.Warnings)
		}
	}
	unsorted := atTimes("0 5 1 6 2 7 1 4 0")
	if info := scanBytes(t, trace.Options{Ports: 16, Columns: "time=1"}, unsorted).Info(); warned(info, "gaps") || info.SpanSeconds != 7 {
		t.Errorf("span %v, warnings %q", info.SpanSeconds, info.Warnings)
	}
	if info := scanBytes(t, trace.Options{Ports: 16, Columns: "time=1,src=2,dst=3,bytes=4"}, unsorted[len(header):]).Info(); !warned(info, "gap=1") {
		t.Errorf("without a header: warnings %q", info.Warnings)
	}
}

func TestSpellingsOfTransportPorts(t *testing.T) {
	matrix := func(names, none string) string {
		text := "time,src,dst,bytes," + names + "\n0,a,b,64,1,2\n1,a,b,64,3,4\n2,a,b,64,5,6\n3,a,b,64," + none + "\n"
		return fmt.Sprint(scanBytes(t, trace.Options{Ports: 1024, Map: "flow"}, text).Info().Matrix)
	}
	want := matrix("sport,dport", ",")
	for _, names := range []string{"src_port,dst_port", "Source Port,Destination Port", "L4_SRC_PORT,L4_DST_PORT"} {
		if got := matrix(names, "-,-"); got != want || strings.Count(got, "{") != 4 {
			t.Errorf("%s: got %s, want %s", names, got, want)
		}
	}
}

func TestNumberedHosts(t *testing.T) {
	const text = header + "0,1,2,64\n1,2,167772161.0,128\n"
	_, err := tryScan(t, sixteen, save(t, text))
	wantRefusal(t, err, "give a map, such as --map hash")
	// The numbers that could be ports are hosts too, in every file.
	for _, portMap := range []string{"hash", "balance", "flow"} {
		tr := scan(t, trace.Options{Ports: 16, Map: portMap, Talkers: 9}, save(t, header+"0,1,2,64\n"), save(t, text))
		if got := fmt.Sprint(tr.Info().Talkers); got != "[{2 128 128} {1 128 0} {167772161 0 128}]" || len(play(t, tr, oneHertz).cells) != 4 || !warned(tr.Info(), "all are hosts") {
			t.Errorf("%s: got %s, warnings %q", portMap, got, tr.Info().Warnings)
		}
	}
	for _, c := range []struct{ text, portMap, want string }{
		{text, "subnets:file=" + save(t, "10.0.0.0/8,3\ndefault,5\n"), "[{5 3 2} {5 5 1}]"},
		{header + "0,1,15,64\n", "hash", "[{1 15 1}]"},
	} {
		if got := fmt.Sprint(scanBytes(t, trace.Options{Ports: 16, Map: c.portMap}, c.text).Info().Matrix); got != c.want {
			t.Errorf("%s: got %s, want %s", c.portMap, got, c.want)
		}
	}
	if info := scanBytes(t, sixteen, header+"0,f728b4,123456,64\n1,12e456,f728b4,64\n").Info(); info.Hosts != 3 {
		t.Errorf("digests that look like numbers: %v", info.Talkers)
	}
}

func TestOptionsHaveOneSpelling(t *testing.T) {
	for _, c := range [][2]trace.Options{
		{{Hosts: "Outer", TimeUnit: "s", Columns: " "}, {TimeUnit: "s"}},
		{{TimeUnit: " "}, {}},
		{{Hosts: "INNER", TimeUnit: "µs", Columns: "Bytes=Len, time=01"}, {Hosts: "inner", TimeUnit: "us", Columns: "time=1,bytes=len"}},
	} {
		c[0].Ports = 1
		if got, err := c[0].Normalised(); err != nil || got.Hosts != c[1].Hosts || got.TimeUnit != c[1].TimeUnit || got.Columns != c[1].Columns {
			t.Errorf("got %+v, %v; want %+v", got, err, c[1])
		}
	}
}
