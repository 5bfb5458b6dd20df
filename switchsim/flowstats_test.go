package switchsim_test

import (
	"cmp"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/internal/sharedtest"
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic"
)

// plainSRPT sorts all flows in every slot.
func plainSRPT(list flowList) []int64 {
	times, left := make([]int64, len(list)), slices.Clone(list)
	var waiting []int
	for slot, next := int64(0), 0; next < len(list) || len(waiting) > 0; slot++ {
		for ; next < len(list) && list[next].slot == slot; next++ {
			waiting = append(waiting, next)
		}
		slices.SortFunc(waiting, func(a, b int) int { return cmp.Or(left[a].Cells-left[b].Cells, a-b) })
		var inputs, outputs [8]bool
		for _, k := range waiting {
			if f := &left[k]; !inputs[f.Input] && !outputs[f.Output] {
				inputs[f.Input], outputs[f.Output] = true, true
				f.Cells, times[k] = f.Cells-1, slot-f.slot+1
			}
		}
		waiting = slices.DeleteFunc(waiting, func(k int) bool { return left[k].Cells == 0 })
	}
	return times
}

func TestSRPTAndItsFiguresMatchAPlainTwin(t *testing.T) {
	list := randomFlows(6, 2000)
	got, r := completionTimes(t, switchsim.Config{Scheduler: "srpt", Ports: 6}, list)
	if !slices.Equal(got, plainSRPT(list)) {
		t.Fatal("srpt is not the plain one")
	}
	all := switchsim.SizeRange{MinCells: 1, MaxCells: math.MaxInt32, Flows: r.Flows.Measured, MeanFCT: r.Flows.FCT.Mean, Slowdown: *r.Flows.Slowdown}
	var counted int64
	for _, sizes := range append(r.Flows.BySize, all) {
		var slowdowns []float64
		var time, sum float64
		for k, f := range list {
			if f.Cells >= sizes.MinCells && f.Cells <= sizes.MaxCells {
				slowdown := float64(got[k]) / float64(f.Cells)
				slowdowns, time, sum = append(slowdowns, slowdown), time+float64(got[k]), sum+slowdown
			}
		}
		slices.Sort(slowdowns)
		n, s := len(slowdowns), sizes.Slowdown
		near := func(got, exact float64) bool { return got >= exact && got <= 1.008*exact }
		if counted += sizes.Flows; int(sizes.Flows) != n || sizes.MeanFCT != time/float64(n) || math.Abs(s.Mean-sum/float64(n)) > 1e-9 ||
			!near(s.P50, slowdowns[n-n/2-1]) || !near(s.P99, slowdowns[n-n/100-1]) || s.Max != slowdowns[n-1] {
			t.Errorf("%+v does not describe its %d flows", sizes, n)
		}
	}
	if counted != 2*2000 || r.Flows.Arrived != 2000 || r.Flows.Unfinished != 0 || len(r.Warnings) > 0 {
		t.Errorf("the ranges and the whole have %d flows, of %+v; %q", counted, r.Flows, r.Warnings)
	}
}

