package tally

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
)

func bySorting(delays []int64) Summary {
	slices.Sort(delays)
	n, sum := len(delays), 0.0
	for _, d := range delays {
		sum += float64(d)
	}
	at := func(perMille int) int64 { return delays[(n*perMille+999)/1000-1] }
	return Summary{int64(n), sum / float64(n), at(500), at(900), at(990), at(999), delays[n-1]}
}

func TestShortDelaysAreExactOverallAndByPort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ ports, cells, longest int }{{1, 1, 1}, {2, 10, 3}, {3, 2001, 700}, {1024, 5000, 100_000}} {
		halves := []*ByPort{NewByPort(c.ports), NewByPort(c.ports)}
		halves[0].Add(1<<30, []queues.Cell{{}, {Arrival: 1<<30 - 300}, {Arrival: 1 << 30}})
		halves[0].Reset()
		var all, atInput, atOutput []int64
		for k := range c.cells {
			cell := queues.Cell{Arrival: -random.Int64N(int64(c.longest))}
			if k > 0 && cell.Arrival < -1 {
				cell.Input, cell.Output = int32(k%c.ports), int32(k/2%c.ports)
			}
			if (cell.Input == 0 || cell.Output == 0) && cell.Arrival < -2000 {
				continue // past a port's exact range
			}
			halves[k%2].Add(0, []queues.Cell{cell})
			all = append(all, -cell.Arrival)
			if cell.Input == 0 {
				atInput = append(atInput, -cell.Arrival)
			}
			if cell.Output == 0 {
				atOutput = append(atOutput, -cell.Arrival)
			}
		}
		counts := halves[0]
		counts.Merge(halves[1])
		got := []Summary{counts.Overall().Summary(), counts.Input(0).Summary(), counts.Output(0).Summary()}
		for k, delays := range [][]int64{all, atInput, atOutput} {
			if len(delays) > 0 && got[k] != bySorting(delays) {
				t.Errorf("%+v: got %+v, want %+v", c, got[k], bySorting(delays))
			}
		}
	}
}

func TestCountsOfOneLongDelayPassAByte(t *testing.T) {
	counts := NewByPort(2)
	var delays []int64
	for delay, cells := range map[int64]int{3: 300, 256: 255, 257: 256, 700: 257, 5000: 1000} {
		counts.Add(delay, slices.Repeat([]queues.Cell{{Pair: queues.Pair{Input: 1}}}, cells))
		delays = append(delays, slices.Repeat([]int64{delay}, cells)...)
	}
	got, want := []Summary{counts.Overall().Summary(), counts.Input(1).Summary(), counts.Input(0).Summary(), counts.Output(0).Summary()}, bySorting(delays)
	if !slices.Equal(got, []Summary{want, want, {}, want}) {
		t.Errorf("got %+v, want %+v but for input 0", got, want)
	}
}

func TestLongDelaysKeepMeanAndMaximum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var h Histogram
	delays := []int64{math.MaxInt64}
	for range 3000 {
		delays = append(delays, ExactBelow+random.Int64N(1<<(20+random.IntN(40))))
	}
	for _, d := range delays {
		h.Add(d)
	}
	got, want := h.Summary(), bySorting(delays)
	if got.Max != want.Max || math.Abs(got.Mean/want.Mean-1) > 1e-12 {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for _, p := range [][2]int64{{got.P50, want.P50}, {got.P90, want.P90}, {got.P99, want.P99}, {got.P999, want.P999}} {
		if p[0] < p[1] || p[0]-p[1] > p[1]/128 {
			t.Errorf("a percentile is %d, want at most 1/128 above %d", p[0], p[1])
		}
	}
}

func TestMergingKeepsLongDelays(t *testing.T) {
	delays := []int64{3 * ExactBelow, 5, 2 * ExactBelow}
	all := NewByPort(2)
	for _, d := range delays {
		other := NewByPort(2)
		other.Add(d, []queues.Cell{{}})
		all.Merge(other)
	}
	if got, want := all.Overall().Summary(), bySorting(delays); got.Count != want.Count || got.Mean != want.Mean || got.Max != want.Max {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
