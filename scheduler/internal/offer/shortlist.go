package offer

import (
	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/queues"
)

// Shortlists keep the first few offers that inputs make to each output. They
// sort by minima and maxima, since a comparison would be mispredicted.
type Shortlists struct {
	keep, stride int
	offered      bitset.Set
	counts       []int
	// By output: stride offers, the greatest first, and then zeros. An earlier one has a greater lot.
	offers []Offer
	taken  []queues.Pair
}

// usualPlaces is how many places of a list are visited even if they are empty,
// so that the length of a loop seldom follows the traffic.
const usualPlaces = 3

// NewShortlists returns empty lists that keep so many offers each.
func NewShortlists(ports, keep int) Shortlists {
	stride := max(keep, usualPlaces)
	return Shortlists{
		keep: keep, stride: stride, offered: bitset.New(ports), counts: make([]int, ports),
		offers: make([]Offer, ports*stride), taken: make([]queues.Pair, ports+usualPlaces),
	}
}

// Add lets each of some inputs in turn offer weights[input*stride+output] to the output in its place.
func (s *Shortlists) Add(inputs, outputs []int, weights []int32, stride int) {
	for k, i := range inputs {
		j := outputs[k]
		count := s.counts[j]
		if count == s.keep {
			continue
		}
		s.counts[j] = count + 1
		s.offered.Add(j)
		fresh := pack(i, weights[i*stride+j], ^uint64(count<<(64-lotBits)))
		list := s.offers[j*s.stride:][:max(usualPlaces, count+1)]
		for place, o := range list {
			list[place], fresh = max(o, fresh), min(o, fresh)
		}
	}
}

// Take empties the lists. It returns their offers by rising output, and then from the
// heaviest down, the earlier first in a tie. They are good until its next call.
func (s *Shortlists) Take() (offers []queues.Pair, heaviest int32) {
	n, greatest := 0, Offer(0)
	for j := range s.offered.All() {
		count := s.counts[j]
		list := s.offers[j*s.stride:][:max(usualPlaces, count)]
		greatest = max(greatest, list[0])
		for place, o := range list {
			s.taken[n+place], list[place] = queues.Pair{Input: int32(o.From()), Output: int32(j)}, 0
		}
		n, s.counts[j] = n+count, 0
	}
	clear(s.offered)
	return s.taken[:n], greatest.Weight()
}
