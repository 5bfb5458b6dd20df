package kernel

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/queues"
)

// This file is the sparse pass in plain Go, with four 16-bit lanes in a word.
// A lane holds a message plus wordWeights, which leaves its top bit free.

const (
	wordLanes   = 4
	wordWeights = 1 << 14 // bounds the weights
	// wordEntries bounds the entries, so that their places fit 15 bits, with the zeros between them.
	wordEntries = math.MaxInt16 - wordLanes*queues.MaxPorts
	nowhere     = math.MaxUint16

	eachLane = 0x0001_0001_0001_0001
	topBits  = 0x8000 * eachLane
)

// wordSteps are the steps of a sliced, as an array for each field. Most of its memory is never touched.
type wordSteps struct {
	sender, weight byPlace
	// raised is weight, plus Best less Second on each sender's edge to its From. Every edge can then take off Best.
	raised byPlace
	twin   byPlace // the place of the same edge on the other side
	places int

	offset [nowhere + 1]uint64 // by sender: what turns a weight into a message with its top bit set
	// The tops, in the order of the receivers, and padded likewise. From is a place, or nowhere.
	best, second, from [queues.MaxPorts + 160]uint16
	hasFrom            bool
	disputed           int // the last receiver whose choice was not returned
}

// A byPlace takes any 16 bits as its index, which saves a bounds check. The rest keeps
// a place's fields out of one another's cache sets.
type byPlace [nowhere + 1 + 416]uint16

// wordAt reads four entries of an array, the first into the lowest lane.
func wordAt(first *uint16) uint64 {
	q := (*[wordLanes]uint16)(unsafe.Pointer(first))
	return uint64(q[0]) | uint64(q[1])<<16 | uint64(q[2])<<32 | uint64(q[3])<<48
}

func putWord(first *uint16, word uint64) {
	q := (*[wordLanes]uint16)(unsafe.Pointer(first))
	q[0], q[1], q[2], q[3] = uint16(word), uint16(word>>16), uint16(word>>32), uint16(word>>48)
}

// excess returns how far each lane of a lies above that of b, and the low 15 bits of the lanes in
// which it is not below. The top bits must be set in a and clear in b, so that no lane borrows.
func excess(a, b, topBits uint64) (by, mask uint64) {
	difference := a - b
	mask = difference & topBits
	mask -= mask >> 15
	return difference & mask, mask
}

func (m *Sparse) fillWords() {
	for _, s := range []*sliced{&m.toOutputs, &m.toInputs} {
		if s.words == nil {
			s.words = new(wordSteps)
			s.words.sender[nowhere], s.words.twin[nowhere] = nowhere, nowhere
		}
		w := s.words
		w.places, w.hasFrom, w.disputed = s.cut(wordLanes, wordLanes), false, 0
		clear(w.sender[:w.places])
		clear(w.weight[:w.places])
		w.offset[0] = 0x8000 // for the lanes with no edge, if port 0 has none either
	}
	m.findPlaces()
	fillPlaces(m.edges(), m.places[1:], m.toOutputs.words, m.toInputs.words)
}

// findPlaces gives each entry its two places.
//
//go:noinline
func (m *Sparse) findPlaces() {
	m.places = append(slices.Grow(m.places[:0], len(m.entries)), [2]uint32{nowhere, nowhere})[:len(m.entries)]
	edges := m.edges()
	places := m.places[1:][:len(edges)]
	for k, e := range edges {
		forward, back := m.toOutputs.next[e.receiver()], m.toInputs.next[e.sender()]
		m.toOutputs.next[e.receiver()], m.toInputs.next[e.sender()] = forward+wordLanes, back+wordLanes
		places[k] = [2]uint32{forward, back}
	}
}

//go:noinline
func fillPlaces(entries []entry, places [][2]uint32, forward, back *wordSteps) {
	_, _, places = forward.places, back.places, places[:len(entries)]
	for k, e := range entries {
		f, b, weight := uint16(places[k][0]), uint16(places[k][1]), uint16(e.weight())
		forward.sender[f], forward.weight[f], forward.twin[f] = uint16(e), weight, b
		back.sender[b], back.weight[b], back.twin[b] = uint16(e>>16), weight, f
	}
}

func (m *Sparse) passWords(senders, s *sliced, sent *topsStore) {
	w, order := s.words, senders.order[:len(senders.ports)]
	if !senders.words.hasFrom {
		m.findFrom(senders, sent)
	}
	if !senders.hasTops {
		senders.words.read(order, sent)
	}
	copy(w.raised[:], w.weight[:w.places])
	w.send(order, senders.words)
	w.topTwo(s.depth)
	w.hasFrom = true
}

// disputedInWords reports whether the sender of some receiver's From has another From.
func (s *sliced) disputedInWords(other *sliced) bool {
	w, theirs, k := s.words, other.words, s.words.disputed // most disputes last several rounds
	for range s.ports {
		from := w.from[k&portMask]
		if itsFrom := theirs.from[other.rank[w.sender[from]&portMask]&portMask]; (itsFrom^w.twin[from])&^-(from>>15) != 0 {
			w.disputed = k
			return true
		}
		k = around(k+1, len(s.ports))
	}
	return false
}

