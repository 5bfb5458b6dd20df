package switchsim

import (
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/ring"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
)

// outputQueues sends one cell a slot from each output, first come first
// served. It is the whole of the output-queued switch, and the stage after
// the crossbar under speedup.
//
// The cells stay sorted by input and output, so that buffer limits and
// per-queue figures mean the same in every fabric. An output's order is a
// list of inputs.
type outputQueues struct {
	cells  *queues.Queues
	order  []ring.Queue[uint16]
	random rng.Stream
	pairs  []queues.Pair
	flows  *outputFlows // takes the place of order if the cells come in flows
}

func newOutputQueues(cells *queues.Queues, seed uint64) *outputQueues {
	return &outputQueues{cells: cells, order: make([]ring.Queue[uint16], cells.Ports()), random: rng.New(seed, rng.Fabric)}
}

// receive takes cells that have crossed the crossbar. It returns the most
// cells that any of their outputs will hold after this slot's departure.
func (o *outputQueues) receive(cells []queues.Cell) (longest int) {
	for _, c := range cells {
		o.pairs = append(o.pairs[:0], c.Pair)
		o.cells.Arrive(c.Arrival, o.pairs, nil)
		o.order[c.Output].Push(uint16(c.Input))
		longest = max(longest, o.order[c.Output].Len()-1)
	}
	return longest
}

// enlist lines up the cells that have just arrived. Those for one output come
// in random order, so that no input is favoured.
func (o *outputQueues) enlist() {
	o.pairs = append(o.pairs[:0], o.cells.Arrived()...)
	pairs, random := o.pairs, o.random
	for last := len(pairs) - 1; last >= 0; last-- {
		random += rng.Step
		k, _ := bits.Mul64(random.Last(), uint64(last+1))
		pairs[k], pairs[last] = pairs[last], pairs[k]
	}
	o.random = random
	order := o.order
	for _, p := range slices.Backward(pairs) {
		order[p.Output].Push(uint16(p.Input))
	}
}

// send appends each output's next cell to left.
func (o *outputQueues) send(left []queues.Cell) []queues.Cell {
	if o.flows != nil {
		return o.sendFlows(left)
	}
	pairs, order := o.pairs[:0], o.order
	for j := range bitset.Set(o.cells.BusyOutputs()).All() {
		pairs = append(pairs, queues.Pair{Input: int32(order[j].Pop()), Output: int32(j)})
	}
	o.pairs = pairs
	o.cells.Forget()
	return o.cells.Depart(o.pairs, left)
}

// outputFlows is the order of an output-queued switch with flows. An output is
// one queue, so the flow order holds among all the flows for it.
type outputFlows struct {
	order   queues.FlowOrder
	sending []int32 // by busy output: the input of its first flow
}

func (o *outputQueues) serveFlows(order queues.FlowOrder) {
	o.flows = &outputFlows{order: order, sending: make([]int32, o.cells.Ports())}
}

// enlistFlows is enlist.
func (o *outputQueues) enlistFlows(flows []queues.Flow) {
	for _, f := range flows {
		sending := &o.flows.sending[f.Output]
		if j := int(f.Output); o.cells.Len(int(*sending), j) == 0 || o.before(int(f.Input), int(*sending), j) {
			*sending = f.Input
		}
	}
}

// sendFlows is send.
func (o *outputQueues) sendFlows(left []queues.Cell) []queues.Cell {
	o.pairs = o.pairs[:0]
	for j := range bitset.Set(o.cells.BusyOutputs()).All() {
		o.pairs = append(o.pairs, queues.Pair{Input: o.flows.sending[j], Output: int32(j)})
	}
	o.cells.Forget()
	left = o.cells.Depart(o.pairs, left)
	for _, f := range o.cells.Finished() {
		first, j := -1, int(f.Output)
		for i := range bitset.Set(o.cells.Column(j)).All() {
			if first < 0 || o.before(i, first, j) {
				first = i
			}
		}
		o.flows.sending[j] = int32(max(first, 0))
	}
	return left
}

// before reports whether an output serves one input's first flow before another's.
func (o *outputQueues) before(input, other, output int) bool {
	a, b := o.cells.FirstFlow(input, output), o.cells.FirstFlow(other, output)
	if o.flows.order == queues.ShortestFirst && a.Remaining != b.Remaining {
		return a.Remaining < b.Remaining
	}
	return a.Serial < b.Serial
}
