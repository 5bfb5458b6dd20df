package scheduler

import (
	"math/rand/v2"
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
		if got, want := effortOf(s), effortOf(plain); got != want {
			t.Fatalf("%s, %d ports, slot %d: the effort is %+v, want %+v", text, ports, q.Slot(), got, want)
		}
		return got
	}
}

type lastEffort struct {
	iterations, exchanges, bits int
	rawMatching                 bool
}

func effortOf(s Scheduler) (e lastEffort) {
	if s, ok := s.(Iterative); ok {
		e.iterations, e.rawMatching = s.LastEffort()
	}
	if s, ok := s.(Local); ok {
		e.exchanges, e.bits = s.LastExchanges()
	}
	return e
}

func TestLargeSwitchesMatchAsInPlainGo(t *testing.T) {
	for _, text := range []string{"islip", "islip:iterations=1", "qps-islip", "mwm", "maxsize", "minsum", "minsum:damping=0.5", "minsum-auction:memory=true"} {
		for _, ports := range []int{65, 192, 256, 257, 512, 600, 1024} {
			drive(t, ports, 12+3000/ports, 1+ports%2*5, twinned(t, text, ports))
		}
	}
}

// One queue grows past a byte and drains, so mwm leaves its bytes and later comes back to them,
// with cells in many queues. The second time that queue is still too long at the first try.
func TestMWMMatchesAlikeInAndOutOfBytes(t *testing.T) {
	const ports = 9
	random, schedule, q := rand.New(rand.NewPCG(1, 1)), twinned(t, "mwm", ports), queues.New(ports, queues.Limits{})
	for slot := range 5000 {
		var cells []queues.Pair
		for i := 1; i < ports && q.Total()-q.Len(0, 0) < 100; i++ {
			cells = append(cells, pairs.Of(i, random.IntN(ports)), pairs.Of(i, 1+random.IntN(ports-1)))
		}
		if long := map[int]int{10: 300, 2000: 1500}[slot]; long > 0 {
			cells = append(cells, slices.Repeat([]queues.Pair{{}}, long)...)
		}
		q.Arrive(int64(slot), cells, nil)
		match := schedule(q)
		q.Forget()
		q.Depart(match, nil)
	}
}

// The sizes lie on both sides of each width of row that package narrow has.
func TestSmallSwitchesMatchAsInPlainGo(t *testing.T) {
	for _, text := range []string{
		"qps", "qps:iterations=1", "qps:iterations=20", "qps-islip", "qps-serena", "sw-qps", "sw-qps:window=3,proposals=5",
		"auction", "auction:iterations=2", "auction:memory=false,delta=3",
		"auction:weight=remaining,iterations=50", "auction:weight=age,delta=1000", "auction:weight=power,alpha=4,iterations=50",
	} {
		for _, ports := range []int{1, 2, 8, 9, 16, 17, 32, 33, 64} {
			drive(t, ports, 36+600/ports, 1+ports%2*5, twinned(t, text, ports))
		}
	}
}
