package scheduler

import (
	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/augment"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/sample"
)

func init() {
	Register(Registration{
		Name:     "maxsize",
		Summary:  "a matching with as many pairs as possible, whatever the queue lengths",
		Citation: "McKeown, Mekkittikul, Anantharam and Walrand, IEEE Trans. Communications, 1999",
		style:    14,
		New: func(s Setup) Scheduler {
			n := s.Ports
			return &maxSize{
				random: s.stream(), graph: augment.New(n), rows: bitset.New(n), columns: bitset.New(n),
				inputs: make([]int, 0, n), outputs: make([]int, 0, n), columnOf: make([]int, n),
			}
		},
	})
}

// maxSize finds a maximum matching by augmenting paths, from nothing each
// time. The search favours low numbers, so it is given the busy ports in a
// random order.
type maxSize struct {
	random          rng.Stream
	graph           *augment.Graph
	rows, columns   bitset.Set // those of the graph that are in use
	inputs, outputs []int      // by row and by column
	columnOf        []int      // by output
	square          [64]uint64 // scratch
}

func (m *maxSize) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	m.inputs, m.outputs = sample.Shuffled(m.inputs, q.BusyInputs(), &m.random), sample.Shuffled(m.outputs, q.BusyOutputs(), &m.random)
	m.rows.Fill(len(m.inputs))
	m.columns.Fill(len(m.outputs))
	if size := 1 << log2(q.Ports()); size <= 64 && 3*len(m.inputs) > size {
		m.transposeEdges(q, size)
	} else {
		m.copyEdges(q)
	}
	m.graph.Start(m.rows, m.columns, 0, 0)
	m.graph.Grow()
	for row, i := range m.inputs {
		if column := m.graph.OutputOf[row]; column >= 0 {
			match = append(match, pairs.Of(i, m.outputs[column]))
		}
	}
	return match
}

// copyEdges gives the graph an edge for each busy queue.
func (m *maxSize) copyEdges(q *queues.Queues) {
	for column, j := range m.outputs {
		m.columnOf[j] = column
	}
	words := len(m.columns)
	for row, i := range m.inputs {
		edges := bitset.Set(m.graph.Edges[row*words : (row+1)*words])
		clear(edges)
		for j := range bitset.Set(q.Row(i)).All() {
			edges.Add(m.columnOf[j])
		}
	}
}

// transposeEdges is copyEdges for a square of up to 64 ports, at a cost that
// does not follow the traffic. It reorders whole columns, and then whole rows.
func (m *maxSize) transposeEdges(q *queues.Queues, size int) {
	square := m.square[:size]
	for column, j := range m.outputs {
		square[column] = q.Column(j)[0]
	}
	clear(square[len(m.outputs):])
	bitset.Transpose(square)
	for row, i := range m.inputs {
		m.graph.Edges[row] = square[i]
	}
}
