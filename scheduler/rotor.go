package scheduler

import (
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

func init() {
	Register(Registration{
		Name:     "rotor",
		Summary:  "circuits: goes round the cyclic shifts, whatever the queues hold",
		Citation: "as in RotorNet (SIGCOMM 2017) and Sirius (SIGCOMM 2020), with direct hops only",
		style:    19,
		Options:  []Option{IntOption("slots", "how long each shift stays, after its dark slots", 1, 1, 1_000_000_000)},
		New:      func(s Setup) Scheduler { return rotor{s.Ports, int64(s.Int("slots"))} },
	})
}

// rotor joins input i to output (i+k) mod N in turn k.
type rotor struct {
	ports int
	slots int64
}

func (r rotor) Slots() int64 { return r.slots }

func (r rotor) Turn(turn int64, match []queues.Pair) []queues.Pair {
	j := int(turn % int64(r.ports))
	for i := range r.ports {
		match = append(match, pairs.Of(i, j))
		if j++; j == r.ports {
			j = 0
		}
	}
	return match
}

func (r rotor) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	return r.Turn(q.Slot()/r.slots, match)
}
