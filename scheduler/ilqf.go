package scheduler

import (
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/offer"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

func init() {
	Register(Registration{
		Name:     "ilqf",
		Summary:  "iterative longest queue first: request, grant and accept, by weight",
		Citation: "McKeown, PhD thesis, University of California at Berkeley, 1995",
		style:    11,
		Options:  withWeights(logIterations("rounds of request, grant and accept")),
		New: func(s Setup) Scheduler {
			return &ilqf{
				iterations: s.Int("iterations"), weights: s.weights(), random: s.stream(),
				free: pairs.NewFreePorts(s.Ports), grants: offer.NewInbox(s.Ports),
			}
		},
	})
}

// ilqf repeats three steps. Each free input requests every output that it has
// a cell for; each free output grants its heaviest request, and each input
// accepts its heaviest grant. Ties fall at random.
type ilqf struct {
	iterations int
	weights    *weight.Matrix
	random     rng.Stream
	free       pairs.FreePorts
	grants     offer.Inbox
	heaviest   int32       // request of the last matching
	told       *toldGrants // nil unless it is watched
}

func (l *ilqf) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	l.weights.Update(q)
	l.free.Reset(q)
	l.heaviest = 0
	for range l.iterations {
		before := len(match)
		for j := range l.free.Outputs.All() {
			best := offer.Best(q.Column(j), l.free.Inputs, l.weights.Values[j:], l.weights.Stride, &l.random)
			if i := best.From(); best != 0 {
				l.heaviest = max(l.heaviest, best.Weight())
				l.grants.Add(i, offer.New(j, best.Weight(), &l.random))
				l.told.grant(i, j)
			} else {
				l.free.Outputs.Remove(j) // no request can come later
			}
		}
		for i, j := range l.grants.Take() {
			match = l.free.Join(match, i, j)
		}
		l.told.round(q, match, before)
		if len(match) == before {
			break
		}
	}
	return match
}

func (l *ilqf) LastExchanges() (exchanges, bits int) {
	return weightedExchanges(l.weights, 2*l.iterations, l.heaviest, 0)
}
