package scheduler

import (
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

func build[T Scheduler](t *testing.T, text string, ports int) T {
	t.Helper()
	s, err := New(text, ports, 1)
	if err != nil {
		t.Fatal(err)
	}
	return s.(T)
}

// drive takes a switch twice from nearly empty to overloaded and back. Each
// arrival is a clump of up to that many cells. It moves the matchings that
// schedule returns, once it has checked that they are matchings.
func drive(t *testing.T, ports, slots, clump int, schedule func(*queues.Queues) []queues.Pair) {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(ports), uint64(clump)))
	q := queues.New(ports, queues.Limits{})
	for slot := range slots {
		var cells []queues.Pair
		for range []int{1, ports, 2 * ports, ports / 4, 0, 0}[12*slot/slots%6] {
			i := random.IntN(ports)
			p := pairs.Of(i, (i+random.IntN(1+random.IntN(ports)))%ports)
			for range 1 + random.IntN(1+random.IntN(clump)) {
				cells = append(cells, p)
			}
		}
		q.Arrive(int64(slot), cells, nil)
		if q.Total() == 0 {
			continue
		}
		match := schedule(q)
		inputs, outputs := map[int32]bool{}, map[int32]bool{}
		for _, p := range match {
			inputs[p.Input], outputs[p.Output] = true, true
		}
		if len(inputs) != len(match) || len(outputs) != len(match) {
			t.Fatalf("slot %d: %v is no matching", slot, match)
		}
		q.Forget()
		for range 1 + clump/2 {
			q.Depart(match, nil)
		}
	}
}

func total(match []queues.Pair, weight func(i, j int) int) (sum int) {
	for _, p := range match {
		sum += weight(int(p.Input), int(p.Output))
	}
	return sum
}

// bruteForce returns the greatest weight of a matching, trying them all.
func bruteForce(ports int, weight func(i, j int) int) int {
	var from func(i int, taken uint) int
	from = func(i int, taken uint) (best int) {
		for j := 0; j < ports && i < ports; j++ {
			if taken>>j&1 == 0 {
				best = max(best, weight(i, j)+from(i+1, taken|1<<j))
			}
		}
		return best
	}
	return from(0, 0)
}
