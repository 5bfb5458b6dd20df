package switchsim

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
	"github.com/switchsim/switchsim/traffic"
)

func TestRotorDelayHasItsClosedForm(t *testing.T) {
	for _, c := range []struct {
		ports int
		dark  int64
		load  float64
	}{{8, 0, 0.7}, {4, 3, 0.15}, {5, 9, 0.01}} {
		r := mustRun(t, Config{Scheduler: "rotor", Ports: c.ports, Reconfiguration: c.dark, Slots: 400_000}, "uniform", c.load)
		period := float64(int64(c.ports) * (1 + c.dark))
		want := (period - 1) / (2 * (1 - period*c.load/float64(c.ports)))
		if t.Logf("%+v: %.3f ± %.3f, want %.3f", c, r.Delay.Mean, *r.Delay.CI95, want); math.Abs(r.Delay.Mean-want) > *r.Delay.CI95 {
			t.Fail()
		}
	}
}

func TestRotorsAndFramesCarryTheirLitShare(t *testing.T) {
	for want, c := range map[float64]Config{
		0.25: {Scheduler: "rotor", Reconfiguration: 3},
		0.8:  {Scheduler: "rotor:slots=20", Reconfiguration: 5, Dark: "changed"},
		0.6:  {Scheduler: "mwm", Reconfiguration: 20, Hold: "frame:slots=50"},
		0.9:  {Scheduler: "minsum", Reconfiguration: 4, Hold: "frame"},
	} {
		c.Ports, c.Slots, c.Warmup = 6, 60_000, new(int64(20_000))
		r := mustRun(t, c, "uniform", 1)
		if t.Logf("%s %s: %.4f, want %g", c.Scheduler, c.Hold, r.Throughput, want); math.Abs(r.Throughput-want) > 0.003 || math.Abs(r.Reconfigurations.DarkShare-(1-want)) > 1e-9 {
			t.Errorf("%+v", r.Reconfigurations)
		}
		if !slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "too few for this load") }) {
			t.Errorf("%+v: warnings %q", c, r.Warnings)
		}
	}
}

// An input is lit for at most 1−D/m of the slots if changes are m slots apart.
func TestAStableCircuitChangesSeldomEnough(t *testing.T) {
	const dark, load = 5, 0.8
	for _, name := range []string{"mwm", "minsum", "bvn", "solstice", "eclipse"} {
		r := mustRun(t, Config{Scheduler: name, Ports: 4, Reconfiguration: dark, Hold: "adaptive", Slots: 60_000}, "uniform", load)
		least := dark / (1 - r.Throughput)
		if t.Logf("%s: %.2f, at least %.2f", name, r.Reconfigurations.MeanSlotsBetween, least); r.Verdict != Stable || r.Reconfigurations.MeanSlotsBetween < least {
			t.Error(r.Verdict)
		}
	}
}

func TestAnUnheldCircuitRunsWithAWarning(t *testing.T) {
	r := mustRun(t, Config{Scheduler: "islip", Ports: 8, Reconfiguration: 9, Slots: 10_000}, "uniform", 0.5)
	if math.Abs(r.Throughput-0.1) > 0.001 || !strings.HasPrefix(r.Warnings[0], "without a hold") {
		t.Errorf("throughput %g, warnings %q", r.Throughput, r.Warnings)
	}
}

func TestARunShorterThanARoundIsNotUnstable(t *testing.T) {
	c := Config{Scheduler: "rotor:slots=4000", Ports: 8, Reconfiguration: 400, Slots: 10_000}
	if r := mustRun(t, c, "uniform", 0.5); r.Verdict != Undecided || !strings.Contains(strings.Join(r.Warnings, ""), "at least 140800 slots") {
		t.Errorf("%s, with the warnings %q", r.Verdict, r.Warnings)
	}
	c.Slots = 1_000_000 // its capacity is 4000/4400
	for load, want := range map[float64]Verdict{0.5: Stable, 0.99: Unstable} {
		if r := mustRun(t, c, "uniform", load); r.Verdict != want {
			t.Errorf("a long run at load %g is %s", load, r.Verdict)
		}
	}
}

