package switchsim_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/scheduler"
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic"
)

// The reference tests compare runs with figures from outside the project. With
// -v they log both. Those that take long are in reference_long_test.go.

// A referenceRun has seed 1 and Bernoulli arrivals unless it says otherwise.
type referenceRun struct {
	scheduler         string
	ports             int
	pattern, arrivals string
	load, speedup     float64
	warmup, slots     int64
	seed              uint64
}

func (r referenceRun) String() string {
	text := fmt.Sprintf("%s, %d ports, %s, load %g", r.scheduler, r.ports, strings.TrimSpace(r.pattern+" "+r.arrivals), r.load)
	if r.speedup != 0 {
		text += fmt.Sprintf(", speedup %g", r.speedup)
	}
	return text
}

func (r referenceRun) result(t *testing.T) switchsim.Result {
	t.Helper()
	if r.arrivals == "" {
		r.arrivals = "bernoulli"
	}
	model, err := traffic.New(r.ports, r.pattern, r.arrivals, r.load)
	if err != nil {
		t.Fatal(err)
	}
	config := switchsim.Config{Scheduler: r.scheduler, Ports: r.ports, Seed: max(1, r.seed), Speedup: r.speedup, Slots: r.slots, Warmup: &r.warmup}
	result, err := switchsim.Run(t.Context(), config, model, switchsim.Observer{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func (r referenceRun) resultWithDelay(t *testing.T) switchsim.Result {
	t.Helper()
	result := r.result(t)
	if result.Delay == nil {
		t.Fatalf("%v: no delay; the verdict is %s", r, result.Verdict)
	}
	return result
}

func agree(t *testing.T, what referenceRun, expected, measured, tolerance float64) {
	t.Helper()
	report := t.Logf
	if !(math.Abs(measured-expected) <= tolerance) {
		report = t.Errorf
	}
	report("%v: expected %.4f ± %.4f, measured %.4f", what, expected, tolerance, measured)
}

// outputQueuedDelay is the mean wait at an output that is fed by Bernoulli
// streams of rates λᵢ: (λ² − Σλᵢ²) / (2λ(1−λ)), with λ = Σλᵢ. For uniform
// traffic it is the formula of Karol, Hluchyj and Morgan (1987).
func outputQueuedDelay(pattern string, ports int, load float64) float64 {
	n, squares := float64(ports), 0.0
	for k := range ports {
		share := map[string]float64{
			"uniform":        1 / n,
			"quasi-diagonal": []float64{0.5, 0.5 / (n - 1)}[min(k, 1)],
			"log-diagonal":   math.Pow(2, n-1-float64(k)) / (math.Pow(2, n) - 1),
			"diagonal":       []float64{2.0 / 3, 1.0 / 3, 0}[min(k, 2)],
		}[pattern]
		squares += load * share * load * share
	}
	return (load*load - squares) / (2 * load * (1 - load))
}

// checkOutputQueued holds the closed form to the runs' own 95% intervals. One
// in twenty should miss, so it counts the misses over seeds 1 to 20: sound
// intervals miss five times or more with a chance of 0.3%.
func checkOutputQueued(t *testing.T, ports int, load float64, slots int64) {
	t.Helper()
	const seeds, mostMisses = 20, 4
	for _, pattern := range []string{"uniform", "quasi-diagonal", "log-diagonal", "diagonal"} {
		run := referenceRun{scheduler: "oq", ports: ports, pattern: pattern, load: load, warmup: slots / 10, slots: slots}
		expected, mean, interval, misses := outputQueuedDelay(pattern, ports, load), 0.0, 0.0, 0
		for run.seed = 1; run.seed <= seeds; run.seed++ {
			delay := run.resultWithDelay(t).Delay
			mean += delay.Mean / seeds
			interval += *delay.CI95 / seeds
			if math.Abs(delay.Mean-expected) > *delay.CI95 {
				misses++
			}
		}
		agree(t, run, expected, mean, interval)
		if t.Logf("%v: %d of %d intervals hold it", run, seeds-misses, seeds); misses > mostMisses {
			t.Errorf("%v: too many intervals miss the closed form", run)
		}
	}
}

func TestReferenceOutputQueued(t *testing.T) { checkOutputQueued(t, 8, 0.7, 10_000) }

// Saturated FIFO inputs: Karol, Hluchyj and Morgan, "Input versus output
// queueing on a space-division packet switch", 1987.
func TestReferenceHeadOfLineBlocking(t *testing.T) {
	for k, expected := range []float64{0.7500, 0.6825, 0.6552, 0.6399, 0.6302, 0.6234, 0.6184} {
		run := referenceRun{scheduler: "fifo", ports: k + 2, pattern: "uniform", load: 1, warmup: 1000, slots: 150_000}
		agree(t, run, expected, run.result(t).Throughput, 0.003)
	}
}

// In a saturated switch an input is left out of one PIM iteration only if all
// N outputs grant another.
func TestReferenceOneIterationPIM(t *testing.T) {
	for _, ports := range []int{2, 4, 16, 32} {
		run := referenceRun{scheduler: "pim:iterations=1", ports: ports, pattern: "uniform", load: 1, warmup: 2000, slots: 400_000 / int64(ports)}
		n := float64(ports)
		agree(t, run, 1-math.Pow(1-1/n, n), run.result(t).Throughput, 0.003)
	}
}

// Little's law: mean cells queued after departures = arrivals a slot × mean delay.
func TestReferenceLittlesLaw(t *testing.T) {
	runs := []referenceRun{
		{scheduler: "oq", load: 0.9},
		{scheduler: "mwm", load: 0.9, arrivals: "independent"},
		{scheduler: "islip", load: 0.7, arrivals: "onoff:burst=8"},
		{scheduler: "pim", load: 0.9, speedup: 1.5},
	}
	for _, name := range scheduler.Names() {
		if !strings.HasPrefix(name, "test-") { // other tests register those, to fail
			runs = append(runs, referenceRun{scheduler: name, load: 0.5})
		}
	}
	for _, run := range runs {
		run.ports, run.pattern, run.warmup, run.slots = 8, "uniform", 1000, 20_000
		r := run.resultWithDelay(t)
		expected := r.Offered * float64(run.ports) * r.Delay.Mean
		agree(t, run, expected, r.Backlog.Mean, 0.01*expected)
	}
}

// peerDelays were measured with long-gong/switch-simulator-cpp (f2a66d8) at 24
// ports, with its seed 1, Bernoulli arrivals and no warm-up. It runs
// ⌈log₂N⌉+1 iterations. The tolerance is wider where ties may fall either way.
var peerDelays = []struct {
	scheduler, pattern string
	load               float64
	slots              int64
	delay, tolerance   float64
}{
	{"mwm", "uniform", 0.5, 460800, 0.5990, 0.10},
	{"mwm", "uniform", 0.8, 460800, 2.1697, 0.10},
	{"mwm", "uniform", 0.9, 460800, 4.6710, 0.10},
	{"mwm", "uniform", 0.95, 460800, 9.6233, 0.10},
	{"mwm", "diagonal", 0.5, 460800, 0.2884, 0.10},
	{"mwm", "diagonal", 0.8, 460800, 1.4539, 0.10},
	{"mwm", "diagonal", 0.9, 460800, 3.7499, 0.10},
	{"mwm", "diagonal", 0.95, 460800, 8.8049, 0.10},
	{"islip:iterations=6", "uniform", 0.5, 979200, 0.7337, 0.03},
	{"islip:iterations=6", "uniform", 0.8, 979200, 3.8148, 0.03},
	{"islip:iterations=6", "uniform", 0.9, 979200, 9.7059, 0.03},
	{"islip:iterations=6", "uniform", 0.95, 979200, 23.3810, 0.03},
	{"islip:iterations=6", "diagonal", 0.5, 979200, 0.3090, 0.03},
	{"islip:iterations=6", "diagonal", 0.7, 979200, 1.0843, 0.03},
	{"ilqf:iterations=6", "uniform", 0.8, 460800, 3.5199, 0.10},
	{"ilqf:iterations=6", "diagonal", 0.7, 460800, 0.9120, 0.10},
	{"qps-islip:iterations=6", "uniform", 0.8, 288000, 3.8005, 0.03},
	// On diagonal traffic serena differs by its rule for ties; see docs/validation.md.
	{"serena:rotate=false", "uniform", 0.5, 288000, 54.0880, 0.03},
	{"serena:rotate=false", "uniform", 0.8, 288000, 94.4246, 0.03},
	{"qps-serena:rotate=false", "uniform", 0.5, 288000, 1.2245, 0.03},
	{"qps-serena:rotate=false", "uniform", 0.8, 288000, 24.7026, 0.03},
	{"qps-serena:rotate=false", "diagonal", 0.5, 288000, 0.3205, 0.03},
	{"qps-serena:rotate=false", "diagonal", 0.8, 288000, 2.8472, 0.03},
}

func checkPeerDelays(t *testing.T, mostLoad float64, mostSlots int64) {
	t.Helper()
	for _, p := range peerDelays {
		if p.load <= mostLoad {
			run := referenceRun{scheduler: p.scheduler, ports: 24, pattern: p.pattern, load: p.load, slots: min(p.slots, mostSlots)}
			agree(t, run, p.delay, run.resultWithDelay(t).Delay.Mean, p.tolerance*p.delay)
		}
	}
}

// Light loads settle in a short run.
func TestReferencePeerDelaysAtLightLoad(t *testing.T) { checkPeerDelays(t, 0.7, 30_000) }
