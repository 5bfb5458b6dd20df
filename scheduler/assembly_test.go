package scheduler

import (
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// twinned returns a function that schedules with the assembly, and fails if plain Go matches otherwise.
func twinned(t *testing.T, text string, ports int) func(*queues.Queues) []queues.Pair {
	s, restore := build[Scheduler](t, text, ports), simd.Off()
	plain := build[Scheduler](t, text, ports)
	restore()
	return func(q *queues.Queues) []queues.Pair {
		got := s.Schedule(q, nil)
		defer simd.Off()()
		if want := plain.Schedule(q, nil); !slices.Equal(got, want) {
			t.Fatalf("%s, %d ports, slot %d: got %v, want %v", text, ports, q.Slot(), got, want)
		}
		return got
	}
}

func TestLargeSwitchesMatchAsInPlainGo(t *testing.T) {
	for _, text := range []string{"islip", "islip:iterations=1", "qps-islip", "mwm", "maxsize", "minsum", "minsum:damping=0.5", "minsum-auction:memory=true"} {
		for _, ports := range []int{65, 192, 256, 257, 512, 600, 1024} {
			drive(t, ports, 12+3000/ports, 1+ports%2*5, twinned(t, text, ports))
		}
	}
}

// One queue grows past a byte and drains, so mwm leaves its bytes and later comes back to them.
func TestMWMMatchesAlikeInAndOutOfBytes(t *testing.T) {
	const ports = 9
	schedule, q := twinned(t, "mwm", ports), queues.New(ports, queues.Limits{})
	for slot := range 6000 {
		cells := []queues.Pair{pairs.Of(slot%ports, slot*slot/3%ports), pairs.Of(slot/2%ports, slot/7%ports)}
		if slot%3000 < 170 {
			cells = append(cells, pairs.Of(1, 2), pairs.Of(1, 2), pairs.Of(1, 2))
		}
		q.Arrive(int64(slot), cells, nil)
		match := schedule(q)
		if q.Forget(); slot%3000 == 169 && q.Len(1, 2) < 256 {
			t.Fatalf("the queue holds only %d cells", q.Len(1, 2))
		}
		q.Depart(match, nil)
	}
}
