package switchsim

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic"
)

func checkNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*math.Abs(want)) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func warns(r Result, text string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, text) })
}

// A ledger works a run's figures out again from what an observer sees.
type ledger struct {
	warmup             int64
	change             []int64                 // of the backlog, by slot
	waiting            map[queues.Pair][]int64 // arrival slots
	offered, delivered map[queues.Pair]float64
	dropped            float64
	delays             []int64
}

func (l *ledger) observer() Observer {
	return Observer{
		Arrivals: func(slot int64, cells []queues.Pair) error {
			for _, p := range cells {
				l.change[slot]++
				if l.waiting[p] = append(l.waiting[p], slot); slot >= l.warmup {
					l.offered[p]++
				}
			}
			return nil
		},
		Drops: func(slot int64, cells []queues.Pair) error {
			for _, p := range cells {
				l.change[slot]--
				if l.waiting[p] = l.waiting[p][:len(l.waiting[p])-1]; slot >= l.warmup {
					l.dropped++
				}
			}
			return nil
		},
		Departures: func(slot int64, cells []queues.Cell) error {
			for _, c := range cells {
				l.change[slot]--
				if l.waiting[c.Pair] = l.waiting[c.Pair][1:]; slot >= l.warmup {
					l.delivered[c.Pair]++
					l.delays = append(l.delays, slot-c.Arrival)
				}
			}
			return nil
		},
	}
}

func meanOf(x []int64) (mean float64) {
	for _, v := range x {
		mean += float64(v) / float64(len(x))
	}
	return mean
}

func TestBacklogLossAndTailMatchALedger(t *testing.T) {
	const warmup, end = 300, 2503
	l := &ledger{
		warmup: warmup, change: make([]int64, end), waiting: map[queues.Pair][]int64{},
		offered: map[queues.Pair]float64{}, delivered: map[queues.Pair]float64{},
	}
	c := Config{Scheduler: "pim", Ports: 4, Slots: end - warmup, Warmup: &l.warmup, Buffer: 12, Series: true}
	r, err := Run(t.Context(), c, newModel(t, 4, "log-diagonal", "onoff", 0.9), l.observer())
	if err != nil {
		t.Fatal(err)
	}
	backlog := l.change
	for slot := 1; slot < end; slot++ {
		backlog[slot] += backlog[slot-1]
	}
	checkNear(t, "the mean backlog", r.Backlog.Mean, meanOf(backlog[warmup:]))
	checkNear(t, "the peak backlog", float64(r.Backlog.Peak), float64(slices.Max(backlog[warmup:])))
	from := int64(0)
	for _, s := range r.Series {
		checkNear(t, "a sample of the series", s.Backlog, meanOf(backlog[from:s.Slot]))
		from = s.Slot
	}
	var offered, shares, squares float64
	first := int64(end)
	for p, n := range l.offered {
		share := min(1, l.delivered[p]/n)
		offered, shares, squares = offered+n, shares+share, squares+share*share
		first = slices.Min(append(l.waiting[p], first))
	}
	checkNear(t, "the loss rate", r.LossRate, l.dropped/offered)
	checkNear(t, "the fairness", r.Fairness, shares*shares/squares/float64(len(l.offered)))
	checkNear(t, "the oldest cell's age", float64(r.Backlog.Oldest.Age), float64(end-first))
	slices.Sort(l.delays)
	for _, p := range r.Tail {
		upTo, _ := slices.BinarySearch(l.delays, p.Delay+1)
		checkNear(t, "a share of the tail", p.Share, float64(len(l.delays)-upTo)/float64(len(l.delays)))
	}
	if len(r.Tail) < 10 || from != end {
		t.Errorf("%d points of the tail, and a series up to slot %d", len(r.Tail), from)
	}
}

// atLoads gives each replication the next of some uniform loads.
func atLoads(t *testing.T, ports int, loads ...float64) func(uint64) (traffic.Source, error) {
	calls := 0
	return func(seed uint64) (traffic.Source, error) {
		calls++
		return newModel(t, ports, "uniform", "bernoulli", loads[(calls-1)%len(loads)]).Source(seed), nil
	}
}

func TestReplicationsAddUpTheirRuns(t *testing.T) {
	loads := []float64{0.6, 0.95, 0.02}
	c := Config{Scheduler: "minsum", Ports: 4, Slots: 1000, Warmup: new(int64(50)), InputBuffer: 4, PerQueue: true, Replications: 3}
	all := mustRunSource(t, c, atLoads(t, 4, loads...))
	var peak, longest, dropped, departed int64
	var backlog, delay float64
	iterations := 0
	c.Replications = 0
	for k, load := range loads {
		c.Seed = replicationSeed(0, k)
		r := mustRunSource(t, c, atLoads(t, 4, load))
		peak, longest, iterations = max(peak, r.Backlog.Peak), max(longest, r.Delay.Max), max(iterations, r.Iterations.Max)
		backlog += r.Backlog.Mean / 3
		q := r.Queues[0]
		dropped, departed, delay = dropped+q.Dropped, departed+q.Departed, delay+*q.MeanDelay*float64(q.Departed)
	}
	got := []int64{all.Backlog.Peak, all.Delay.Max, int64(all.Iterations.Max), all.Queues[0].Dropped, all.WarmupSlots, all.MeasuredSlots}
	if want := []int64{peak, longest, int64(iterations), dropped, 150, 3000}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	checkNear(t, "the mean backlog", all.Backlog.Mean, backlog)
	checkNear(t, "a queue's delay", *all.Queues[0].MeanDelay, delay/float64(departed))
}

