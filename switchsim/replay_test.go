package switchsim

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/traffic"
)

// recording returns the first slots of bursty traffic on four ports, with each cell a packet.
func recording(t *testing.T, slots int) func() (traffic.Source, error) {
	source := newModel(t, 4, "uniform", "onoff:burst=4", 0.8).Source(1)
	var all []arrivals
	for range slots {
		slot, cells, _ := source.Next()
		all = append(all, arrivals{slot + 5, slices.Clone(cells), slices.Repeat([]int32{1}, len(cells))})
	}
	return func() (traffic.Source, error) { return &script{rest: all}, nil }
}

func mustReplay(t *testing.T, c Config, open func() (traffic.Source, error)) Result {
	t.Helper()
	r, err := ReplayRepeatedly(t.Context(), c, open, Observer{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestRepeatedReplaysAverageSingleOnes(t *testing.T) {
	const replays = 5
	open := recording(t, 500)
	c := Config{Scheduler: "pim", Ports: 4, Buffer: 6, PerQueue: true, Seed: 3, Replications: replays}
	all := mustReplay(t, c, open)
	var one Result
	var slots, dropped, departed, delay float64
	for k := range replays {
		c.Seed, c.Replications = replicationSeed(3, k), k%2
		source, _ := open()
		one, _ = Replay(t.Context(), c, source, Observer{})
		if r := mustReplay(t, c, open); !reflect.DeepEqual(r, one) || one.Delay.CI95 != nil || one.Batches != nil || one.LossInterval != nil {
			t.Errorf("one replication gives %+v, and Replay %+v", r, one)
		}
		slots, dropped, departed = slots+float64(one.MeasuredSlots), dropped+float64(one.Cells.Dropped), departed+float64(one.Cells.Departed)
		delay += one.Delay.Mean * float64(one.Cells.Departed)
	}
	lost, cells := int64(math.Ceil(dropped/replays)), one.Cells.Arrived
	if want := (Cells{cells, cells - lost, lost, 0}); all.Cells != want || all.PacketsLost != lost || all.OfferedCells != cells {
		t.Errorf("%+v of %d, and %d packets lost; want %+v", all.Cells, all.OfferedCells, all.PacketsLost, want)
	}
	checkNear(t, "the slots", float64(all.MeasuredSlots), math.Ceil(slots/replays))
	checkNear(t, "the delay", all.Delay.Mean, delay/departed)
	checkNear(t, "the loss", all.LossRate, dropped/replays/float64(cells))
	checkNear(t, "the throughput", all.Throughput, departed/slots/4)
	checkNear(t, "the packets' interval", *all.PacketDelay.CI95, *all.Delay.CI95)
	var sum Cells
	for k, q := range all.Queues {
		if q.Arrived != one.Queues[k].Arrived || q.Departed < 0 {
			t.Errorf("queue %+v, but one replay has %+v", q, one.Queues[k])
		}
		sum = Cells{sum.Arrived + q.Arrived, sum.Departed + q.Departed, sum.Dropped + q.Dropped, 0}
	}
	if sum != all.Cells {
		t.Errorf("the queues add up to %+v, not %+v", sum, all.Cells)
	}
}

// The mean over 3,000 seeds is the independent figure.
func TestIntervalsOverSeedsCoverTheirMean(t *testing.T) {
	open := recording(t, 200)
	both := func(seed uint64, replications int) (Result, Difference) {
		c := Config{Scheduler: "pim:iterations=1", Ports: 4, Buffer: 4, Seed: seed, Replications: replications}
		a := mustReplay(t, c, open)
		c.Scheduler = "oq"
		d, ok := Compare(a, mustReplay(t, c, open))
		if !ok || !d.Paired {
			t.Fatalf("the difference is %+v", d)
		}
		return a, d
	}
	truth, difference := both(0, 3000)
	covered := map[string]int{}
	for seed := range uint64(300) {
		r, d := both(seed+1, 5)
		for what, holds := range map[string]bool{
			"delay":      math.Abs(r.Delay.Mean-truth.Delay.Mean) <= *r.Delay.CI95,
			"throughput": math.Abs(r.Throughput-truth.Throughput) <= *r.ThroughputCI95,
			"loss":       r.LossInterval[0] <= truth.LossRate && truth.LossRate <= r.LossInterval[1],
			"difference": math.Abs(d.Mean-difference.Mean) <= *d.CI95,
		} {
			if holds {
				covered[what]++
			}
		}
	}
	t.Log(covered)
	for _, what := range []string{"delay", "throughput", "loss", "difference"} {
		if n := covered[what]; n < 270 || n > 297 {
			t.Errorf("%d of 300 intervals cover the %s", n, what)
		}
	}
}

func TestMoreReplaysDoNotTightenTheBoundOnNoLoss(t *testing.T) {
	open := recording(t, 500)
	c := Config{Scheduler: "islip", Ports: 4, Buffer: 1000}
	one := mustReplay(t, c, open)
	c.Replications = 4
	if all := mustReplay(t, c, open); *all.LossInterval != *one.LossInterval || one.LossInterval[1] < 3/float64(one.OfferedCells) {
		t.Errorf("one replay gives %v, and four %v", one.LossInterval, all.LossInterval)
	}
}

func TestASpentSourceIsNotReplayedAgain(t *testing.T) {
	source, _ := recording(t, 10)()
	c := Config{Scheduler: "pim", Ports: 4, Replications: 2}
	if _, err := ReplayRepeatedly(t.Context(), c, func() (traffic.Source, error) { return source, nil }, Observer{}); !errors.Is(err, ErrBadInput) {
		t.Errorf("got %v", err)
	}
}

func TestASchedulerThatIgnoresItsSeedHasIntervalsOfNoWidth(t *testing.T) {
	r := mustReplay(t, Config{Scheduler: "islip", Ports: 4, Buffer: 3, Replications: 7}, recording(t, 500))
	if *r.Delay.CI95 != 0 || *r.ThroughputCI95 != 0 || *r.LossInterval != [2]float64{r.LossRate, r.LossRate} {
		t.Errorf("delay ± %g, throughput ± %g, loss %g in %v", *r.Delay.CI95, *r.ThroughputCI95, r.LossRate, r.LossInterval)
	}
}
