package report

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/internal/page"
	"github.com/switchsim/switchsim/switchsim"
)

func section(t *testing.T, p page.Page, title string) page.Section {
	t.Helper()
	i := slices.IndexFunc(p.Sections, func(s page.Section) bool { return s.Title == title })
	if i < 0 {
		t.Fatalf("no section %q", title)
	}
	return p.Sections[i]
}

// lines returns the series of the named figure, as "name x=y x=y(note)".
func lines(t *testing.T, p page.Page, name string) (series []string) {
	t.Helper()
	var names []string
	for _, f := range figuresOf(p) {
		if names = append(names, f.Name); f.Name != name {
			continue
		}
		for _, s := range f.Chart.(page.Lines).Series {
			text := s.Name
			for _, point := range s.Points {
				text += fmt.Sprintf(" %g=%g%s", point.X, point.Y, wording.When(point.Mark != page.Solid, "(%s)", point.Note))
			}
			series = append(series, text)
		}
		return series
	}
	t.Fatalf("no figure %q among %q", name, names)
	return nil
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %#v\nwant %#v", got, want)
	}
}

func of(records ...results.Record) page.Page { return compose(results.Set{Records: records}) }

func TestEveryKindOfFigureIsWritten(t *testing.T) {
	dir := t.TempDir()
	if err := Write(dir, everything(), Options{}); err != nil {
		t.Fatal(err)
	}
	for _, kind := range []string{
		"delay-vs-load", "relative-delay-vs-load", "p99-delay-vs-load", "throughput-vs-load", "loss-vs-load",
		"delay-vs-ports", "delay-vs-burst-length", "delay-vs-iterations", "weight-share-vs-iterations",
		"throughput-uniform", "packet-delay", "delay-tail", "backlog", "queue-delay", "queue-age", "traffic-matrix", "port-traffic",
	} {
		for _, extension := range []string{".svg", ".pdf"} {
			if found, _ := filepath.Glob(filepath.Join(dir, "figures", kind+"-*"+extension)); len(found) == 0 {
				t.Errorf("no %s figure as %s", kind, extension)
			}
		}
	}
	html, err := os.ReadFile(filepath.Join(dir, "report.html"))
	if err != nil || bytes.Contains(html, []byte("<script")) || bytes.Contains(html, []byte("<img")) {
		t.Errorf("the page has a user's text as markup, or is unreadable: %v", err)
	}
}

func TestCurvesDoNotMixSettings(t *testing.T) {
	var records []results.Record
	for _, ports := range []int{8, 16} {
		for _, speedup := range []float64{1, 2} {
			for _, load := range []float64{0.25, 0.5} {
				records = append(records, record("mwm", load, float64(100*ports)+10*speedup+load, withPorts(ports),
					func(r *results.Record) { r.Speedup = speedup }))
			}
		}
	}
	p := of(records...)
	equal(t, lines(t, p, "delay vs load uniform, 16 ports, speedup 1"), []string{"mwm 0.25=1610.25 0.5=1610.5"})
	equal(t, lines(t, p, "delay vs ports uniform, load 0.5, speedup 2"), []string{"mwm 8=820.5 16=1620.5"})
	equal(t, lines(t, p, "delay vs speedup uniform, 8 ports, load 0.25"), []string{"mwm 1=810.25 2=820.25"})
}

func TestTracesOfOneNameStayApart(t *testing.T) {
	p := of(record("mwm", 0.5, 1, replayOf("a/t.pcap", "aa")), record("mwm", 0.9, 2, replayOf("b/t.pcap", "bb")))
	if tables := section(t, p, "Ranking").Tables; len(tables) != 2 || tables[0].Caption == tables[1].Caption {
		t.Errorf("rankings = %v, want one for each file", tables)
	}
}

