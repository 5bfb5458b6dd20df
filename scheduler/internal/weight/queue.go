package weight

import "github.com/switchsim/switchsim/internal/bitset"

// A Queue is a queue as a rule sees it: without the cells that are booked.
// Package scheduler publishes the type.
type Queue struct {
	matrix        *Matrix
	input, output int
}

// Input returns the port at which the cells wait.
func (q Queue) Input() int { return q.input }

// Output returns the port that the cells wait for.
func (q Queue) Output() int { return q.output }

// Len returns the number of cells, which is at least 1.
func (q Queue) Len() int { return q.matrix.length(q.input, q.output) }

// Age returns the slots that the oldest cell has waited.
func (q Queue) Age() int64 {
	m := q.matrix
	if m.booked == nil {
		return m.queues.Slot() - m.queues.HeadArrival(q.input, q.output)
	}
	return m.queues.Slot() - m.queues.Arrival(q.input, q.output, int(m.booked[q.input*m.Stride+q.output]))
}

// InputLen returns the number of cells in all queues of the input.
func (q Queue) InputLen() int { return q.matrix.backlogs().atInput[q.input] }

// OutputLen returns the number of cells in all queues for the output.
func (q Queue) OutputLen() int { return q.matrix.backlogs().forOutput[q.output] }

// portBacklogs are added up once in an update, and only if the rule asks.
type portBacklogs struct {
	current            bool
	atInput, forOutput []int
}

func (m *Matrix) backlogs() *portBacklogs {
	if !m.ports.current {
		m.addUpBacklogs()
	}
	return &m.ports
}

func (m *Matrix) addUpBacklogs() {
	q, atInput, forOutput := m.queues, m.ports.atInput, m.ports.forOutput
	m.ports.current = true
	if m.booked != nil {
		clear(atInput)
		clear(forOutput)
		for _, p := range m.busy {
			n := m.length(int(p.Input), int(p.Output))
			atInput[p.Input] += n
			forOutput[p.Output] += n
		}
		return
	}
	for i := range bitset.Set(q.BusyInputs()).All() {
		atInput[i] = q.InputLen(i)
	}
	for j := range bitset.Set(q.BusyOutputs()).All() {
		forOutput[j] = q.OutputLen(j)
	}
}
