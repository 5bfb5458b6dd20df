// Package offer lets ports make offers to one another, and each take the best.
package offer

import (
	"iter"
	"math/bits"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/rng"
)

// An Offer is a weight, then a random lot, then the port that makes it, packed
// so that the greatest offer is the heaviest and a tie falls at random. 0 is
// no offer, so the weight must be positive.
type Offer uint64

const (
	portBits = 10
	lotBits  = 22
)

// New draws the lot of an offer.
func New(from int, weight int32, random *rng.Stream) Offer {
	return pack(from, weight, random.Uint64())
}

func pack(from int, weight int32, draw uint64) Offer {
	return Offer((uint64(weight)<<lotBits|draw>>(64-lotBits))<<portBits | uint64(from))
}

// Best lets each port that is in both sets make a New offer of
// weights[port*stride], in rising order, and returns the greatest.
func Best(a, b bitset.Set, weights []int32, stride int, random *rng.Stream) (best Offer) {
	stream := *random // a copy is quicker to step
	for w, word := range a {
		for word &= b[w]; word != 0; word &= word - 1 {
			from := w<<6 + bits.TrailingZeros64(word)
			stream += rng.Step
			best = max(best, pack(from, weights[from*stride], stream.Last()))
		}
	}
	*random = stream
	return best
}

// From returns the port that made the offer.
func (o Offer) From() int { return int(o & (1<<portBits - 1)) }

// Weight returns what was offered.
func (o Offer) Weight() int32 { return int32(o >> (lotBits + portBits)) }

// An Inbox keeps the best offer made to each port of one side.
type Inbox struct {
	offered bitset.Set
	best    []Offer
}

// NewInbox returns an empty inbox.
func NewInbox(ports int) Inbox { return Inbox{bitset.New(ports), make([]Offer, ports)} }

// Add makes an offer to a port.
func (b *Inbox) Add(to int, o Offer) {
	b.offered.Add(to)
	b.best[to] = max(b.best[to], o)
}

// Take empties the inbox. It yields each port that had an offer, in rising
// order, and the port that made the best one.
func (b *Inbox) Take() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for to := range b.offered.All() {
			from := b.best[to].From()
			b.best[to] = 0
			if !yield(to, from) {
				return
			}
		}
		clear(b.offered)
	}
}
