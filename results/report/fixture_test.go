package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/internal/page"
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic/trace"
)

// record makes up a stable result with the given mean delay, within 1%.
func record(scheduler string, load, delay float64, changes ...func(*results.Record)) results.Record {
	r := results.Record{Format: 1, Model: 1, Version: "v1", Point: results.Point{
		Config:  switchsim.Config{Scheduler: scheduler, Ports: 8, Seed: 1, Speedup: 1, Slots: 1000},
		Pattern: "uniform", Arrivals: "bernoulli", Load: load,
	}}
	r.Verdict, r.Throughput = switchsim.Stable, load
	r.Delay = &switchsim.Delay{Mean: delay, CI95: new(delay / 100), P99: int64(5 * delay), Max: int64(12 * delay)}
	for _, change := range changes {
		change(&r)
	}
	return r
}

func unstable(throughput float64) func(*results.Record) {
	return func(r *results.Record) { r.Verdict, r.Delay, r.Throughput = switchsim.Unstable, nil, throughput }
}

func undecided(r *results.Record) { r.Verdict = switchsim.Undecided }

func withPorts(n int) func(*results.Record) { return func(r *results.Record) { r.Ports = n } }

// detailed adds all the optional figures of a run.
func detailed(r *results.Record) {
	r.MaxWeight = &switchsim.MaxWeight{MeanShare: 1 - r.Delay.Mean/1000}
	for k := range int64(12) {
		r.Tail = append(r.Tail, switchsim.TailPoint{Delay: k * int64(1+r.Delay.Mean), Share: math.Exp(-float64(k))})
		r.Series = append(r.Series, switchsim.Sample{Slot: 100 * (k + 1), Backlog: r.Delay.Mean * float64(8+k%3)})
	}
	r.Backlog.Oldest = &switchsim.Waiting{Input: 1, Output: 2, Age: 900}
	r.Queues = []switchsim.Queue{{Departed: 9, MeanDelay: new(r.Delay.Mean)}, {Input: 1, Output: 2, Queued: 3, OldestAge: 900}}
}

func replayOf(name, hash string) func(*results.Record) {
	return func(r *results.Record) {
		r.Pattern, r.Arrivals, r.Verdict, r.Delay.CI95 = "", "", "", nil
		r.Trace = &results.TraceSetup{Files: []results.File{{Name: name, SHA256: hash}}, Map: "hash", CellBytes: 64}
		r.Packets, r.PacketDelay = &results.Packets{Read: 12345, Replayed: 12345}, &switchsim.Delay{Mean: 2 * r.Delay.Mean}
		r.Replay = &results.Replay{Matrix: []trace.Queue{{Input: 0, Output: 1, Cells: 9000}, {Input: 7, Output: 1, Cells: 3}}}
	}
}

// markup is text that would run, fetch or stretch the page if it were not kept as text.
var markup = `</title></svg><script>console.error(1)</script><img src=x.png>"'&` + strings.Repeat("W", 120)

// everything has the data for each kind of figure, and markup wherever a user's text goes.
func everything() results.Set {
	set := results.Set{Title: markup, Commands: []string{markup}, Study: markup, Baseline: "mwm"}
	add := func(r results.Record) { set.Records = append(set.Records, r) }
	for i, name := range []string{"oq", "mwm", markup} {
		delay := float64(1 + i)
		add(record(name, 0.5, delay))
		add(record(name, 0.9, 9*delay, detailed))
		add(record(name, 1, 0, unstable(1-delay/20), func(r *results.Record) { r.LossRate, r.Warnings = delay/20, []string{markup} }))
		add(record(name, 0.5, 2*delay, withPorts(64), undecided))
		add(record(name, 0.9, delay, replayOf("dir/"+strings.ReplaceAll(markup, "/", ""), "aa")))
		for _, burst := range []float64{2, 16} {
			add(record(name, 0.7, burst*delay, func(r *results.Record) { r.Arrivals = fmt.Sprint("onoff:burst=", burst) }))
		}
	}
	for _, k := range []float64{1, 2, 8} {
		add(record(fmt.Sprint("minsum:iterations=", k), 0.9, 18+20/k, detailed))
	}
	add(record("islip", 0.9, 0, func(r *results.Record) { r.Error = markup }))
	set.Missing = []results.Point{record(markup, 0.95, 0).Point}
	return set
}

// scattered is a set of points that fit no grid, with figures of any size.
func scattered(random *rand.Rand, size int) results.Set {
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	set := results.Set{Baseline: "mwm"}
	for range size {
		r := record(pick("oq", "mwm", "a", "a:k=1", "a:k=2", "a:k=x", "b:k=0,j=1", "b:j=1,k=-3", "b:k=1e9"),
			[]float64{0.001, 0.5, 0.99, 1, 3}[random.IntN(5)], math.Pow(10, 12*random.Float64()-6)*float64(min(random.IntN(9), 1)))
		r.Ports, r.Buffer, r.Speedup = 8<<random.IntN(2), 4*random.IntN(3), 1+float64(random.IntN(2))
		r.Pattern, r.Arrivals = pick("uniform", "unbalanced:w=0", "unbalanced:w=1"), pick("bernoulli", "onoff:burst=2", "onoff:burst=9")
		if random.IntN(4) == 0 {
			detailed(&r)
		}
		[]func(*results.Record){undecided, unstable(random.Float64()), replayOf("t.pcap", pick("aa", "bb")),
			func(r *results.Record) { r.Delay = nil }, func(*results.Record) {}, func(*results.Record) {}}[random.IntN(6)](&r)
		set.Records = append(set.Records, r)
	}
	return set
}

func figuresOf(p page.Page) (figures []page.Figure) {
	for _, s := range p.Sections {
		figures = append(figures, s.Figures...)
	}
	return figures
}
