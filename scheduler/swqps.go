package scheduler

import (
	"math/bits"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
	"github.com/switchsim/switchsim/scheduler/internal/offer"
	"github.com/switchsim/switchsim/scheduler/internal/sample"
)

func init() {
	Register(Registration{
		Name:     "sw-qps",
		Summary:  "sliding-window QPS: each proposal books the earliest slot that both ports have free",
		Citation: "Meng, Gong and Xu, ACM SIGMETRICS Performance Evaluation Review, 2020",
		style:    6,
		Options: withWeights(
			IntOption("window", "how many matchings are booked at a time", 16, 1, 64),
			IntOption("proposals", "how many proposals an output keeps in a slot", 3, 1, queues.MaxPorts)),
		New: func(s Setup) Scheduler { return newSWQPS(s) },
	})
}

// swQPS works on the next few matchings at once. In each call every input
// proposes as in QPS. Each output keeps the first few proposals to reach it
// and, from the heaviest down, books each in the earliest matching in which
// both ports are free. Then the first matching leaves the window.
type swQPS struct {
	random rng.Stream
	// Inputs sample the cells that have no place in the window yet, so a cell
	// is booked once and every booking has its cell.
	sampler *sample.Proportional

	window [][]queues.Pair // a ring of matchings
	now    int             // the place of the earliest
	// By port: bit k is set if it is booked in window[k].
	inputBooked, outputBooked []uint64

	heaviest int32 // proposal that an output kept in the last call

	// Scratch.
	order, drawn []int
	proposing    bitset.Set
	proposals    offer.Shortlists
}

func newSWQPS(s Setup) *swQPS {
	n := s.Ports
	p := &swQPS{
		random: s.stream(), sampler: sample.NewProportional(s.Ports, s.weights()),
		inputBooked: make([]uint64, n), outputBooked: make([]uint64, n),
		order: make([]int, 0, n), drawn: make([]int, n), proposing: bitset.New(n), proposals: offer.NewShortlists(n, min(n, s.Int("proposals"))),
	}
	for range s.Int("window") {
		p.window = append(p.window, make([]queues.Pair, 0, n))
	}
	return p
}

func (p *swQPS) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	p.sampler.Update(q)
	p.propose(q)
	p.accept()
	return p.slide(match)
}

// LastExchanges counts a proposal and its answer. Beside its weight, a proposal
// says in which matchings of the window the input is free.
func (p *swQPS) LastExchanges() (exchanges, bits int) {
	return weightedExchanges(p.sampler.Weights, 2, p.heaviest, len(p.window))
}

// propose lets the proposals reach the outputs in random order.
func (p *swQPS) propose(q *queues.Queues) {
	p.sampler.CanDraw(p.proposing, q.BusyInputs())
	p.order = sample.Shuffled(p.order, p.proposing, &p.random)
	p.sampler.DrawEach(p.order, p.drawn, &p.random)
	p.proposals.Add(p.order, p.drawn, p.sampler.Weights.Values, p.sampler.Weights.Stride)
}

// accept is the paper's first fit accepting.
func (p *swQPS) accept() {
	whole := ^uint64(0) >> (64 - len(p.window))
	var kept []queues.Pair
	kept, p.heaviest = p.proposals.Take()
	for _, e := range kept {
		if free := whole &^ (p.inputBooked[e.Input] | p.outputBooked[e.Output]); free != 0 {
			place := kernel.RoundRobin(free, 1<<p.now)
			p.inputBooked[e.Input] |= place
			p.outputBooked[e.Output] |= place
			k := bits.TrailingZeros64(place)
			p.window[k] = append(p.window[k], e)
			p.sampler.Weights.Book(e)
		}
	}
}

// slide hands out the earliest matching, and makes its place the latest.
func (p *swQPS) slide(match []queues.Pair) []queues.Pair {
	match = append(match, p.window[p.now]...)
	p.sampler.Weights.Release(match)
	for _, e := range match {
		p.inputBooked[e.Input] &^= 1 << p.now
		p.outputBooked[e.Output] &^= 1 << p.now
	}
	p.window[p.now] = p.window[p.now][:0]
	p.now = wrap(p.now+1, len(p.window))
	return match
}
