package kernel

import (
	"math"
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
)

// An entry is an edge as one number: less its weight in the upper half, then its
// receiver and its sender. Adding to the upper half what the sender takes off
// gives less the message. So of a receiver's entries the least has the best
// message, and the first sender among equals, in whatever order they come.
type entry int64

const (
	portBits = 10
	portMask = 1<<portBits - 1
)

// newEntry returns the edge from a queue's input to its output.
func newEntry(p queues.Pair, weight int32) entry {
	return entry(-weight)<<32 | entry(uint32(p.Output<<16|p.Input))
}

func (e entry) sender() int { return int(e & portMask) }

func (e entry) receiver() int { return int(e >> 16 & portMask) }

func (e entry) weight() int32 { return -int32(e >> 32) }

func (e entry) reversed() entry { return e>>32<<32 | entry(bits.RotateLeft32(uint32(e), 16)) }

// A Sparse is a matrix of weights without its zeros, for passes both ways. A slot
// costs by the number of its entries, whatever the number of ports.
type Sparse struct {
	ports   int
	entries []entry // from the inputs, in no order, after one of weight 0
	index   []int32 // by input, then output: the index of its entry, or 0
	// heavy counts the entries that are too wide for a word's lanes, for 16 bits, and for a vector's.
	heavy   [3]int
	fetched int32

	lift, first int32 // 0, but in a SparseBids

	form                sparseForm
	toOutputs, toInputs sliced
	places              [][2]uint32            // by entry: its place in the steps of each of those
	best, second        [queues.MaxPorts]entry // scratch
}

// A sparseForm is a way to make a pass. All give the same messages.
type sparseForm int

const (
	byEntry sparseForm = iota // the plain twin
	inWords
	inVectors
)

// NewSparse returns a matrix of zeros.
func NewSparse(ports int) *Sparse {
	return &Sparse{ports: ports, entries: make([]entry, 1), index: make([]int32, ports*ports)}
}

// Len returns the number of weights that are not 0.
func (m *Sparse) Len() int { return len(m.entries) - 1 }

func (m *Sparse) edges() []entry { return m.entries[1:] }

// Weight returns that of an edge.
func (m *Sparse) Weight(input, output int) int32 {
	return m.entries[m.index[input*m.ports+output]].weight()
}

// Heavy returns the number of weights that do not fit an int16.
func (m *Sparse) Heavy() int { return m.heavy[1] }

// Set changes the weights of some edges.
func (m *Sparse) Set(changed []queues.Pair, weights []int32) {
	index, ports := m.index, uint32(m.ports)
	if ports > 128 { // the loads of so short a loop overlap
		sum := int32(0)
		for _, p := range changed {
			sum += index[uint32(p.Input)*ports+uint32(p.Output)]
		}
		m.fetched = sum
	}
	entries := slices.Grow(m.entries, len(changed))
	n := len(entries)
	entries = entries[:cap(entries)]
	for k, p := range changed[:len(weights)] {
		itsIndex, w := &index[uint32(p.Input)*ports+uint32(p.Output)], weights[k]
		at := *itsIndex
		if old := entries[at].weight(); old|w >= wordWeights {
			m.heavy[0] += branchless.Above(w, wordWeights-1) - branchless.Above(old, wordWeights-1)
			m.heavy[1] += branchless.Above(w, math.MaxInt16) - branchless.Above(old, math.MaxInt16)
			m.heavy[2] += branchless.Above(w, vectorWeights-1) - branchless.Above(old, vectorWeights-1)
		}
		switch {
		case w > 0 && at == 0:
			entries[n], *itsIndex = newEntry(p, w), int32(n)
			n++
			m.toInputs.degree[p.Input&portMask]++
			m.toOutputs.degree[p.Output&portMask]++
		case w > 0:
			entries[at] = newEntry(p, w)
		case at != 0:
			n--
			last := entries[n]
			entries[at], index[uint32(last.sender())*ports+uint32(last.receiver())] = last, at
			*itsIndex = 0
			m.toInputs.degree[p.Input&portMask]--
			m.toOutputs.degree[p.Output&portMask]--
		}
	}
	m.entries = entries[:n]
}

