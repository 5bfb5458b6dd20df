package merge

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

func TestMergeKeepsTheHeavierSideOfEachComponent(t *testing.T) {
	const ports = 6
	random := rand.New(rand.NewPCG(1, 1))
	m, w := NewPartial(ports), &weight.Matrix{Stride: ports, Values: make([]int32, ports*ports)}
	var last []queues.Pair
	for range 2000 {
		for k := range w.Values {
			w.Values[k] = random.Int32N(4)
		}
		var fresh []queues.Pair
		for i, j := range random.Perm(ports) {
			if random.IntN(4) > 0 {
				fresh = append(fresh, pairs.Of(i, j))
			}
		}
		weigh := func(i, j int) int { return int(w.At(i, j)) }
		last = slices.DeleteFunc(last, func(p queues.Pair) bool { return total([]queues.Pair{p}, weigh) == 0 })
		// Label each port with the lowest input that it is connected to.
		inputs, outputs := []int32{0, 1, 2, 3, 4, 5}, slices.Repeat([]int32{ports}, ports)
		for _, p := range slices.Repeat(slices.Concat(last, fresh), 2*ports) {
			label := min(inputs[p.Input], outputs[p.Output])
			inputs[p.Input], outputs[p.Output] = label, label
		}
		want := 0
		for label := range int32(ports) {
			within := func(i, j int) int { return weigh(i, j) * branchless.Bit(inputs[i] == label) }
			want += max(total(last, within), total(fresh, within))
		}
		if last = m.Merge(w, fresh); total(last, weigh) != want {
			t.Fatalf("got %v of weight %d, want %d", last, total(last, weigh), want)
		}
	}
}

func total(match []queues.Pair, weigh func(i, j int) int) (sum int) {
	for _, p := range match {
		sum += weigh(int(p.Input), int(p.Output))
	}
	return sum
}
