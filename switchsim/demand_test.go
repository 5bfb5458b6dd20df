package switchsim

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/queues"
)

func randomDemand(random *rand.Rand, ports int, most int64) [][]int64 {
	cells := make([][]int64, ports)
	for i := range cells {
		for range ports {
			cells[i] = append(cells[i], random.Int64N(most+1)*int64(min(1, random.IntN(4))))
		}
	}
	cells[0][0] = max(1, cells[0][0])
	return cells
}

func mustClear(t *testing.T, c Config, cells [][]int64) Result {
	t.Helper()
	c.Ports = len(cells)
	r, err := ReplayDemand(t.Context(), c, cells, Observer{})
	if err != nil {
		t.Fatalf("%+v: %v", c, err)
	}
	return r
}

func TestBirkhoffAttainsTheLargestLineSum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, ports := range []int{1, 2, 3, 5, 9, 20, 66} {
		cells, sums := randomDemand(random, ports, 30), make([]int64, 2*ports)
		for k := range ports * ports {
			sums[k/ports] += cells[k/ports][k%ports]
			sums[ports+k%ports] += cells[k/ports][k%ports]
		}
		for _, name := range []string{"bvn", "solstice"} {
			if r := mustClear(t, Config{Scheduler: name}, cells); r.Makespan != slices.Max(sums) || r.MakespanBound != r.Makespan {
				t.Errorf("%s, %d ports: makespan %d and bound %d, want %d", name, ports, r.Makespan, r.MakespanBound, slices.Max(sums))
			}
		}
	}
}

// leastMakespan tries every permutation of 3 ports for every length, again and again.
func leastMakespan(demand [9]int64, dark int64, known map[[9]int64]int64) int64 {
	if least, ok := known[demand]; ok || demand == [9]int64{} {
		return least
	}
	least := int64(math.MaxInt64)
	for _, queues := range [][3]int{{0, 4, 8}, {0, 5, 7}, {1, 3, 8}, {1, 5, 6}, {2, 3, 7}, {2, 4, 6}} {
		rest := demand
		for slots := int64(1); rest[queues[0]]+rest[queues[1]]+rest[queues[2]] > 0; slots++ {
			for _, k := range queues {
				rest[k] = max(0, rest[k]-1)
			}
			least = min(least, dark+slots+leastMakespan(rest, dark, known))
		}
	}
	known[demand] = least
	return least
}

func TestNoMakespanIsBelowTheOptimum(t *testing.T) {
	const trials = 40
	for _, dark := range []int64{1, 4} {
		known := map[[9]int64]int64{}
		for _, c := range []Config{
			{Scheduler: "bvn"}, {Scheduler: "solstice"}, {Scheduler: "eclipse"}, {Scheduler: "eclipse:solver=minsum"},
			{Scheduler: "mwm", Hold: "adaptive"}, {Scheduler: "mwm", Hold: "frame:slots=6"}, {Scheduler: "rotor:slots=3"},
		} {
			random, mean, worst := rand.New(rand.NewPCG(2, 2)), 0.0, 0.0
			for range trials {
				cells := randomDemand(random, 3, 5)
				c.Reconfiguration = dark
				r, least := mustClear(t, c, cells), leastMakespan([9]int64(slices.Concat(cells...)), dark, known)
				if r.Makespan < least || r.MakespanBound > least {
					t.Fatalf("%+v, %v: makespan %d, optimum %d, bound %d", c, cells, r.Makespan, least, r.MakespanBound)
				}
				mean, worst = mean+ratio(r.Makespan, least)/trials, max(worst, ratio(r.Makespan, least))
			}
			t.Logf("D=%d, %s %s: %.3f times the optimum, and at worst %.2f", dark, c.Scheduler, c.Hold, mean, worst)
		}
	}
}

func TestTheBoundHoldsInAnySwitch(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 3))
		c := Config{
			Scheduler: oneOf(random, "oq", "mwm", "islip", "rotor", "bvn", "solstice", "eclipse"), Speedup: oneOf(random, 1, 1.5, 3),
			Latency: oneOf[int64](random, 0, 3), Stale: random.IntN(2) == 0, Reconfiguration: oneOf[int64](random, 0, 1, 7),
			Dark: oneOf(random, "all", "changed"), Hold: oneOf(random, "", "adaptive", "frame"),
		}
		cells, total := randomDemand(random, 1+random.IntN(4), 12), int64(0)
		for _, n := range slices.Concat(cells...) {
			total += n
		}
		if r := mustClear(t, c, cells); r.Makespan < r.MakespanBound || r.Makespan != r.Delay.Max+1 || r.Cells.Departed != total {
			t.Fatalf("%+v, %v: makespan %d, bound %d, %+v", c, cells, r.Makespan, r.MakespanBound, r.Cells)
		}
	}
}

func TestTheScheduleShowsSendingDarkAndIdleInputs(t *testing.T) {
	r := mustClear(t, Config{Scheduler: "eclipse", Reconfiguration: 3, Latency: 1}, [][]int64{{3, 1}, {0, 2}})
	if r.Makespan != 11 || r.MakespanBound != 11 {
		t.Errorf("makespan %d, bound %d", r.Makespan, r.MakespanBound)
	}
	want := [][]int16{{-1, -2, -2, -2, 0, 0, 0, -2, -2, -2, 1}, {-1, -2, -2, -2, 1, 1, -1, -2, -2, -2, -1}}
	if !slices.EqualFunc(r.Schedule.Outputs, want, slices.Equal) || r.Schedule.SlotsPerSample != 1 {
		t.Errorf("got %+v, want %v", r.Schedule, want)
	}
}

// Every other slot is dark, and samples at even steps would see all or none of them.
func TestALongScheduleIsSampledFairly(t *testing.T) {
	s := mustClear(t, Config{Scheduler: "rotor", Reconfiguration: 1}, [][]int64{{4000, 4000}, {4000, 4000}}).Schedule
	row := s.Outputs[0]
	lit := len(slices.DeleteFunc(slices.Clone(row), func(j int16) bool { return j == darkInput }))
	if n := float64(len(row)); s.SlotsPerSample != 32 || n != 500 || math.Abs(float64(lit)-n/2) > 4*math.Sqrt(n/4) {
		t.Errorf("%d of %d samples are lit, each for %d slots", lit, len(row), s.SlotsPerSample)
	}
}

func TestBadDemandsAreRefused(t *testing.T) {
	for want, c := range map[string]struct {
		Config
		cells [][]int64
	}{
		"larger cells":      {cells: [][]int64{{queues.MaxPortCells, math.MaxInt64}, {0, 0}}},
		"with speedup":      {Config{Speedup: 2}, [][]int64{{maxDemandByCell, 1}, {0, 0}}},
		"unlimited buffers": {Config{Buffer: 2}, [][]int64{{1, 1}, {0, 0}}},
		"no cells":          {cells: [][]int64{{0, 0}, {0, 0}}},
		"is -1 cells":       {cells: [][]int64{{3, -1}, {0, 0}}},
		"has 1 rows":        {cells: [][]int64{{3, 1}}},
		"has 1 entries":     {cells: [][]int64{{3, 1}, {1}}},
	} {
		c.Scheduler, c.Ports = "bvn", 2
		if _, err := ReplayDemand(t.Context(), c.Config, c.cells, Observer{}); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
