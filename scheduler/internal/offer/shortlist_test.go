package offer

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
)

func TestShortlistsMatchAStableSort(t *testing.T) {
	const ports = 70
	random, weights := rand.New(rand.NewPCG(1, 1)), make([]int32, ports*ports)
	for k := range weights {
		weights[k] = 1 + random.Int32N(4)
	}
	weightOf := func(p queues.Pair) int32 { return weights[p.Input*ports+p.Output] }
	for _, keep := range []int{1, 2, 3, 4, ports} {
		lists := NewShortlists(ports, keep)
		for range 200 {
			inputs, wanted := random.Perm(ports)[:random.IntN(ports+1)], 1+random.IntN(ports)
			outputs, counts := make([]int, len(inputs)), make([]int, ports)
			var want []queues.Pair
			var wantHeaviest int32
			for k, i := range inputs {
				j := random.IntN(wanted)
				if outputs[k], counts[j] = j, counts[j]+1; counts[j] <= keep {
					want = append(want, queues.Pair{Input: int32(i), Output: int32(j)})
					wantHeaviest = max(wantHeaviest, weights[i*ports+j])
				}
			}
			slices.SortStableFunc(want, func(a, b queues.Pair) int {
				return cmp.Or(cmp.Compare(a.Output, b.Output), cmp.Compare(weightOf(b), weightOf(a)))
			})
			lists.Add(inputs, outputs, weights, ports)
			if got, heaviest := lists.Take(); !slices.Equal(got, want) || heaviest != wantHeaviest {
				t.Fatalf("keeping %d: got %v and %d, want %v and %d", keep, got, heaviest, want, wantHeaviest)
			}
		}
	}
}