func TestAHeldFIFOSaysThatItIsNone(t *testing.T) {
	r := mustRun(t, Config{Scheduler: "fifo", Ports: 4, Hold: "frame:slots=20", Slots: 1000}, "uniform", 0.5)
	if !strings.Contains(strings.Join(r.Warnings, ""), "no head-of-line blocking") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}

// A plainCircuit is the rules of a circuit switch, applied in every slot.
type plainCircuit struct {
	Config
	frame           int64
	scheduler       scheduler.Scheduler
	partner, dark   []int // by input: its output, and its dark slots to come
	uses            int   // of a matching without a hold
	changes, darked int64
}

func (c *plainCircuit) take(match []queues.Pair, evenIfSame bool) {
	next := slices.Repeat([]int{-1}, c.Ports)
	for _, p := range match {
		next[p.Input] = int(p.Output)
	}
	for i, old := range c.partner {
		if next[i] < 0 && !slices.Contains(next, old) {
			next[i] = old
		}
	}
	for j := range c.Ports {
		if !slices.Contains(next, j) {
			next[slices.Index(next, -1)] = j
		}
	}
	if !evenIfSame && slices.Equal(next, c.partner) {
		return
	}
	for i := range next {
		if c.Dark == "" || evenIfSame || next[i] != c.partner[i] {
			c.dark[i] = int(c.Reconfiguration)
		}
	}
	c.partner = next
	c.changes++
}

func (c *plainCircuit) lit(q *queues.Queues) (lit []queues.Pair) {
	ask := func() (match []queues.Pair) {
		if q.Total() > 0 {
			match = c.scheduler.Schedule(q, nil)
		}
		return match
	}
	switch mayChange := slices.Max(c.dark) == 0 && q.Total() > 0; {
	case c.frame > 0 && q.Slot()%c.frame != 0:
	case strings.HasPrefix(c.Scheduler, "rotor"):
		var shift []queues.Pair
		for i := range c.Ports {
			shift = append(shift, cell(int32(i), int32((int64(i)+q.Slot()/c.frame)%int64(c.Ports))))
		}
		c.take(shift, true)
	case c.frame > 0:
		c.take(ask(), c.Dark == "")
	case mayChange && c.Hold == "" && c.uses == 0:
		c.take(ask(), false)
		c.uses = 1
	case mayChange && c.Hold != "":
		match, held := ask(), 0
		for i, j := range c.partner {
			held += q.Len(i, max(j, 0))
		}
		best := float64(weightOf(q, match))
		gain := best - float64(held)
		if c.changes == 0 || gain > 0.7*math.Pow(best, 0.95) || strings.HasSuffix(c.Hold, "cap=0.25") && gain > best/2 && gain > 0.25*4*3 {
			c.take(match, false)
		}
	}
	if slices.Max(c.dark) == 0 {
		c.uses = 0
	}
	for i, j := range c.partner {
		if c.dark[i] > 0 {
			c.dark[i]--
			c.darked++
		} else if j >= 0 {
			lit = append(lit, cell(int32(i), int32(j)))
		}
	}
	return lit
}

