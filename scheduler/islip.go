package scheduler

import (
	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

func init() {
	Register(Registration{
		Name:     "islip",
		Summary:  "request, grant and accept, with round-robin pointers",
		Citation: "McKeown, IEEE/ACM Trans. Networking, 1999",
		style:    4,
		Options:  []Option{logIterations("rounds of request, grant and accept")},
		New:      func(s Setup) Scheduler { return newISLIP(s.Ports, s.Int("iterations")) },
	})
}

// islip repeats three steps. Each free input requests every output that it has
// a cell for; each free output grants the first request at or after its
// pointer; each input accepts the first grant at or after its own. Pointers
// move to one past the partner, and only for a match of the first iteration.
type islip struct {
	iterations          int
	free                pairs.FreePorts
	grantFrom, acceptAt []int // the pointers, by output and by input

	granted bitset.Set       // inputs
	grants  []bitset.Set     // by input
	narrow  *kernel.SLIP     // takes over up to 64 ports
	wide    *kernel.WideSLIP // and above that, with AVX2
	told    *toldGrants      // nil unless it is watched
}

func newISLIP(ports, iterations int) *islip {
	s := &islip{iterations: iterations, free: pairs.NewFreePorts(ports)}
	switch {
	case ports <= 64:
		s.narrow = kernel.NewSLIP()
	case simd.AVX2:
		s.wide = kernel.NewWideSLIP()
	default:
		s.usePlainLoop(ports)
	}
	return s
}

func (s *islip) usePlainLoop(ports int) {
	s.narrow, s.wide = nil, nil
	s.grantFrom, s.acceptAt, s.granted = make([]int, ports), make([]int, ports), bitset.New(ports)
	for range ports {
		s.grants = append(s.grants, bitset.New(ports))
	}
}

func (s *islip) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	if s.narrow != nil {
		return s.narrow.Extend(q, match, q.BusyInputs()[0], q.BusyOutputs()[0], s.iterations)
	}
	s.free.Reset(q)
	return s.extend(q, match)
}

// extend runs the iterations on the ports in s.free.
func (s *islip) extend(q *queues.Queues, match []queues.Pair) []queues.Pair {
	if s.narrow != nil {
		return s.narrow.Extend(q, match, s.free.Inputs[0], s.free.Outputs[0], s.iterations)
	}
	if s.wide != nil {
		return s.wide.Extend(q, match, s.free.Inputs, s.free.Outputs, s.iterations)
	}
	for iteration := range s.iterations {
		before := len(match)
		for j := range s.free.Outputs.All() {
			if i := bitset.NextInBoth(q.Column(j), s.free.Inputs, s.grantFrom[j]); i >= 0 {
				s.grants[i].Add(j)
				s.granted.Add(i)
				s.told.grant(i, j)
			} else {
				s.free.Outputs.Remove(j) // no request can come later
			}
		}
		for i := range s.granted.All() {
			j := bitset.NextInBoth(s.grants[i], s.grants[i], s.acceptAt[i])
			clear(s.grants[i])
			match = s.free.Join(match, i, j)
			if iteration == 0 {
				s.grantFrom[j], s.acceptAt[i] = (i+1)%q.Ports(), (j+1)%q.Ports()
			}
		}
		clear(s.granted)
		s.told.round(q, match, before)
		if len(match) == before {
			break
		}
	}
	return match
}

// LastExchanges counts every iteration, since no port can know that the rest would match nothing.
func (s *islip) LastExchanges() (exchanges, bits int) { return 2 * s.iterations, 1 }
