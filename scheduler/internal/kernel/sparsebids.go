package kernel

import (
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
)

// A SparseBids is a [Sparse] for the rounds of minsum-local. They differ in three ways: a bid
// has no floor, the input that wins ties turns, and weights change between the passes.
//
// On the way to the outputs it lifts every weight above any gain, and numbers the inputs from the first.
type SparseBids struct{ matrix *Sparse }

// NewSparseBids returns a matrix of zeros, for weights up to the heaviest.
func NewSparseBids(ports int, heaviest int32) SparseBids {
	m := NewSparse(ports)
	m.lift = heaviest + 1
	for port := range int32(ports) {
		m.toOutputs.tag[port] = port
	}
	return SparseBids{m}
}

// Set changes the weights of some edges.
func (b SparseBids) Set(changed []queues.Pair, weights []int32) { b.matrix.Set(changed, weights) }

// Clear takes out every edge.
func (b SparseBids) Clear() {
	for m := b.matrix; m.Len() > 0; {
		last := m.entries[m.Len()]
		m.Set([]queues.Pair{{Input: int32(last.sender()), Output: int32(last.receiver())}}, []int32{0})
	}
}

// Arrange is [Sparse.Arrange], with the input that wins ties.
func (b SparseBids) Arrange(inputs, outputs []int32, first int) {
	m, form := b.matrix, byEntry
	if simd.AVX2 && m.lift <= vectorWeights/2 && m.fillsVectors() {
		form = inVectors
	}
	m.first = int32(first)
	for _, i := range inputs {
		m.toInputs.tag[i&portMask] = (i-m.first)&portMask - m.lift<<portBits
	}
	m.arrange(inputs, outputs, form)
}

// Reweigh gives an edge another weight above 0, and needs no Arrange.
func (b SparseBids) Reweigh(input, output, weight int32) {
	m := b.matrix
	at := m.index[int(input)*m.ports+int(output)]
	change := (m.entries[at].weight() - weight) << portBits
	m.entries[at] = newEntry(queues.Pair{Input: input, Output: output}, weight)
	if m.form == inVectors {
		*m.toOutputs.keyAt(m.places[at][0]) += change
		*m.toInputs.keyAt(m.places[at][1]) += change
	}
}

// Round passes the prices to the inputs, and their bids back. A Second with no bid behind it is below any bid.
func (b SparseBids) Round(prices, gains, bids *Tops) {
	m, got := b.matrix, bids.store
	m.Changed()
	m.Pass(true, prices, gains)
	m.Pass(false, gains, bids)
	m.Flush(true, gains)
	m.Flush(false, bids)
	for _, j := range m.toOutputs.ports {
		j &= portMask
		got.best[j], got.second[j], got.from[j] = got.best[j]-m.lift, got.second[j]-m.lift, (got.from[j]+m.first)&portMask
	}
}
