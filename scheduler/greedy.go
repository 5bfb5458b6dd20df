package scheduler

import (
	"math/bits"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

func init() {
	Register(Registration{
		Name:     "greedy",
		Summary:  "longest queue first: takes the heaviest queue whose ports are free, until none is left",
		Citation: "Avis, Networks, 1983; Dimakis and Walrand, Advances in Applied Probability, 2006",
		style:    16,
		Options:  withWeights(),
		New: func(s Setup) Scheduler {
			return &greedy{weights: s.weights(), random: s.stream(), rank: make([]uint64, s.Ports), suitor: make([]int, s.Ports)}
		},
	})
}

// greedy goes through the queues from the heaviest down, ties in random order,
// and takes each whose ports are both free.
//
// It finds that matching without sorting, by the suitor method (Manne and
// Halappanavar, IPDPS 2014): an input goes to the best output at which it
// outranks the present suitor, who then has to look again.
type greedy struct {
	weights *weight.Matrix
	random  rng.Stream
	rank    []uint64 // by output: that of its suitor's queue, or 0
	suitor  []int    // by output
}

func (g *greedy) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	g.weights.Update(q)
	salt := uint32(g.random.Uint64())
	for i := range bitset.Set(q.BusyInputs()).All() {
		for i >= 0 {
			i = g.court(q, i, salt)
		}
	}
	for j := range bitset.Set(q.BusyOutputs()).All() {
		if g.rank[j] != 0 {
			match = append(match, pairs.Of(g.suitor[j], j))
			g.rank[j] = 0
		}
	}
	return match
}

// court finds an input its output, and returns the input that it displaces, or -1.
func (g *greedy) court(q *queues.Queues, input int, salt uint32) (displaced int) {
	best, output := g.bestOpen(q.Row(input), input, salt)
	displaced = -1
	if best != 0 {
		if g.rank[output] != 0 {
			displaced = g.suitor[output]
		}
		g.rank[output], g.suitor[output] = best, input
	}
	return displaced
}

// bestOpen returns the highest of an input's queues that outrank their output's suitor, or rank 0.
func (g *greedy) bestOpen(row []uint64, input int, salt uint32) (best uint64, output int) {
	weights, toBeat := g.weights.Values[input*g.weights.Stride:][:len(g.rank)], g.rank
	for w, word := range row {
		for ; word != 0; word &= word - 1 {
			j := w<<6 + bits.TrailingZeros64(word)
			rank := uint64(weights[j])<<32 | uint64(queueLot(input, j, salt))
			if rank <= toBeat[j] {
				rank = 0
			}
			if rank > best {
				best, output = rank, j
			}
		}
	}
	return best, output
}

// queueLot puts the queues in a random order that the salt picks. Every step
// can be undone, so no two queues draw the same lot.
func queueLot(input, output int, salt uint32) uint32 {
	const odd = 0x9e3779b1
	x := (uint32(input*queues.MaxPorts+output) + salt) * odd
	x = (x ^ x>>15) * odd
	return (x ^ x>>15) * odd
}
