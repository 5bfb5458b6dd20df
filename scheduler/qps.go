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
		Name:     "qps",
		Summary:  "QPS-r: inputs propose in proportion to queue length, outputs accept the longest",
		Citation: "Gong, Xu, Liu and Maguluri, VALUETOOLS 2020",
		style:    9,
		Options:  withWeights(IntOption("iterations", "r, the rounds of propose and accept", 3, 1, queues.MaxPorts)),
		New:      func(s Setup) Scheduler { return newQPS(s, s.Int("iterations")) },
	})
}

// qps repeats two steps. Each free input samples one of its queues and proposes
// to that output, not knowing if it is free; each free output accepts its
// heaviest proposal.
type qps struct {
	iterations int
	sampler    *sample.Proportional
	random     rng.Stream
	free       pairs.FreePorts
	proposals  offer.Inbox
	heaviest   int32    // proposal that an output weighed in the last matching
	told       *toldQPS // nil unless it is watched
}

func newQPS(s Setup, iterations int) *qps {
	return &qps{iterations: iterations, sampler: sample.NewProportional(s.Ports, s.weights()), random: s.stream(), free: pairs.NewFreePorts(s.Ports), proposals: offer.NewInbox(s.Ports)}
}

func (p *qps) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	p.sampler.Update(q)
	p.free.Reset(q)
	if rows := p.sampler.Narrow; rows != nil && p.told == nil { // the same, up to 64 ports
		match, p.heaviest = rows.QPS(match, &p.free, p.iterations, &p.random)
		return match
	}
	p.heaviest = 0
	for range p.iterations {
		for i := range p.free.Inputs.All() {
			j := p.sampler.Draw(i, &p.random)
			if p.told.propose(i, j); p.free.Outputs.Has(j) {
				weight := p.sampler.Weights.At(i, j)
				p.heaviest = max(p.heaviest, weight)
				p.proposals.Add(j, offer.New(i, weight, &p.random))
			}
		}
		for j, i := range p.proposals.Take() {
			match = p.free.Join(match, i, j)
		}
		p.told.round(match)
	}
	return match
}

func (p *qps) LastExchanges() (exchanges, bits int) {
	return weightedExchanges(p.sampler.Weights, 2*p.iterations, p.heaviest, 0)
}