// findFrom finds the places of the edges that a side's From names.
func (m *Sparse) findFrom(s *sliced, tops *topsStore) {
	w, side, byPort, byFrom := s.words, 1, int32(m.ports), int32(1)
	if s == &m.toOutputs {
		side, byPort, byFrom = 0, byFrom, byPort
	}
	for k, r := range s.order[:len(s.ports)] {
		from := tops.from[r&portMask]
		none := from >> 31
		w.from[k&portMask] = uint16(m.places[m.index[int32(r)*byPort+from&^none*byFrom]&^none][side])
	}
	w.hasFrom = true
}

// read caps each value at the greatest weight, which changes no message above the floor.
//
//go:noinline
func (w *wordSteps) read(ports []uint16, tops *topsStore) {
	_, _ = w.places, tops.best[0]
	for k, r := range ports[:min(len(ports), queues.MaxPorts)] {
		w.best[k], w.second[k] = uint16(min(tops.best[r&portMask], wordWeights-1)), uint16(min(tops.second[r&portMask], wordWeights-1))
	}
}

//go:noinline
func (w *wordSteps) write(ports []uint16, tops *topsStore) {
	_, _ = w.places, tops.best[0]
	for k, r := range ports[:min(len(ports), queues.MaxPorts)] {
		r := uint(r) % queues.MaxPorts
		tops.best[r], tops.second[r], tops.from[r] = int32(w.best[k]), int32(w.second[k]), int32(int16(w.sender[w.from[k]]))
	}
}

// send sets the offsets, and raises the weights.
//
//go:noinline
func (w *wordSteps) send(senders []uint16, theirs *wordSteps) {
	_, _ = w.places, theirs.places
	for k, s := range senders[:min(len(senders), queues.MaxPorts)] {
		best, from := theirs.best[k], theirs.from[k]
		w.offset[s] = 0x8000 + wordWeights - uint64(best)
		w.raised[theirs.twin[from]] = theirs.weight[from] + best - theirs.second[k]
	}
}

// sendPrices is read and send for senders with no second best.
//
//go:noinline
func (w *wordSteps) sendPrices(senders []int32, tops *topsStore) {
	copy(w.raised[:], w.weight[:w.places])
	_ = tops.best[0]
	for _, s := range senders {
		w.offset[s&portMask] = 0x8000 + wordWeights - uint64(min(tops.best[s&portMask], wordWeights-1))
	}
}

// topTwo takes each block through its steps.
//
//go:noinline
func (w *wordSteps) topTwo(depths []int32) {
	const floor = wordWeights * eachLane
	end := 0
	for block, depth := range depths {
		places := uint64(end)*eachLane + 0x0003_0002_0001_0000
		end += wordLanes * int(depth)
		best, second, from := w.steps(places, uint16(end), floor, floor, topBits, wordLanes*eachLane)
		best, second = best-floor, second-floor
		k, silent := block*wordLanes&portMask, (topBits-best)&topBits
		putWord(&w.best[k], best)
		putWord(&w.second[k], second)
		putWord(&w.from[k], from|silent|(silent-silent>>15))
		for tied := (second+topBits-best)&topBits ^ silent; tied != 0; tied &= tied - 1 {
			w.breakTie(k+bits.TrailingZeros64(tied)/16, uint16(end), int(depth))
		}
	}
}

// steps takes a block from the places of its first step to its end. Of equal messages
// the last wins. The constants come as arguments, and so stay in registers.
//
//go:noinline
func (w *wordSteps) steps(places uint64, end uint16, best, second, topBits, stride uint64) (_, _, from uint64) {
	for _ = w.places; ; {
		at := int(uint16(places))
		message := w.offset[w.sender[at+3]]<<16 + w.offset[w.sender[at+2]]
		message = message<<16 + w.offset[w.sender[at+1]]
		message = message<<16 + w.offset[w.sender[at]] + wordAt(&w.raised[at])
		gain, wins := excess(message, best, topBits)
		best += gain
		from ^= (from ^ places) & wins
		gain, _ = excess(message-gain, second, topBits)
		second += gain
		if places += stride; uint16(places) == end {
			return best, second, from
		}
	}
}

// breakTie finds the first sender of receiver k's best message, where steps took the last.
// Its steps end before a place.
func (w *wordSteps) breakTie(k int, end uint16, steps int) {
	best, first := 0x8000+wordWeights+w.best[k], uint32(math.MaxUint32)
	for at := end + uint16(k%wordLanes); steps > 0; steps-- {
		at -= wordLanes
		sender := w.sender[at]
		first = min(first, branchless.If(w.raised[at]+uint16(w.offset[sender]) == best, uint32(sender)<<16|uint32(at), first))
	}
	w.from[k] = uint16(first)
}
