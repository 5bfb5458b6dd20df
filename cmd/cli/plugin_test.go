package cli_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
)

// firstFit lets each input in turn take the first free output, from a shift on, for which it has a cell.
func firstFit(ports, shift int, length func(i, j int) int) []int {
	outputs, taken := make([]int, ports), make([]bool, ports)
	for i := range ports {
		outputs[i] = -1
		for k := range ports {
			if j := (shift + k) % ports; !taken[j] && length(i, j) > 0 {
				outputs[i], taken[j] = j, true
				break
			}
		}
	}
	return outputs
}

// firstFitPlugin is the program "firstfit". It shifts by the slot times its option
// step or, given an argument, by its process id, which no second copy repeats.
func firstFitPlugin() {
	in, out := json.NewDecoder(bufio.NewReader(os.Stdin)), json.NewEncoder(os.Stdout)
	var line struct {
		Ports, Slot int
		Options     map[string]string
		Lengths     [][]int
	}
	for first := true; in.Decode(&line) == nil; first = false {
		if first {
			continue
		}
		step, _ := strconv.Atoi(line.Options["step"]) // 0 if there is none
		shift := line.Slot * step
		if len(os.Args) > 1 {
			shift = os.Getpid()
		}
		if err := out.Encode(firstFit(line.Ports, shift, func(i, j int) int { return line.Lengths[i][j] })); err != nil {
			fmt.Fprintln(os.Stderr, err)
		}
	}
}

// firstFitTwin is the same in Go, with a step of 1.
type firstFitTwin struct{}

func (firstFitTwin) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	for i, j := range firstFit(q.Ports(), int(q.Slot()), q.Len) {
		if j >= 0 {
			match = append(match, queues.Pair{Input: int32(i), Output: int32(j)})
		}
	}
	return match
}

func init() {
	if os.Getenv("TWIN") != "" {
		scheduler.Register(scheduler.Registration{Name: "twin", New: func(scheduler.Setup) scheduler.Scheduler { return firstFitTwin{} }})
	}
}

func TestTheManualShowsItsPluginsAsTheyAre(t *testing.T) {
	page := manual(t)[filepath.Clean("../../docs/plugins.md")]
	scripts, _ := filepath.Glob("../../docs/plugins/*.py")
	if shown := strings.Count(page, "```python"); shown == 0 || shown != len(scripts) {
		t.Fatalf("the page shows %d scripts, and there are %q", shown, scripts)
	}
	for _, name := range scripts {
		if text, err := os.ReadFile(name); err != nil || !strings.Contains(page, "```python\n"+string(text)+"```") {
			t.Errorf("docs/plugins.md differs from %s (%v)", name, err)
		}
	}
}