func TestSRPTGivesTheListedTimes(t *testing.T) {
	file, err := os.Open(sharedtest.Path(t, "workloads/made-srpt-144-ports.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var list flowList
	var want []int64
	for _, row := range rows[1:] {
		var v [5]int64
		for k := range v {
			v[k], _ = strconv.ParseInt(row[k], 10, 64)
		}
		list, want = append(list, flowAt(v[0], int32(v[1]), int32(v[2]), int(v[3]))), append(want, v[4])
	}
	if got, _ := completionTimes(t, switchsim.Config{Scheduler: "srpt", Ports: 144}, list); len(got) != 5000 || !slices.Equal(got, want) {
		t.Error("the completion times differ")
	}
}

func TestTheShorterOfTwoVastFlowsGoesFirst(t *testing.T) {
	for _, name := range []string{"mwm:", "minsum:", "minsum-auction:", "auction:", "greedy:", "ilqf:", "qps:", "qps-islip:"} {
		for _, shorter := range []int32{0, 1} {
			list := flowList{flowAt(0, shorter, 0, 1e9), flowAt(0, 1-shorter, 0, 1e9+1), flowAt(0, 2, 2, 20), flowAt(20, 2, 2, 1)}
			r, err := switchsim.RunSource(t.Context(), switchsim.Config{Scheduler: name + "weight=remaining,alpha=2", Ports: 3, Slots: 20, Warmup: new(int64(0))},
				func(uint64) (traffic.Source, error) { return new(list), nil }, switchsim.Observer{})
			if err != nil || r.Inputs[shorter].Throughput != 1 {
				t.Errorf("%s the inputs have %+v, %v", name, r.Inputs, err)
			}
		}
	}
}

func runFlows(t *testing.T, config switchsim.Config, setup traffic.Setup) switchsim.Result {
	t.Helper()
	setup.Ports = config.Ports
	model, err := traffic.Open(setup)
	if err != nil {
		t.Fatal(err)
	}
	config.Slots = cmp.Or(config.Slots, int64(model.FlowSlots()))
	r, err := switchsim.Run(t.Context(), config, model, switchsim.Observer{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func writeFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// mg1 returns the mean time in an M/G/1 queue with sizes of the given shares:
// Pollaczek and Khinchine's for fifo, and Schrage and Miller's for shortest.
func mg1(shares []float64, load float64, order string) (mean float64) {
	var first, second float64
	for size, share := range shares {
		first, second = first+share*float64(size), second+share*float64(size)*float64(size)
	}
	rate := load / first
	if order == "fifo" {
		return first + rate*second/(2*(1-load))
	}
	var below, squares, residence float64 // over the smaller sizes
	longer := 1.0
	for size, share := range shares[1:] {
		x := float64(size + 1)
		residence += 1 / (1 - below)
		upTo := below + rate*share*x
		mean += share * (residence + rate*(squares+x*x*longer)/(2*(1-below)*(1-upTo)))
		below, squares, longer = upTo, squares+share*x*x, longer-share
	}
	return mean
}

func TestOnePortIsAnMG1Queue(t *testing.T) {
	shares := make([]float64, 401)
	shares[20], shares[80], shares[400] = 0.6, 0.3, 0.1
	setup := traffic.Setup{Arrivals: "flows:between=steps,file=" + writeFile(t, "20 0.6\n80 0.9\n400 1\n"), CellBytes: 1, Load: 0.7}
	for _, order := range []string{"shortest", "fifo"} {
		r := runFlows(t, switchsim.Config{Scheduler: "srpt", Ports: 1, Seed: 1, FlowOrder: order, Slots: 4_000_000}, setup)
		got, want := r.Flows.FCT, mg1(shares, 0.7, order)
		t.Logf("%s: %.1f ± %.1f, and the formula has %.1f", order, got.Mean, *got.CI95, want)
		if r.Verdict != switchsim.Stable || math.Abs(got.Mean-want) > *got.CI95 || *got.CI95 > want/10 {
			t.Errorf("%s is %s, and off the formula", order, r.Verdict)
		}
	}
}

func TestShortRunsAndUnfinishedFlowsAreWarnedOf(t *testing.T) {
	for seed := range uint64(10) {
		r := runFlows(t, switchsim.Config{Scheduler: "srpt", Ports: 4, Seed: seed, Slots: 10_000, Replications: 2}, traffic.Setup{Arrivals: "flows", CellBytes: 1460, Load: 0.9})
		f, warnings := r.Flows, strings.Join(r.Warnings, "\n")
		if r.Verdict != switchsim.Undecided || !strings.Contains(warnings, "too short") || !strings.Contains(warnings, "unfinished flows: "+strconv.FormatInt(f.Unfinished, 10)) ||
			f.Arrived != f.Completed+f.Unfinished || f.Measured > f.Completed || r.Cells.Arrived != r.Cells.Departed+r.Cells.Queued {
			t.Errorf("seed %d is %s with %+v: %s", seed, r.Verdict, f, warnings)
		}
	}
}

func TestPrecisionIsOfTheCompletionTime(t *testing.T) {
	setup := traffic.Setup{Arrivals: "flows:sizes=hadoop", CellBytes: 65536, Load: 0.5}
	for _, replications := range []int{1, 3} {
		r := runFlows(t, switchsim.Config{Scheduler: "oq", Ports: 4, Seed: 1, Precision: 0.03, Replications: replications}, setup)
		if fct := r.Flows.FCT; *fct.CI95 > 0.03*fct.Mean || *r.Delay.CI95 < 0.03*r.Delay.Mean {
			t.Errorf("%d replications stop at %g ± %g, with a delay of %g ± %g", replications, fct.Mean, *fct.CI95, r.Delay.Mean, *r.Delay.CI95)
		}
	}
}

func TestFlowsAtFullLoadAreNeverStable(t *testing.T) {
	model, err := traffic.Open(traffic.Setup{Ports: 2, Arrivals: "flows:sizes=hadoop", Load: 1, CellBytes: 65536})
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(10) {
		r, err := switchsim.Run(t.Context(), switchsim.Config{Scheduler: "srpt", Ports: 2, Seed: seed, Slots: int64(model.FlowSlots())}, model, switchsim.Observer{})
		if err != nil || r.Verdict == switchsim.Stable {
			t.Errorf("seed %d: %s, %v", seed, r.Verdict, err)
		}
	}
}