func TestVerdictsAreMarked(t *testing.T) {
	p := compose(results.Set{Baseline: "mwm", Records: []results.Record{
		record("islip", 0.5, 2), record("islip", 0.8, 30, undecided), record("islip", 0.9, 0, unstable(0.82)),
		record("islip", 0.95, 7, func(r *results.Record) { r.Error = "panic" }),
		record("mwm", 0.5, 1, undecided), record("mwm", 0.8, 3), record("mwm", 0.9, 4),
	}})
	equal(t, lines(t, p, "delay vs load uniform, 8 ports")[0], "islip 0.5=2 0.8=30(undecided) 0.9=0(unstable)")
	equal(t, lines(t, p, "throughput vs load uniform, 8 ports")[0], "islip 0.5=0.5 0.8=0.8(undecided) 0.9=0.82(unstable)")
	equal(t, lines(t, p, "relative-delay vs load uniform, 8 ports")[0], "islip 0.5=2(undecided) 0.8=10(undecided) 0.9=0(unstable)")
	equal(t, section(t, p, "Failed points").Items, []string{"panic\n– uniform, 8 ports, load 0.95: islip"})
	equal(t, p.Lead, "7 points: 3 stable, 2 undecided, 1 unstable, 1 failed.")
}

func TestOptionsMakeOneSeries(t *testing.T) {
	byDefault := func(k string) func(*results.Record) {
		return func(r *results.Record) { r.Options = map[string]string{"iterations": k} }
	}
	p := of(record("minsum:iterations=1", 0.9, 9), record("minsum:iterations=2", 0.9, 7), record("minsum", 0.9, 5, byDefault("8")),
		record("minsum:iterations=1,weight=sqrt", 0.9, 8), record("minsum:weight=sqrt,iterations=2", 0.9, 6),
		record("islip", 0.9, 20, byDefault("3")), record("pim:iterations=1", 0.9, 30))
	equal(t, lines(t, p, "delay vs iterations uniform, 8 ports, load 0.9"),
		[]string{"minsum 1=9 2=7 8=5", "minsum:weight=sqrt 1=8 2=6", "islip 1=20 2=20 8=20"})
}

func TestRanking(t *testing.T) {
	p := of(record("fifo", 0.9, 0, unstable(0.6)), record("pim", 0.9, 0, unstable(0.8)), record("islip", 0.9, 3, undecided),
		record("greedy", 0.9, 12), record("minsum", 0.9, 10.1), record("mwm", 0.9, 10), record("oq", 0.9, 4),
		record("mwm", 0.5, 1), record("minsum", 0.5, 1),
		record("mwm", 0.99, 50), record("minsum", 0.99, 60, undecided),
		record("fifo", 1, 0, unstable(0.6)), record("mwm", 1, 99, undecided), record("pim", 1, 0, unstable(0.60001)))
	tables := section(t, p, "Ranking").Tables
	var got []string
	for _, table := range tables {
		got = append(got, table.Caption)
		for _, row := range table.Rows {
			got = append(got, strings.Join(row, "|"))
		}
	}
	// Without batches, the interval of a difference is the root of the sum of squares.
	equal(t, got, []string{
		"uniform, 8 ports, load 0.9: by mean delay",
		"oq|reference|4.000 ± 0.040||20|0.9000",
		"mwm|≈ 1|10.00 ± 0.10||50|0.9000",
		"minsum|≈ 1|10.10 ± 0.10|≈ +0.10 ± 0.14|50|0.9000",
		"greedy|3|12.00 ± 0.12|+1.90 ± 0.16|60|0.9000",
		"islip|undecided|3.000 ± 0.030||15|0.9000",
		"pim|unstable||||0.8000",
		"fifo|unstable||||0.6000",
		"uniform, 8 ports, load 1: by throughput",
		"mwm|1|1.0000|undecided",
		"pim|≈ 2|0.6000|unstable",
		"fifo|≈ 2|0.6000|unstable",
	})
}

