package scheduler

import (
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
)

func TestTransposingGivesTheEdgesThatCopyingDoes(t *testing.T) {
	for _, ports := range []int{1, 2, 5, 8, 33, 64} {
		m := build[*maxSize](t, "maxsize", ports)
		drive(t, ports, 120, 1, func(q *queues.Queues) []queues.Pair {
			match := m.Schedule(q, nil)
			m.copyEdges(q)
			edges := m.graph.Edges[:len(m.inputs)]
			want := slices.Clone(edges)
			clear(edges)
			if m.transposeEdges(q, 1<<log2(ports)); !slices.Equal(edges, want) {
				t.Fatalf("%d ports, slot %d: got %x, want %x", ports, q.Slot(), edges, want)
			}
			return match
		})
	}
}
