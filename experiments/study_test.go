package experiments

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/experiments/internal/store"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// planOf saves a study in a new folder, beside the other files, and expands it.
func planOf(t *testing.T, text string, files ...string) (store.Plan, error) {
	dir := t.TempDir()
	for pair := range slices.Chunk(append(files, "s.toml", text), 2) {
		if err := os.WriteFile(filepath.Join(dir, pair[0]), []byte(pair[1]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return planNamed(t, filepath.Join(dir, "s.toml"))
}

func planNamed(t testing.TB, name string) (store.Plan, error) {
	study, err := ReadStudy(name)
	if err != nil {
		return store.Plan{}, err
	}
	runner := &Runner{Dir: study.Dir}
	defer runner.Close()
	points, baseline, err := study.Points(t.Context(), runner)
	return store.Plan{Title: study.Title, Baseline: baseline, Points: points}, err
}

func mustPlan(t *testing.T, text string, files ...string) store.Plan {
	t.Helper()
	plan, err := planOf(t, text, files...)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestEveryKeyReachesThePoint(t *testing.T) {
	plan := mustPlan(t, `
title = "All of it"
description = "every key"
schedulers = ["oq", "PIM: iterations = 2"]
baseline = "pim:iterations=02"
ports = 8
patterns = "diagonal"
arrivals = ["onoff:burst=4"]
loads = 0.25
speedups = 1.5
buffers = 7
input_buffers = 9
latencies = 5
stale = true
flow_orders = "fifo"
reconfigurations = 6
dark = "changed"
holds = "Frame:slots=060"
seed = "18446744073709551615"
slots = 1e4
warmup = 0
replications = 3
precision = 0.1
max_slots = 50_000
audit = true
per_queue = true
series = true
occupancy = true
`)
	want := results.Point{
		Config: switchsim.Config{
			Scheduler: "pim:iterations=2", Ports: 8, Seed: 1<<64 - 1, Speedup: 1.5, Buffer: 7, InputBuffer: 9,
			Slots: 10000, Warmup: new(int64), Replications: 3, Precision: 0.1, MaxSlots: 50000, Audit: true, PerQueue: true, Series: true,
			WithOccupancy: true,
			Latency:       5, Stale: true,
			FlowOrder:       "fifo",
			Reconfiguration: 6, Dark: "changed", Hold: "frame:slots=60",
		},
		Pattern: "diagonal", Arrivals: "onoff:burst=4", Load: 0.25,
	}
	if len(plan.Points) != 2 || !reflect.DeepEqual(plan.Points[1], want) || plan.Title != "All of it" || plan.Baseline != want.Scheduler {
		t.Errorf("got %+v, want the second point to be %+v", plan, want)
	}
	for config, i := reflect.ValueOf(want.Config), 0; i < config.NumField(); i++ {
		if config.Field(i).IsZero() {
			t.Errorf("no key of this study sets Config.%s", config.Type().Field(i).Name)
		}
	}
}

func TestEveryCombinationComesOnce(t *testing.T) {
	plan := mustPlan(t, `
ports = [2, 3, 2]
patterns = "hotspot:share=0.1|0.2,outputs=1|2"
schedulers = ["islip:iterations=1|2", "oq", "OQ"]
`)
	var got, want []string
	for _, p := range plan.Points {
		got = append(got, fmt.Sprint(p.Ports, p.Pattern, p.Scheduler, p.Load))
	}
	for _, ports := range []int{2, 3} {
		for _, options := range []string{"0.1,outputs=1", "0.1,outputs=2", "0.2,outputs=1", "0.2,outputs=2"} {
			for _, scheduler := range []string{"islip:iterations=1", "islip:iterations=2", "oq"} {
				want = append(want, fmt.Sprint(ports, "hotspot:share="+options, scheduler, 0.9))
			}
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPartsShareTheKeysAboveThem(t *testing.T) {
	plan := mustPlan(t, `
schedulers = ["mwm", "oq"]
ports = 4
slots = 10
[[part]]
loads = [0.1, 0.2]
[[part]]
schedulers = ["oq", "pim"]
loads = 0.2
[[part]]
schedulers = "mwm"
traces = "builtin:synthetic"
`)
	var got []string
	for _, p := range plan.Points {
		got = append(got, fmt.Sprintf("%s %d %g %d", p.Scheduler, p.Ports, p.Load, p.Slots))
	}
	if want := []string{"mwm 4 0.1 10", "oq 4 0.1 10", "mwm 4 0.2 10", "oq 4 0.2 10", "pim 4 0.2 10", "mwm 4 0.9 0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTracesRunAtLoadsOrAtLineRates(t *testing.T) {
	const packets = "time,src,dst,bytes\n0,10.0.0.1,10.0.0.2,100\n1,10.0.0.2,10.0.0.1,100\n"
	for text, want := range map[string][]string{
		"traces = 'a.csv'\nloads = [0.2, 0.4]":                          {"1 hash 64 0 0 0.2", "1 hash 64 0 0 0.4"},
		"traces = 'a.csv'\nmaps = ['flow', 'balance']\nmax_gap = '5ms'": {"1 flow 64 0.005 0 0.9", "1 balance 64 0.005 0 0.9"},
		"traces = [['a.csv', 'b.csv']]\ncell_bytes = 128\nline_rates = '1G'\npatterns = 'uniform'\nloads = [0.2, 0.4]": {
			"uniform 0.2", "uniform 0.4", "2 hash 128 0 1e+09 0",
		},
	} {
		var got []string
		for _, p := range mustPlan(t, "schedulers = 'oq'\n"+text, "a.csv", packets, "b.csv", packets).Points {
			if s := p.Trace; s != nil {
				got = append(got, fmt.Sprintf("%d %s %d %g %g %g", len(s.Files), s.Map, s.CellBytes, s.MaxGapSeconds, s.LineRate, p.Load))
			} else {
				got = append(got, fmt.Sprint(p.Pattern, " ", p.Load))
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestRefusalsNameTheLine(t *testing.T) {
	var many []string
	for i := range 400 {
		many = append(many, fmt.Sprint(i+1))
	}
	list := "[" + strings.Join(many, ",") + "]"
	for text, want := range map[string]string{
		"plugins = ['mine=python3 mine.py']":           "line 2: a study cannot start a program: give --plugin",
		"[plugin.mine]":                                "line 2: a study cannot start a program: give --plugin",
		"lodas = [0.5]":                                `line 2: unknown key "lodas"; did you mean "loads"?`,
		"patterns = [\n'uniform',\n\n'diagonl']":       `line 5: unknown pattern "diagonl"; did you mean "diagonal"?`,
		"patterns = 'unbalanced:w=0.5|2'":              "line 2: pattern unbalanced: w must be",
		"patterns = 'unbalanced:w=0.5|'":               "line 2: pattern unbalanced: option w needs a value",
		"patterns = ''":                                "line 2: patterns: a name is missing",
		"ports = 8\npatterns = 'matrix:file=no.csv'":   "line 3: ",
		"ports = [8,\n2000]":                           "line 3: ports must be from 1 to 1024",
		"ports = 8.5":                                  `line 2: ports: "8.5" is not a whole number`,
		"ports = [[8]]":                                "line 2: ports: a list cannot hold another list",
		"loads = 1.5\narrivals = 'bernoulli'":          "line 2: load 1.5 is above 1",
		"loads = [0,5]":                                "line 2: loads: 0 is not above 0",
		"loads = nan":                                  `line 2: loads: "nan" is not a number`,
		"loads = []":                                   "line 2: loads is empty",
		"loads = [0,5; 0,9]":                           "line 2: not valid TOML",
		"loads = 0.5\nloads = 0.6":                     "line 3: not valid TOML",
		"loads = 0.5\nLoads = 0.6":                     "line 3: loads is already set on line 2",
		"slots = 100.000":                              "line 2: slots: ",
		"slots = [1, 2]":                               "line 2: slots takes one value",
		"seed = -1":                                    "line 2: seed: ",
		"audit = 'perhaps'":                            "line 2: audit: ",
		"slots = 10\nmax_slots = 100":                  "line 3: the cap on slots has no effect",
		"cell_bytes = 128":                             "line 2: cell_bytes has no effect in a study without traces",
		"traces = 'a.pcap'\nslots = 5":                 "line 3: slots has no effect in a study without patterns",
		"traces = [\n'builtin:synthetic',\n'no.pcap']": "line 4: ",
		"traces = 'builtin:synthetic'\nmaps = 'flwo'":  `line 3: unknown map "flwo"; did you mean "flow"?`,
		"traces = '-'":                                 "line 2: traces: a study cannot replay standard input",
		"traces = \"C:\\data\\a.pcap\"":                "Windows path",
		"ports =\u00a04":                               "line 2: not valid TOML: the line has a no-break space",
		"title = “a”":                                  "TOML: the line has curly quotes; use straight quotes",
		"baseline = 'mvm'":                             `line 2: the baseline must be one of the study's schedulers: unknown baseline "mvm"; did you mean "mwm"?`,
		"[study]\nports = 4":                           "line 2: a study has no sections",
		"[[part]]\ntitle = 'a'":                        "line 3: title is for the whole study",
		"[[part]]\nmaps = 'flow'":                      "line 3: maps has no effect",
		"ports = {n = 4}":                              "line 2: a study has no {tables}",
		"ports = " + list + "\nbuffers = " + list:      "at most 100000 points",
	} {
		_, err := planOf(t, "schedulers = 'mwm'\n"+text)
		if err == nil || !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want a usage error with %q", text, err, want)
		}
	}
}

func TestAStudyReadsAsPeopleSaveIt(t *testing.T) {
	const clean = "schedulers = ['mwm']\ninput_buffers = [4]\nloads = [0.5]\n"
	utf16 := "\xff\xfe"
	for _, c := range []byte(clean) {
		utf16 += string([]byte{c, 0})
	}
	want := mustPlan(t, clean).Points
	for _, text := range []string{
		"\ufeff" + clean, utf16, strings.ReplaceAll(clean, "\n", "\r\n"), "# gr\xf6\xdfe\n" + clean,
		"\n Schedulers = ' MWM '\n\n\tInput-Buffers = 4\nLOADS = '0.5'",
	} {
		if got := mustPlan(t, text).Points; !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, want %+v", text, got, want)
		}
	}
}

func TestAFileCountsByItsContent(t *testing.T) {
	key := func(name, rates string) string {
		return mustPlan(t, "schedulers = 'oq'\nports = 2\npatterns = 'matrix:file="+name+"'", name, rates).Points[0].Key()
	}
	first := key("a.csv", "0.1,0.2\n0.2,0.1\n")
	if first != key("b.csv", "0.1,0.2\n0.2,0.1\n") {
		t.Error("another name and place changed the key")
	}
	if first == key("a.csv", "0.2,0.1\n0.1,0.2\n") {
		t.Error("other rates kept the key")
	}
}

func TestBuiltInStudiesExpand(t *testing.T) {
	for _, b := range BuiltInStudies() {
		if b.Description == "" || strings.Contains(b.Description, "\n") {
			t.Errorf("%s needs a description of one line", b.Name)
		}
		if _, err := planNamed(t, b.Name); (err != nil) != (b.Name == spec.Convergence) {
			t.Errorf("%s: %v", b.Name, err)
		}
	}
}

func FuzzStudy(f *testing.F) {
	f.Add("title = 'a'\nschedulers = ['a:b=1|2', 'c']\ntraces = [['a', 'b'], 'c']\nline_rates = '10G'\nwarmup = 1e3")
	f.Add("[a.b]\nc = {d = 1979-05-27}")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := parseStudy("s", "s", ".", text); err != nil && !usage.Is(err) {
			t.Errorf("not a usage error: %v", err)
		}
	})
}

func TestTheStudyOfFormat1StillMeansItsPoints(t *testing.T) {
	const dir = "../results/testdata/format1/"
	stored, _, err := store.Read(dir + "folder")
	if err != nil {
		t.Fatal(err)
	}
	if plan, err := planNamed(t, dir+"study.toml"); err != nil || !reflect.DeepEqual(plan.Points, stored.Points) {
		t.Errorf("got %+v (%v), want %+v", plan.Points, err, stored.Points)
	}
}