// FIFO inputs carry 0.66 on four ports.
func TestReplicationsVoteOnTheVerdict(t *testing.T) {
	for _, c := range []struct {
		loads []float64
		want  Verdict
	}{
		{[]float64{0.3, 0.3, 0.3, 0.3}, Stable},
		{[]float64{0.3, 0.9, 0.3, 0.3}, Undecided},
		{[]float64{0.3, 0.9, 0.3, 0.9}, Undecided},
		{[]float64{0.9, 0.9, 0.9, 0.3}, Unstable},
	} {
		config := Config{Scheduler: "fifo", Ports: 4, Slots: 4000, Replications: 4}
		if r := mustRunSource(t, config, atLoads(t, 4, c.loads...)); r.Verdict != c.want {
			t.Errorf("loads %v: %s, want %s", c.loads, r.Verdict, c.want)
		}
	}
}

func TestAnAutomaticWarmUpIsAtMostHalfTheRun(t *testing.T) {
	if r := mustRun(t, Config{Scheduler: "fifo", Ports: 4, Slots: 3200}, "uniform", 1); r.WarmupSlots != 1600 {
		t.Errorf("a backlog that never settles got a warm-up of %d slots", r.WarmupSlots)
	}
}

func TestPrecisionGoesOnWhileUndecided(t *testing.T) {
	c := Config{Scheduler: "fifo", Ports: 4, Slots: 3200, Buffer: 1e6, Precision: 0.99, MaxSlots: 12800, Warmup: new(int64(10000))}
	if r := mustRun(t, c, "uniform", 1); r.Verdict != Undecided || r.MeasuredSlots != c.MaxSlots {
		t.Errorf("%s after %d slots", r.Verdict, r.MeasuredSlots)
	}
}

// A cell that the scheduler never serves waits 3,000 slots; the others wait up to 99.
func TestACellFarOlderThanTheOthersIsStarved(t *testing.T) {
	source := &script{rest: []arrivals{{slot: 0, cells: slices.Repeat([]queues.Pair{cell(0, 0)}, 100)}, {slot: 7000, cells: []queues.Pair{cell(0, 1)}}, {slot: 9999}}}
	c := Config{Scheduler: "test-straight", Ports: 2, Slots: 10000, Warmup: new(int64)}
	if r := mustRunSource(t, c, func(uint64) (traffic.Source, error) { return source, nil }); !warns(r, "had waited 3000 slots") {
		t.Errorf("warnings %q", r.Warnings)
	}
}

func TestCompareByHand(t *testing.T) {
	a := Result{Delay: &Delay{Mean: 9, CI95: new(3.0)}, Batches: []Batch{{0, 9, 1, 5}, {0, 9, 1, 8}, {0, 9, 1, 14}}}
	b := Result{Delay: &Delay{Mean: 2, CI95: new(4.0)}, Batches: []Batch{{0, 9, 1, 1}, {0, 9, 1, 3}}}
	// The differences are 4 and 5, and Student's t for one degree of freedom is 12.7062.
	if d, _ := Compare(a, b); d.Mean != 4.5 || math.Abs(*d.CI95-12.7062/2) > 1e-4 || !d.Paired {
		t.Errorf("paired: %+v ± %g", d, *d.CI95)
	}
	b.Batches = b.Batches[:1]
	if d, _ := Compare(a, b); d.Mean != 7 || *d.CI95 != 5 || d.Paired {
		t.Errorf("unpaired: %+v ± %g", d, *d.CI95)
	}
}

func TestALostPacketDoesNotSpoilTheNext(t *testing.T) {
	both := []queues.Pair{cell(0, 1), cell(1, 1)}
	source := &script{rest: []arrivals{
		{0, both, []int32{0, 0}}, {1, both, []int32{2, 2}},
		{10, both, []int32{1, 1}},
	}}
	r, err := Replay(t.Context(), Config{Scheduler: "islip", Ports: 2, Buffer: 1}, source, Observer{})
	if err != nil || r.PacketsLost != 1 || r.PacketDelay.Mean != (2+0+1)/3.0 {
		t.Errorf("%d lost, delay %+v, %v", r.PacketsLost, r.PacketDelay, err)
	}
}

func TestTheOutputQueuedSwitchFavoursNoInput(t *testing.T) {
	r := mustRun(t, Config{Scheduler: "oq", Ports: 2, Slots: 50000}, "uniform", 0.5)
	for _, in := range r.Inputs {
		if want := outputQueuedDelay(2, 0.5); math.Abs(in.Delay.Mean-want) > 0.1*want {
			t.Errorf("an input's delay is %g, want %g", in.Delay.Mean, want)
		}
	}
}

func TestAnInputIsOverloadedOnlyPastWhatTheFabricTakes(t *testing.T) {
	model, err := traffic.FromRates([][]float64{{0.7, 0.7}, {0, 0}}, "independent", 0)
	if err != nil {
		t.Fatal(err)
	}
	for c, want := range map[Config]Verdict{
		{Scheduler: "oq"}: Stable, {Scheduler: "mwm", Speedup: 2}: Stable, {Scheduler: "mwm", Speedup: 1.3}: Unstable,
	} {
		c.Ports, c.Slots = 2, 2000
		if r, err := Run(t.Context(), c, model, Observer{}); err != nil || r.Verdict != want || warns(r, "input 0 (1.4)") != (want == Unstable) {
			t.Errorf("%+v: %s, %q, %v", c, r.Verdict, r.Warnings, err)
		}
	}
}
