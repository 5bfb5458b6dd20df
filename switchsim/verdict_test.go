package switchsim

import (
	"cmp"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic"
)

// flows is traffic of Poisson flows with Pareto sizes, each of which joins a
// queue whole.
type flows struct {
	random      *rand.Rand
	ports       int32
	load        float64
	least, most float64 // cells in a flow
	time        float64
	cells       []queues.Pair
}

func flowsAt(ports int32, load, least, most float64) func(uint64) (traffic.Source, error) {
	return func(seed uint64) (traffic.Source, error) {
		return &flows{random: rand.New(rand.NewPCG(seed, 0)), ports: ports, load: load, least: least, most: most}, nil
	}
}

func (f *flows) Next() (int64, []queues.Pair, error) {
	const alpha = 1.2
	least, most := f.least, f.most
	mean := least * (alpha - math.Pow(least/most, alpha-1)) / (alpha - 1)
	slot := int64(f.time)
	for f.cells = f.cells[:0]; int64(f.time) == slot; f.time += f.random.ExpFloat64() * mean / f.load / float64(f.ports) {
		p := cell(f.random.Int32N(f.ports), f.random.Int32N(f.ports))
		for range int(min(most, least*math.Pow(1-f.random.Float64(), -1/alpha)) + f.random.Float64()) {
			f.cells = append(f.cells, p)
		}
	}
	return slot, f.cells, nil
}

// A verdictCase is a switch and its traffic. Without a model the sources count as the caller's.
type verdictCase struct {
	Config
	offer
}

// unstableRuns counts the seeds whose verdict is unstable, and those whose backlog grew.
func (c verdictCase) unstableRuns(t *testing.T, seeds uint64) (unstable, grew int) {
	t.Helper()
	for c.Seed = 1; c.Seed <= seeds; c.Seed++ {
		s, err := newSample(c.Config, Observer{})
		if err != nil {
			t.Fatal(err)
		}
		s.traffic = c.offer
		r, err := s.estimate(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if r.Verdict == Unstable {
			unstable++
		}
		if s.last.trend() == Unstable {
			grew++
			if r.Verdict != Unstable && (r.Verdict != Undecided || r.Delay == nil || !warns(r, "bursts that this run happened to get")) {
				t.Errorf("%+v: %s, %q", c.Config, r.Verdict, r.Warnings)
			}
		}
	}
	return unstable, grew
}

func known(m *traffic.Model) offer   { return offer{open: sourcesOf(m), model: m} }
func unknown(m *traffic.Model) offer { return offer{open: sourcesOf(m)} }

// The output-queued switch and MWM are stable at every admissible load.
func TestLuckInArrivalsIsNotInstability(t *testing.T) {
	for k, c := range []verdictCase{
		{Config{Scheduler: "oq"}, known(newModel(t, 4, "uniform", "pareto", 0.9))},
		{Config{Scheduler: "mwm"}, unknown(newModel(t, 4, "uniform", "onoff:burst=500", 0.9))},
		{Config{Scheduler: "oq", Ports: 128, Slots: 96}, offer{open: flowsAt(128, 0.95, 100, 1000)}},
		{Config{Scheduler: "islip", Speedup: 2, Buffer: 8}, known(newModel(t, 4, "uniform", "pareto", 0.9))},
	} {
		c.Ports, c.Slots = cmp.Or(c.Ports, 4), cmp.Or(c.Slots, 3200)
		unstable, grew := c.unstableRuns(t, 200)
		if t.Logf("case %d: of 200 runs %d grew, and %d are unstable", k, grew, unstable); unstable > 2 || grew <= 2 {
			t.Fail()
		}
	}
}

func TestTrueInstabilityIsCaughtUnderBursts(t *testing.T) {
	for k, c := range []verdictCase{
		{Config{Scheduler: "islip"}, known(newModel(t, 8, "diagonal", "pareto", 0.9))},
		{Config{Scheduler: "fifo"}, unknown(newModel(t, 8, "uniform", "pareto", 0.8))},
		{Config{Scheduler: "oq"}, unknown(newModel(t, 8, "hotspot:share=0.2", "onoff", 0.7))},
	} {
		c.Ports, c.Slots = 8, 10000
		if unstable, grew := c.unstableRuns(t, 20); unstable != grew || grew < 8 {
			t.Errorf("case %d: of 20 runs %d grew, and %d are unstable", k, grew, unstable)
		}
	}
}

func TestOnlyTheOutputQueuesCanGrowBehindLimitedBuffers(t *testing.T) {
	for _, c := range []struct {
		Config
		pattern string
		load    float64
		want    Verdict
	}{
		// The hot output is offered 1.05, and drops leave it less than 1.
		{Config{Scheduler: "minsum", Speedup: 1.1, InputBuffer: 1}, "hotspot:share=0.1", 0.62, Stable},
		{Config{Scheduler: "mwm", Speedup: 2, InputBuffer: 8}, "hotspot:share=0.2", 0.62, Unstable},
		// The inputs' buffers are only still filling.
		{Config{Scheduler: "fifo", Speedup: 1.1, Buffer: 1e6}, "uniform", 0.9, Undecided},
	} {
		c.Ports, c.Slots = 8, 20000
		if r := mustRun(t, c.Config, c.pattern, c.load); r.Verdict != c.want {
			t.Errorf("%+v: %s, with a backlog of %g", c, r.Verdict, r.Backlog.Mean)
		}
	}
}

func TestOneFlowPastTheLimitIsNotInstability(t *testing.T) {
	config, _ := Config{Scheduler: "mwm", Ports: 2, Slots: 1000}.Normalised()
	open := func(uint64) (traffic.Source, error) { return &script{}, nil }
	e, err := newEngine(config, &script{rest: []arrivals{{slot: 500, cells: make([]queues.Pair, 200)}}}, Observer{}, 100)
	if err != nil {
		t.Fatal(err)
	}
	r := newRun(e, &control{config: config, traffic: offer{open: open}})
	if err := r.simulate(t.Context()); err != nil || !r.overflowed {
		t.Fatalf("overflowed: %t, %v", r.overflowed, err)
	}
	if verdict, err := r.verdict(t.Context()); err != nil || verdict != Undecided {
		t.Errorf("%s, %v", verdict, err)
	}
}

// Both inputs send to output 0 for ten slots, and all their cells cross at once.
func TestUnlimitedOutputQueuesAreWarnedOf(t *testing.T) {
	for c, want := range map[Config]bool{
		{Scheduler: "mwm", Speedup: 2, Buffer: 1}: true,
		{Scheduler: "mwm", Speedup: 2}:            false,
		{Scheduler: "mwm", Buffer: 1}:             false,
		{Scheduler: "oq", Speedup: 2, Buffer: 1}:  false,
	} {
		c.Ports, c.Slots, c.Warmup = 2, 10, new(int64)
		r := mustRun(t, c, "hotspot:share=1", 1)
		if warns(r, "have no limit") != want || warns(r, "longest output queue: 10") != want {
			t.Errorf("%+v: %q", c, r.Warnings)
		}
	}
}
