package scheduler

import (
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/offer"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/sample"
)

func init() {
	Register(Registration{
		Name:     "pim",
		Summary:  "parallel iterative matching: request, grant and accept, at random",
		Citation: "Anderson, Owicki, Saxe and Thacker, ACM Trans. Computer Systems, 1993",
		style:    10,
		Options:  []Option{logIterations("rounds of request, grant and accept")},
		New: func(s Setup) Scheduler {
			return &pim{iterations: s.Int("iterations"), random: s.stream(), free: pairs.NewFreePorts(s.Ports), grants: offer.NewInbox(s.Ports)}
		},
	})
}

// pim repeats three steps. Each free input requests every output that it has a
// cell for; each free output grants one request, and each input accepts one
// grant, both uniformly at random.
type pim struct {
	iterations int
	random     rng.Stream
	free       pairs.FreePorts
	grants     offer.Inbox
	told       *toldGrants // nil unless it is watched
}

func (p *pim) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	p.free.Reset(q)
	for range p.iterations {
		before := len(match)
		for j := range p.free.Outputs.All() {
			if i := sample.InBoth(q.Column(j), p.free.Inputs, &p.random); i >= 0 {
				p.grants.Add(i, offer.New(j, 1, &p.random))
				p.told.grant(i, j)
			} else {
				p.free.Outputs.Remove(j) // no request can come later
			}
		}
		for i, j := range p.grants.Take() {
			match = p.free.Join(match, i, j)
		}
		p.told.round(q, match, before)
		if len(match) == before {
			break
		}
	}
	return match
}

// LastExchanges counts every iteration, since no port can know that the rest would match nothing.
func (p *pim) LastExchanges() (exchanges, bits int) { return 2 * p.iterations, 1 }