// Arrange readies the passes after a change. The inputs and outputs are those that have an
// edge, and must not change until the next call.
func (m *Sparse) Arrange(inputs, outputs []int32) {
	form := byEntry
	switch n := len(m.entries); {
	case simd.AVX2 && m.heavy[2] == 0 && m.fillsVectors():
		form = inVectors
	case m.heavy[0] == 0 && n > 16 && n < wordEntries:
		form = inWords
	}
	m.arrange(inputs, outputs, form)
}

// fillsVectors reports whether there are edges enough to pay for a step for every port, busy or not.
func (m *Sparse) fillsVectors() bool { return len(m.entries) > max(8, m.ports/8) }

func (m *Sparse) arrange(inputs, outputs []int32, form sparseForm) {
	m.toOutputs.ports, m.toInputs.ports = outputs, inputs
	m.toOutputs.hasTops, m.toInputs.hasTops = false, false
	m.toOutputs.owesTops, m.toInputs.owesTops = false, false
	switch m.form = form; form {
	case inVectors:
		m.fillVectors()
	case inWords:
		m.fillWords()
	}
}

// Pass is [Pass] with a floor of 0, from the inputs or back from the outputs. No
// Second may be negative or above its Best. A port with no edge must have the tops
// of [NewTops], and keeps them. From Arrange on only passes may change the tops, but for Changed.
//
// The next pass needs no Tops, so the receivers' are stale until Flush.
func (m *Sparse) Pass(back bool, from, to *Tops) {
	senders, receivers := m.side(!back), m.side(back)
	switch m.form {
	case inVectors:
		receivers.passVectors(senders, from)
	case inWords:
		m.passWords(senders, receivers, from.store)
	default:
		m.passEntries(back, receivers.ports, from.store, to.store)
	}
	senders.hasTops, receivers.hasTops, receivers.owesTops = true, true, m.form != byEntry
}

// PassPrices is Pass from outputs that send their Best on every edge. It reports false,
// and does nothing, in the forms that have no quicker way.
func (m *Sparse) PassPrices(outputs *Tops) bool {
	if m.form != inWords {
		return false
	}
	s := &m.toInputs
	s.words.sendPrices(m.toOutputs.ports, outputs.store)
	s.words.topTwo(s.depth)
	s.hasTops, s.owesTops, s.words.hasFrom = true, true, true
	return true
}

func (m *Sparse) side(inputs bool) *sliced {
	if inputs {
		return &m.toInputs
	}
	return &m.toOutputs
}

// Flush brings the tops of the inputs or of the outputs up to date.
func (m *Sparse) Flush(inputs bool, tops *Tops) {
	s := m.side(inputs)
	switch {
	case !s.owesTops:
	case m.form == inVectors:
		checkPass(len(tops.Best), 1, tops, tops)
		unpackTopsAVX2(s.address(), &tops.Best)
	default:
		s.words.write(s.order[:len(s.ports)], tops.store)
	}
	s.owesTops = false
}

// Changed tells the matrix that the outputs' Best or Second may have been changed, after a Flush.
func (m *Sparse) Changed() { m.toOutputs.hasTops = false }

// SurelyDisputed reports true only if, after a pass each way, some port's From has another
// From. It needs no Flush.
func (m *Sparse) SurelyDisputed() bool {
	if m.form == inWords {
		return m.toInputs.disputedInWords(&m.toOutputs)
	}
	return m.form == inVectors && m.toInputs.checksum != m.toOutputs.checksum
}

func (m *Sparse) passEntries(back bool, receivers []int32, sent, got *topsStore) {
	best, second, lift, first := &m.best, &m.second, m.lift, int(m.first)
	if back {
		lift, first = 0, 0
	}
	for _, r := range receivers {
		best[r&portMask], second[r&portMask] = 0, 0
	}
	for _, e := range m.edges() {
		if back {
			e = e.reversed()
		}
		sender, r := e.sender(), e.receiver()
		others, itsSecond := sent.best[sender], sent.second[sender]
		if sent.from[sender] == int32(r) {
			others = itsSecond
		}
		e += entry(others-lift)<<32 + entry((sender-first)&portMask-sender)
		best[r], second[r] = min(best[r], e), min(second[r], max(best[r], e))
	}
	for _, r := range receivers {
		r &= portMask
		got.best[r], got.second[r], got.from[r] = best[r].weight(), second[r].weight(), branchless.If(best[r] < 0, int32(best[r].sender()), -1)
	}
}
