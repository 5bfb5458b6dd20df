// Package local is min-sum in which a port knows only its own queues, its own
// registers and the messages that it receives.
//
// Read nodes.go for the algorithm: it has an input and an output as a chip
// would, and wires.go joins 2N of them. A [Matcher] gives the same matchings
// much faster, by working on all ports at once.
package local

import (
	"math"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// A Rule is the constants that are built into every port.
type Rule struct {
	Rounds, Steps int
	Bits          int // the width of a message

	unit     int32 // the integer that stands for a weight of 1
	heaviest int32 // weights saturate here, bonuses included
	noise    int32 // noise is below this
	hold     int32 // the bonus of the grant that an input took in the last round
	stick    int64 // the bonus of the last matching's queue, in 256ths of its weight

	byAge bool
	curve func(level float64) float64

	// Under weight=remaining.
	power   *weight.InversePower
	backlog float64
}

// NewRule returns the rule for messages of 4 to 32 bits. There must be a step,
// and the weights must be local.
func NewRule(rounds, steps, bits int, stick float64, weights weight.Rule) Rule {
	r := Rule{Rounds: rounds, Steps: steps, Bits: bits, stick: int64(math.Round(stick * 256))}
	// A bid has a sign, and its highest value is kept to mean "accept".
	r.heaviest = int32(min(int64(1)<<(bits-1)-2, weight.Max))
	if weights.OfFlows { // the level is the weight, and the long flows need every low bit
		r.unit, r.noise, r.hold, r.curve = 1, 2, 1, func(level float64) float64 { return level }
		r.power, r.backlog = weight.NewInversePower(weights.Alpha), weights.Backlog
		return r
	}
	if r.unit = 1 << (bits/2 - 1); weights.Whole { // these grow faster, so they need the range
		r.unit = 1 << (bits / 4)
	}
	r.noise, r.hold = max(2, r.unit/4), (3*r.unit+4)/8
	r.curve = func(level float64) float64 { return weights.OfLength(level, weights.Alpha) }
	if r.byAge = weights.OfLength == nil; r.byAge {
		r.curve = func(level float64) float64 { return level }
	}
	return r
}

// level returns what a queue's weight is a function of: its length, 1 more than
// the age of its oldest cell, or for flows the weight itself, in which a flow of
// one cell has half the range. It is 0 for an empty queue.
func (r *Rule) level(q *queues.Queues, input, output int) int32 {
	length := q.Len(input, output)
	if r.power != nil && length > 0 {
		cells, half := int32(q.Remaining(input, output)), float64(r.heaviest/2)
		level := max(float64(float64(r.power.Of(cells))*half), float64(shortness(cells)*min(1, half/(1<<14))))
		return max(1, int32(min(level+float64(float64(r.backlog*float64(length))*half), 2*half)))
	}
	if !r.byAge || length == 0 {
		return int32(length)
	}
	return int32(min(q.Slot()-q.HeadArrival(input, output)+1, math.MaxInt32))
}

// shortness is 8·log₂(2³¹/cells), on straight lines between the powers of two. It
// keeps long flows in order where their power has run out of bits.
func shortness(cells int32) float64 {
	fraction, exponent := math.Frexp(float64(cells))
	return float64(8 * (float64(33-exponent) - 2*fraction))
}

// weigh is a chip's table from a level above 0 to a weight. It leaves room for
// the noise and for a bonus. Without those all saturated queues would tie, and
// the outputs would all grant the same input.
func (r *Rule) weigh(level int32) int32 {
	exact := float64(r.curve(float64(level)) * float64(r.unit))
	return max(1, int32(min(exact+0.5, float64(r.heaviest-r.hold-r.noise+1))))
}

// stuck returns a weight with the bonus for the last matching.
func (r *Rule) stuck(w int32) int32 {
	return int32(min(int64(w)+int64(w)*r.stick>>8, int64(r.heaviest)))
}

// held returns a weight with the bonus for the last round.
func (r *Rule) held(w int32) int32 { return min(w+r.hold, r.heaviest) }

// streams returns a generator for each input.
func streams(ports int, seeds rng.Stream) []rng.Stream {
	each := make([]rng.Stream, ports)
	for i := range each {
		each[i] = rng.Stream(seeds.Uint64())
	}
	return each
}
