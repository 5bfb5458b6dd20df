package switchsim

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic"
)

func sourcesOf(m *traffic.Model) func(uint64) (traffic.Source, error) {
	return func(seed uint64) (traffic.Source, error) { return m.Source(seed), nil }
}

func mustRunSource(t testing.TB, c Config, open func(uint64) (traffic.Source, error)) Result {
	t.Helper()
	r, err := RunSource(t.Context(), c, open, Observer{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAModelsOwnSourceGivesWhatRunGives(t *testing.T) {
	for _, c := range []Config{{}, {Replications: 3}, {Precision: 0.03}, {Buffer: 2}} {
		c.Scheduler, c.Ports, c.Slots, c.Seed = "pim", 4, 2000, 7
		want := mustRun(t, c, "uniform", 0.7)
		if got := mustRunSource(t, c, sourcesOf(newModel(t, 4, "uniform", "bernoulli", 0.7))); !reflect.DeepEqual(got, want) {
			t.Errorf("%+v: got %+v, want %+v", c, got, want)
		}
	}
}

func TestASourceMustLastAndKeepToItsPorts(t *testing.T) {
	one := []queues.Pair{cell(0, 1)}
	for _, c := range []struct {
		source traffic.Source
		want   string
	}{
		{&script{rest: []arrivals{{slot: 0, cells: one}, {slot: 109}}}, ""},
		{&script{rest: []arrivals{{slot: 0, cells: one}, {slot: 108}}}, "ended after 109 slots"},
		{&script{rest: []arrivals{{slot: 0, cells: slices.Repeat(one, 500)}}}, "ended after 1 slots"},
		{&script{}, "ended after 0 slots"},
		{&script{rest: []arrivals{{slot: 0, cells: []queues.Pair{cell(0, -1)}}}}, "the ports are 0 to 1"},
		{&script{rest: []arrivals{{0, one, []int32{-3}}}}, "a packet of -3"},
		{&script{rest: []arrivals{{0, one, []int32{1, 1}}}}, "slot 0 has 1 cells"},
		{nil, "is nil"},
	} {
		config := Config{Scheduler: "mwm", Ports: 2, Slots: 100, Warmup: new(int64(10))}
		_, err := RunSource(t.Context(), config, func(uint64) (traffic.Source, error) { return c.source, nil }, Observer{})
		if c.want == "" && err != nil || c.want != "" && (!errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	config := Config{Scheduler: "mwm", Ports: 2, Slots: 100}
	_, err := RunSource(t.Context(), config, func(uint64) (traffic.Source, error) { return nil, io.ErrClosedPipe }, Observer{})
	if !errors.Is(err, io.ErrClosedPipe) || errors.Is(err, ErrBadInput) {
		t.Errorf("a source that fails to open: got %v", err)
	}
}

// pairs offers output 0 a packet of two cells from input 0 every fourth slot,
// and on the toss of a coin one from input 1 beside it.
type pairs struct {
	random *rand.Rand
	slot   int64
	inputs int
}

func (p *pairs) Next() (int64, []queues.Pair, error) {
	if p.slot++; p.slot%2 == 1 {
		p.inputs = 1 + p.random.IntN(2)
	}
	return (p.slot-1)/2*4 + (p.slot-1)%2, []queues.Pair{cell(0, 0), cell(1, 0)}[:p.inputs], nil
}

func (p *pairs) PacketEnds() []int32 {
	return slices.Repeat([]int32{int32(2 - 2*(p.slot%2))}, p.inputs)
}

// A packet alone takes 1 slot, and two together take 2 and 3: a mean of 2.
func TestPacketsOfASourceAreMeasuredAfterTheWarmUp(t *testing.T) {
	open := func(seed uint64) (traffic.Source, error) { return &pairs{random: rand.New(rand.NewPCG(seed, 0))}, nil }
	covered := 0
	for seed := range uint64(200) {
		c := Config{Scheduler: "oq", Ports: 2, Slots: 1280, Warmup: new(int64(400)), Seed: seed, Replications: int(seed % 2 * 4)}
		if d := mustRunSource(t, c, open).PacketDelay; math.Abs(d.Mean-2) <= *d.CI95 {
			covered++
		}
	}
	if covered < 180 || covered > 198 {
		t.Errorf("%d of 200 intervals cover the mean packet delay", covered)
	}
	// Each drop costs one packet.
	r := mustRunSource(t, Config{Scheduler: "oq", Ports: 2, Slots: 400, Warmup: new(int64(400)), Buffer: 1, Replications: 3}, open)
	if dropped := math.Round(r.LossRate * r.Offered * 2 * 1200); r.PacketsLost != int64(dropped) || r.PacketsLost == 0 || r.PacketsLost == r.Cells.Dropped {
		t.Errorf("%d packets lost, %g cells dropped after the warm-up and %d in all", r.PacketsLost, dropped, r.Cells.Dropped)
	}
}

// A switch of plain counters, fed by the observer alone, ends as the real one does.
func TestObservedMatchingsAndDropsRebuildTheQueues(t *testing.T) {
	for _, speedup := range []float64{1, 1.5} {
		const slots, limit = 2000, 2
		lengths := map[queues.Pair]int{}
		var full []queues.Pair
		var drops, matchings, moved int64
		c := Config{Scheduler: "islip", Ports: 4, Slots: slots, Warmup: new(int64), Buffer: limit, Speedup: speedup}
		r, err := Run(t.Context(), c, newModel(t, 4, "uniform", "onoff", 0.9), Observer{
			Arrivals: func(_ int64, cells []queues.Pair) error {
				full = full[:0]
				for _, p := range cells {
					if lengths[p] == limit {
						full = append(full, p)
					} else {
						lengths[p]++
					}
				}
				return nil
			},
			Drops: func(slot int64, cells []queues.Pair) error {
				if drops += int64(len(cells)); len(cells) == 0 || !slices.Equal(cells, full) {
					t.Fatalf("slot %d drops %v, want %v", slot, cells, full)
				}
				return nil
			},
			Matching: func(_ int64, match []queues.Pair) error {
				matchings++
				for _, p := range match {
					lengths[p]--
					moved++
				}
				return nil
			},
		})
		if err != nil || drops == 0 || drops != r.Cells.Dropped || r.MatchingSize != float64(moved)/float64(matchings) {
			t.Errorf("%d drops and %d cells in %d matchings, but %+v and size %g, %v", drops, moved, matchings, r.Cells, r.MatchingSize, err)
		}
	}
}

func TestAnObserversErrorEndsTheRun(t *testing.T) {
	fail := func(int64, []queues.Pair) error { return io.ErrShortWrite }
	for _, o := range []Observer{{Arrivals: fail}, {Drops: fail}, {Matching: fail}} {
		_, err := Run(t.Context(), Config{Scheduler: "mwm", Ports: 2, Slots: 1000, Buffer: 1}, newModel(t, 2, "uniform", "bernoulli", 1), o)
		if !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("got %v", err)
		}
	}
}
