package experiments

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// exactLoss solves a 2×2 output-queued switch whose inputs send only to output
// 0, each with probability p a slot. The state is the line at that output: the
// inputs of its cells, oldest first.
func exactLoss(p float64, buffer int) float64 {
	chances, lost := map[string]float64{"": 1}, 0.0
	for range 400 {
		next := map[string]float64{}
		lost = 0
		for line, chance := range chances {
			for arrivals, odds := range map[string]float64{"": (1 - p) * (1 - p), "a": p * (1 - p), "b": p * (1 - p), "ab": p * p / 2, "ba": p * p / 2} {
				after := line
				for _, input := range strings.Split(arrivals, "") {
					if strings.Count(line, input) < buffer {
						after += input
					} else {
						lost += chance * odds
					}
				}
				next[after[min(1, len(after)):]] += chance * odds
			}
		}
		chances = next
	}
	return lost / (2 * p)
}

func smallSwitch(load float64) results.Point {
	return results.Point{Config: switchsim.Config{Scheduler: "oq", Ports: 2, Seed: 1, Slots: 20000}, Pattern: "hotspot:share=1", Load: load}
}

func TestTheLeastBufferIsThatOfTheMarkovChain(t *testing.T) {
	const load = 0.4
	for want := 2; want <= 4; want++ {
		goal := math.Sqrt(exactLoss(load, want-1) * exactLoss(load, want))
		for _, perQueue := range []bool{false, true} { // an input has one busy queue
			got, err := new(Runner).LeastBuffer(t.Context(), smallSwitch(load), BufferGoal{Loss: goal, PerQueue: perQueue})
			if err != nil || got.Cells != want {
				t.Errorf("for a loss of %g: got %+v, %v; want %d cells", goal, got, err, want)
			}
		}
	}
}

func TestASearchSaysWhyItFoundNoBuffer(t *testing.T) {
	replay := results.Point{Config: switchsim.Config{Scheduler: "islip", Ports: 4}, Trace: &results.TraceSetup{Files: []results.File{{Name: "builtin:synthetic"}}}}
	for _, c := range []struct {
		point results.Point
		goal  BufferGoal
		want  string
	}{
		{smallSwitch(0.4), BufferGoal{Loss: 1e-6, FixedLength: true}, "the run is too short"},
		{smallSwitch(0.4), BufferGoal{Loss: 1e-15}, "the run is too short"},
		{smallSwitch(0.6), BufferGoal{Loss: 1e-3}, "no buffer is enough"},
		{replay, BufferGoal{Loss: 1e-6}, "the trace is too short"},
	} {
		got, err := new(Runner).LeastBuffer(t.Context(), c.point, c.goal)
		if err != nil || got.Cells != 0 || !strings.Contains(strings.Join(got.Warnings, "\n"), c.want) || (got.Lossless > 0) != strings.Contains(c.want, "short") {
			t.Errorf("want %q, got %+v, %v", c.want, got, err)
		}
	}
}

// A large buffer's interval is wide for what the trace may not have shown, so
// only a range of buffers passes. The test finds its start by trying each.
func TestTheSearchDoesNotStepOverTheBuffersThatPass(t *testing.T) {
	var text strings.Builder
	text.WriteString("slot,input,output\n")
	for slot := range 2000 {
		fmt.Fprintf(&text, "%d,0,0\n", 2*slot)
	}
	text.WriteString(strings.Repeat("5000,0,0\n", 100))
	runner := &Runner{Stdin: strings.NewReader(text.String())}
	defer runner.Close()
	p := results.Point{Config: switchsim.Config{Scheduler: "islip", Ports: 1, Replications: 2}, Trace: &results.TraceSetup{Files: []results.File{{Name: "-"}}}}
	const goal = 0.035
	got, err := runner.LeastBuffer(t.Context(), p, BufferGoal{Loss: goal, PerQueue: true})
	for p.Buffer = 1; err == nil && p.Buffer < 100; p.Buffer++ {
		var r results.Record
		if r, err = runner.Run(t.Context(), p, switchsim.Observer{}); err == nil && r.LossInterval[1] < goal {
			break
		}
	}
	if err != nil || got.Cells != p.Buffer {
		t.Errorf("got %+v, %v; want %d cells", got, err, p.Buffer)
	}
}