func TestCircuitsMatchTheirPlainTwin(t *testing.T) {
	for _, plain := range []plainCircuit{
		{Config: Config{Scheduler: "mwm"}},
		{Config: Config{Scheduler: "mwm", Hold: "adaptive:gamma=0.3,delta=0.05,cap=0.25"}},
		{Config: Config{Scheduler: "islip", Hold: "adaptive:gamma=0.3,delta=0.05,cap=0"}},
		{Config: Config{Scheduler: "mwm", Hold: "frame:slots=7"}, frame: 7},
		{Config: Config{Scheduler: "rotor:slots=5"}, frame: 8},
	} {
		for k := range 4 {
			c, all := plain, burstsAndGaps(uint64(k), 4, 300)
			for n := range all { // long gaps, in which even a slow switch empties
				all[n].slot += int64(n / 20 * 301)
			}
			c.Ports, c.Reconfiguration, c.Dark, c.Latency, c.Stale = 4, 3, []string{"", "changed"}[k%2], int64(k/2*11), true
			r, got := replayed(t, c.Config, all)
			c.scheduler, _ = scheduler.New(c.Scheduler, c.Ports, 0)
			c.partner, c.dark = slices.Repeat([]int{-1}, c.Ports), make([]int, c.Ports)
			var want []departure
			q, lit := queues.New(c.Ports, queues.Limits{}), make([][]queues.Pair, c.Latency)
			for slot := int64(0); len(all) > 0 || q.Total() > 0; slot++ {
				if q.Arrive(slot, nil, nil); len(all) > 0 && all[0].slot == slot {
					q.Arrive(slot, all[0].cells, nil)
					all = all[1:]
				}
				lit = append(lit, c.lit(q))
				for _, left := range q.Depart(lit[slot], nil) {
					want = append(want, departure{slot, left})
				}
			}
			share := float64(c.darked) / float64(r.MeasuredSlots) / 4
			if !slices.Equal(got, want) || r.Reconfigurations.Count != c.changes || r.Reconfigurations.DarkShare != share {
				t.Errorf("%+v: same cells %t; %+v, want %d changes and a dark share of %g", c.Config, slices.Equal(got, want), r.Reconfigurations, c.changes, share)
			}
		}
	}
}

func TestLatencyOnlyDelaysACircuit(t *testing.T) {
	for _, c := range []Config{
		{Scheduler: "mwm", Hold: "adaptive"}, {Scheduler: "minsum", Hold: "frame:slots=9", Dark: "changed"},
		{Scheduler: "rotor:slots=4"}, {Scheduler: "solstice", Speedup: 1.5},
	} {
		c.Ports, c.Reconfiguration = 5, 2
		requireOnlyLater(t, c, burstsAndGaps(3, 5, 300))
	}
}

func TestTheClockRunsForFreeThroughIdleAndDarkSlots(t *testing.T) {
	const later, dark = 1 << 60, 4 * patience
	// Turn 1 of 2 joins input 0 to output 1, and later is the start of a turn 0.
	r, left := replayed(t, Config{Scheduler: fmt.Sprint("rotor:slots=", dark), Ports: 2, Reconfiguration: dark}, oneCellIn(0, later))
	if !slices.Equal(slotsOf(left), []int64{3 * dark, later + 3*dark}) || r.Reconfigurations.Count != later/(2*dark)+2 {
		t.Errorf("cells left in slots %v; %+v", slotsOf(left), r.Reconfigurations)
	}
}

// flowScript has a flow in place of each cell of a script.
type flowScript struct {
	script
	random *rand.Rand
}

func (s *flowScript) NextFlows() (int64, []queues.Flow, error) {
	if len(s.rest) == 0 {
		return 0, nil, io.EOF
	}
	slot, cells, err := s.Next()
	var flows []queues.Flow
	for _, p := range cells {
		flows = append(flows, queues.Flow{Pair: p, Cells: 1 + s.random.IntN(6)})
	}
	return 3 * slot, flows, err
}

func TestLatencyAddsItselfToEveryCompletionTime(t *testing.T) {
	type completion struct {
		slot int64
		queues.QueuedFlow
	}
	run := func(c Config) (done []completion) {
		_, err := Replay(t.Context(), c, &flowScript{script{rest: burstsAndGaps(4, 4, 200)}, rand.New(rand.NewPCG(1, 2))}, Observer{
			Completions: func(slot int64, flows []queues.QueuedFlow) error {
				for _, f := range flows {
					done = append(done, completion{slot - c.Latency, f})
				}
				return nil
			},
		})
		if err != nil {
			t.Fatal(err)
		}
		return done
	}
	for _, c := range []Config{{Scheduler: "mwm"}, {Scheduler: "islip", FlowOrder: "fifo"}, {Scheduler: "mwm", Reconfiguration: 3, Hold: "adaptive"}} {
		c.Ports = 4
		want := run(c)
		if c.Latency = 9; len(want) == 0 || !slices.Equal(run(c), want) {
			t.Errorf("%+v: the flows did not finish as they do without latency", c)
		}
	}
}

