// Package prices keeps a price on each output from slot to slot, and finds the
// outputs that are worth most to an input.
package prices

import (
	"math"
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// A Table has the weights and prices of a square assignment problem. The ports
// in play are the busy ones, and idle ones to even the numbers. Empty queues weigh 0.
type Table struct {
	Ports           int
	Weights         *weight.Matrix
	Inputs, Outputs bitset.Set // in play
	Price           []int32    // Barred for the outputs that are not

	// Scratch.
	fresh, cheapest, firstRow bitset.Set
	busyOutputs               []int
	noCells                   []int32
}

// Prices only rise, and are shifted back once the lowest passes maxLowest. The
// others start a slot within about weight.Max of it, and rise by at most twice
// that, so a price of Barred keeps an output out of any scan.
const (
	maxLowest = 1 << 8
	// Barred is the price of an output that no input may choose.
	Barred = 4 * weight.Max
)

// New returns a table with no port in play.
func New(ports int, w *weight.Matrix) Table {
	t := Table{
		Ports: ports, Weights: w, Price: slices.Repeat([]int32{Barred}, w.Stride),
		Inputs: bitset.New(ports), Outputs: bitset.New(ports),
		fresh: bitset.New(ports), cheapest: bitset.New(ports), firstRow: bitset.New(ports), noCells: make([]int32, w.Stride),
		busyOutputs: make([]int, ports),
	}
	t.firstRow.Add(0)
	return t
}

// Begin updates the weights and settles which ports are in play. An output
// that comes into play, or is idle, starts at the lowest price.
func (t *Table) Begin(q *queues.Queues) {
	t.Weights.Update(q)
	busy := q.BusyOutputs()
	for w := range busy {
		t.fresh[w] = t.Outputs[w] &^ busy[w]
		t.Outputs[w] &= busy[w]
	}
	t.SetPrices(t.fresh, Barred)
	lowest := t.findCheapest()
	if lowest > maxLowest {
		for j := range t.Outputs.All() {
			t.Price[j] -= lowest
		}
		lowest = 0
	}

	copy(t.fresh, t.Outputs)
	copy(t.Inputs, q.BusyInputs())
	copy(t.Outputs, busy)
	surplus := t.Inputs.Count() - t.Outputs.Count()
	pad(t.Outputs, surplus)
	pad(t.Inputs, -surplus)
	for w := range busy {
		t.fresh[w] ^= t.Outputs[w]
	}
	t.SetPrices(t.fresh, lowest)
}

// SetPrices gives some outputs one price.
func (t *Table) SetPrices(outputs bitset.Set, price int32) {
	for j := range outputs.All() {
		t.Price[j] = price
	}
}

// findCheapest returns the lowest price, and puts the outputs that have it in
// t.cheapest. They are the best of an input with no cells.
func (t *Table) findCheapest() int32 {
	if simd.Vector {
		var best [1]int32
		kernel.Scan(t.noCells, t.Price, t.firstRow, best[:], t.cheapest)
		return -best[0]
	}
	lowest := int32(Barred)
	for j := range t.Outputs.All() {
		lowest = min(lowest, t.Price[j])
	}
	clear(t.cheapest)
	for j := range t.Outputs.All() {
		t.cheapest.AddIf(j, t.Price[j] == lowest)
	}
	return lowest
}

// pad adds the n lowest ports that are missing from a set.
func pad(ports bitset.Set, n int) {
	for w := 0; n > 0; w++ {
		for ; n > 0 && ports[w] != math.MaxUint64; n-- {
			ports[w] |= 1 << bits.TrailingZeros64(^ports[w])
		}
	}
}

// Scan is kernel.Scan on the weights. Where most queues are empty it visits
// only the others, with the same result.
func (t *Table) Scan(q *queues.Queues, inputs bitset.Set, best []int32, ties []uint64) {
	if simd.Vector && t.Ports <= 128 || t.denseIsCheaper(q, inputs) {
		kernel.Scan(t.Weights.Values, t.Price, inputs, best, ties)
		return
	}
	lowest := t.findCheapest() // the best that an empty queue can offer
	for i := range inputs.All() {
		best[i] = t.scanBusy(q.Row(i), t.Weights.Values[i*t.Weights.Stride:], -lowest, ties[i*len(inputs):][:len(inputs)])
	}
}

// scanBusy scans the busy queues of one row, given what the others offer.
func (t *Table) scanBusy(busy bitset.Set, row []int32, idle int32, tied bitset.Set) int32 {
	outputs, top := t.busyOutputs[:0], idle
	for j := range busy.All() {
		outputs = append(outputs, j)
	}
	for _, j := range outputs { // apart, so that the loads overlap
		top = max(top, row[j]-t.Price[j])
	}
	if top == idle {
		copy(tied, t.cheapest)
	} else {
		clear(tied)
	}
	for _, j := range outputs {
		tied.AddIf(j, row[j]-t.Price[j] == top)
	}
	return top
}

// denseIsCheaper compares rough costs of the two scans, in cycles.
func (t *Table) denseIsCheaper(q *queues.Queues, inputs bitset.Set) bool {
	perRow := 4 * t.Weights.Stride
	if simd.Vector {
		perRow = simd.Cost(t.Weights.Stride / 3)
	}
	inPlay, rows := t.Inputs.Count(), inputs.Count()
	return rows*perRow < 6*inPlay+rows*(40+4*len(inputs)+6*min(q.Total()/inPlay, t.Ports/2))
}
