package weight

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

func (m *Matrix) plainDropEmpty(list []queues.Pair) []queues.Pair {
	kept := list[:0]
	for _, p := range list {
		if m.At(int(p.Input), int(p.Output)) > 0 {
			kept = append(kept, p)
		}
	}
	return kept
}

// One queue in four is empty.
func BenchmarkDropEmpty(b *testing.B) {
	random, m, all := rand.New(rand.NewPCG(1, 1)), New(32, Rules[0], 1), make([]queues.Pair, 32<<12)
	for k := range m.Values {
		m.Values[k] = random.Int32N(4)
	}
	for k := range all {
		all[k] = pairs.Of(k%32, random.IntN(32))
	}
	run := func(form string, drop func([]queues.Pair) []queues.Pair) {
		b.Run("form="+form, func(b *testing.B) {
			match := make([]queues.Pair, 32)
			for k := 0; b.Loop(); k = (k + 32) % len(all) {
				copy(match, all[k:])
				drop(match)
			}
		})
	}
	run("tuned", m.DropEmpty)
	run("plain", m.plainDropEmpty)
}

// The cost should follow the 16 cells, and not the ports.
func BenchmarkCatchingUp(b *testing.B) {
	for _, ports := range []int{128, 1024} {
		b.Run(fmt.Sprint("ports=", ports), func(b *testing.B) {
			random, m, q := rand.New(rand.NewPCG(1, 1)), New(ports, Rules[0], 1), queues.New(ports, queues.Limits{})
			cells, left := make([]queues.Pair, 16), make([]queues.Cell, 0, 16)
			for b.Loop() {
				q.Depart(cells, left)
				for k := range cells {
					cells[k] = pairs.Of(random.IntN(ports), random.IntN(ports))
				}
				q.Arrive(0, cells, nil)
				q.Forget()
				m.Update(q)
			}
		})
	}
}