func oneOf[T int64 | int | float64 | string](random *rand.Rand, choices ...T) T {
	return choices[random.IntN(len(choices))]
}

func TestAnyCombinationConservesCellsOrIsRefused(t *testing.T) {
	names := slices.DeleteFunc(append(scheduler.Names(), "oq", "eclipse:solver=minsum"), func(name string) bool { return strings.HasPrefix(name, "test-") })
	ran := 0
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 1))
		c := Config{
			Scheduler: oneOf(random, names...), Ports: 1 + random.IntN(6), Seed: seed, Speedup: oneOf(random, 1, 1, 1, 1.3, 2),
			Buffer: oneOf(random, 0, 0, 0, 3), InputBuffer: oneOf(random, 0, 0, 0, 7), Latency: oneOf[int64](random, 0, 1, 6), Stale: random.IntN(2) == 0,
			Reconfiguration: oneOf[int64](random, 0, 1, 5), Dark: oneOf(random, "all", "changed"),
			Hold: oneOf(random, "", "adaptive", "frame", "frame:slots=4"), Audit: random.IntN(4) == 0, WithOccupancy: random.IntN(4) == 0, Series: true,
		}
		hasFlows := random.IntN(3) == 0
		run := func(c Config) (Result, error) {
			var source traffic.Source = &script{rest: burstsAndGaps(seed, c.Ports, 50)}
			if hasFlows {
				source = &flowScript{script{rest: burstsAndGaps(seed, c.Ports, 20)}, rand.New(rand.NewPCG(seed, 2))}
			}
			return replayWithLedger(t, c, source)
		}
		r, err := run(c)
		refused := c.Hold == "frame:slots=4" && c.Reconfiguration == 5 || hasFlows && c.CheckFlows() != nil
		if refused != (err != nil) || refused && !errors.Is(err, ErrBadInput) {
			t.Fatalf("%+v, flows %t: %v", c, hasFlows, err)
		}
		if refused {
			continue
		}
		// Counting the occupancy makes the engine go through every slot in which a cell waits.
		c.WithOccupancy = !c.WithOccupancy
		other, err := run(c)
		if r.Occupancy, other.Occupancy = nil, nil; err != nil || !reflect.DeepEqual(r, other) {
			t.Fatalf("%+v: skipping slots changed the result; %v", c, err)
		}
		ran++
	}
	if ran < 400 {
		t.Errorf("only %d combinations ran", ran)
	}
}

// replayWithLedger requires each cell to be dropped or to leave, once and in its turn at the output.
func replayWithLedger(t *testing.T, c Config, source traffic.Source) (Result, error) {
	t.Helper()
	waiting, departed := map[queues.Cell]int{}, int64(0)
	enter := func(count int) func(int64, []queues.Pair) error {
		return func(slot int64, cells []queues.Pair) error {
			for _, p := range cells {
				waiting[queues.Cell{Pair: p, Arrival: slot}] += count
			}
			return nil
		}
	}
	r, err := Replay(t.Context(), c, source, Observer{Arrivals: enter(+1), Drops: enter(-1), Departures: func(slot int64, cells []queues.Cell) error {
		sent := map[int32]bool{}
		for _, d := range cells {
			if waiting[d]--; waiting[d] < 0 || sent[d.Output] || d.Arrival > slot {
				return fmt.Errorf("slot %d delivered %v", slot, cells)
			}
			sent[d.Output] = true
			departed++
		}
		return nil
	}})
	for d, count := range waiting {
		if count != 0 {
			err = cmp.Or(err, fmt.Errorf("%+v never left", d))
		}
	}
	if err == nil && r.Cells != (Cells{Arrived: departed + r.Cells.Dropped, Departed: departed, Dropped: r.Cells.Dropped}) {
		err = fmt.Errorf("%d cells left, and the result has %+v", departed, r.Cells)
	}
	return r, err
}