func TestQueueMapsShareAScale(t *testing.T) {
	delays := func(values ...float64) func(*results.Record) {
		return func(r *results.Record) {
			for i, value := range values {
				r.Queues = append(r.Queues, switchsim.Queue{Input: i, MeanDelay: &value})
			}
		}
	}
	figures := section(t, of(record("a", 0.9, 1, delays(0, 5, 300)), record("b", 0.9, 1, delays(0.25, 9))), "Each queue").Figures
	equal(t, len(figures), 2)
	for _, f := range figures {
		equal(t, f.Chart.(page.Heat).Scale, page.Axis{Label: "Mean delay (slots)", Log: true, Include: []float64{0, 0.25, 300}})
	}
}

func TestEveryWarningIsListed(t *testing.T) {
	warn := func(texts ...string) func(*results.Record) { return func(r *results.Record) { r.Warnings = texts } }
	p := of(record("a", 0.5, 1, warn("x")), record("b", 0.5, 1, warn("x", "y")), record("a", 0.9, 1, warn("x")), record("b", 0.9, 1))
	equal(t, section(t, p, "Warnings").Items, []string{
		"x\n– uniform, 8 ports, load 0.5: every scheduler\n– uniform, 8 ports, load 0.9: a",
		"y\n– uniform, 8 ports, load 0.5: b",
	})
}

func TestStylesAreFixedAndDistinct(t *testing.T) {
	names := []string{"oq", "mine", "minsum"}
	for k := range 100 {
		names = append(names, fmt.Sprint("minsum:iterations=", k))
	}
	styles, seen := assignStyles(names), map[page.Style]string{}
	for name, style := range styles {
		if other, taken := seen[style]; taken {
			t.Errorf("%s and %s look the same", name, other)
		}
		seen[style] = name
	}
	equal(t, styles["minsum"], assignStyles([]string{"minsum"})["minsum"])
}

func TestManySchedulersShareOutFigures(t *testing.T) {
	var records []results.Record
	for _, load := range []float64{0.5, 0.9} {
		records = append(records, record("oq", load, 1))
		for k := range 31 {
			records = append(records, record(fmt.Sprint("s", k), load, 2))
		}
	}
	drawn := map[string]int{}
	for _, f := range section(t, of(records...), "Mean delay against load").Figures {
		series := f.Chart.(page.Lines).Series
		if len(series) > mostSeries {
			t.Errorf("%s has %d series", f.Name, len(series))
		}
		for _, s := range series {
			drawn[s.Name]++
		}
	}
	if len(drawn) != 32 || drawn["oq"] != 3 || drawn["s30"] != 1 {
		t.Errorf("drawn = %v, want each scheduler once and oq in all three figures", drawn)
	}
}

func TestLargeStudyIsBounded(t *testing.T) {
	set := scattered(rand.New(rand.NewPCG(1, 2)), 5000)
	p := compose(set)
	if n := len(figuresOf(p)); n > mostFigures || n < mostFigures/2 {
		t.Errorf("%d figures, want close to %d", n, mostFigures)
	}
	if len(section(t, p, "Figures left out").Items) == 0 || len(filter(section(t, p, "Ranking").Tables, func(table page.Table) bool { return table.Head[0] == "Scheduler" })) != mostRankings {
		t.Error("the report does not say what it left out, or has all rankings")
	}
	if !reflect.DeepEqual(p, compose(set)) {
		t.Error("two reports of one set differ")
	}
}

func TestOddSetsAreDrawn(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, size := range []int{0, 1, 1, 1, 2, 3, 5, 40} {
		dir := t.TempDir()
		if err := Write(dir, scattered(random, size), Options{}); err != nil {
			t.Fatal(err)
		}
		html, _ := os.ReadFile(filepath.Join(dir, "report.html"))
		if bytes.Contains(html, []byte("NaN,")) || bytes.Contains(html, []byte(">NaN")) || bytes.Contains(html, []byte("+Inf<")) {
			t.Errorf("the report of %d points has a value that is no number", size)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	set, dir := everything(), b.TempDir()
	for b.Loop() {
		if err := Write(dir, set, Options{}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(len(figuresOf(compose(set)))), "figures")
}
