package queues

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/simd"
)

func TestTheAssemblyMovesCellsAsItsTwinDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int32{1, 7, 64, 65, 200, MaxPorts} {
		for _, limits := range []Limits{{}, {PerQueue: 2}, {PerInput: 3}} {
			q, twin := New(int(n), limits), New(int(n), limits)
			var waiting []Pair
			for slot := range int64(40) {
				cells := make([]Pair, random.Int32N(2*n)*int32(1-slot/30))
				for k := range cells {
					i := random.Int32N(n)
					cells[k] = Pair{i, (i + random.Int32N(1+random.Int32N(n))) % n}
				}
				waiting = append(waiting, cells...)
				random.Shuffle(len(waiting), reflect.Swapper(waiting))
				served := waiting[len(waiting)/2:] // some twice, and some dropped
				waiting = slices.Clip(waiting[:len(waiting)/2])

				q.Arrive(slot, cells, nil)
				left := q.Depart(served, nil)
				restore := simd.Off()
				twin.Arrive(slot, cells, nil)
				want := twin.Depart(served, nil)
				restore()
				if !slices.Equal(left, want) || !slices.Equal(q.rows, twin.rows) || !slices.Equal(q.columns, twin.columns) ||
					q.inputWords != twin.inputWords || q.outputWords != twin.outputWords || q.atInput != twin.atInput || q.forOutput != twin.forOutput {
					t.Fatalf("%d ports, %+v, slot %d: the two differ", n, limits, slot)
				}
			}
			if !slices.Equal(q.lists, twin.lists) {
				t.Errorf("%d ports, %+v: the lists differ", n, limits)
			}
		}
	}
}

func TestAPortOutOfRangeReachesNoOtherMemory(t *testing.T) {
	for _, bad := range []Pair{{70, 0}, {69, 70}, {-1, 0}, {0, -1}} {
		for name, move := range map[string]func(*Queues){
			"Arrive": func(q *Queues) { q.Arrive(0, []Pair{{1, 1}, bad}, nil) },
			"Depart": func(q *Queues) { q.Depart([]Pair{bad}, nil) },
		} {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s of %v did not panic", name, bad)
					}
				}()
				move(New(70, Limits{}))
			}()
		}
	}
}
