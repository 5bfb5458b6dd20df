package kernel

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
)

// A Sparse is a matrix of weights without its zeros, laid out for passes both ways.
type Sparse struct {
	ToOutputs, ToInputs Sliced

	listed  []uint64 // the entries that are not 0: an index into the matrix, then an output and an input of 16 bits each
	entries []entry  // the same, from the inputs
	dropped []uint64 // scratch
}

// An entry is an edge as one number: less its weight in the upper half, then its
// receiver and its sender. Adding to the upper half what the sender takes off
// gives less the message. So of a receiver's entries the least has the best
// message, and the first sender among equals, in whatever order they come.
type entry int64

func (e entry) sender() int   { return int(e & portMask) }
func (e entry) receiver() int { return int(e >> 16 & portMask) }
func (e entry) value() int32  { return -int32(e >> 32) }

func (e entry) reversed() entry {
	return e>>32<<32 | entry(bits.RotateLeft32(uint32(e), 16))
}

const (
	lanes    = 8
	portBits = 10
	portMask = 1<<portBits - 1
	// packedBelow bounds the weights of the vector form, where a message shares 32 bits with its sender.
	packedBelow = 1 << (31 - portBits)
)

// A Sliced holds the edges into the ports of one side, in the sliced ELLPACK
// format. The receivers are sorted by their number of edges and cut into blocks,
// a receiver to a vector lane. A step is an edge for each lane of a block, or a
// weight of 0 where a receiver has no more.
type Sliced struct { // the assembly knows the layout of the first five fields
	steps []entry // of each block, end to end
	depth []int32 // by block: its number of steps
	// order has the receivers. MaxPorts stands for none.
	order [queues.MaxPorts + lanes]uint16
	// The vector form packs a port's tops into one word, to fetch them with one load.
	sent, got [queues.MaxPorts + lanes]entry

	receivers int
	vector    bool
	degree    [queues.MaxPorts]int32
	end       [queues.MaxPorts]uint32 // by receiver: the place in steps after its last edge
	count     [queues.MaxPorts + 1]uint16
}

// Clear forgets the matrix.
func (m *Sparse) Clear() {
	m.count(m.listed, -1)
	m.listed = m.listed[:0]
}

// Update lays out the matrix w, in which only the fresh entries have risen from
// 0 since the last update. The inputs and outputs are those that have an edge.
func (m *Sparse) Update(w []int32, stride int, fresh []queues.Pair, inputs, outputs bitset.Set) {
	listed := slices.Grow(m.listed, len(fresh))[:len(m.listed)+len(fresh)]
	added := listed[len(m.listed):][:len(fresh)]
	for k, p := range fresh {
		added[k] = uint64(int(p.Input)*stride+int(p.Output))<<32 | uint64(p.Output<<16|p.Input)
	}
	m.count(added, 1)
	m.entries, m.dropped = slices.Grow(m.entries[:0], len(listed)), slices.Grow(m.dropped[:0], len(listed))
	all := weigh(m.entries[:len(listed)], listed, w)
	kept := dropZeros(m.entries[:len(listed)], listed, m.dropped[:len(listed)])
	m.count(m.dropped[:len(listed)-kept], -1)
	m.listed, m.entries = listed[:kept], m.entries[:kept]

	// Packing takes a step for every port, busy or not.
	vector := simd.AVX2 && all < packedBelow && kept >= 8*len(inputs)
	m.ToOutputs.arrange(outputs, vector)
	m.ToInputs.arrange(inputs, vector)
	m.fill()
}

func (m *Sparse) count(listed []uint64, change int32) {
	for _, e := range listed {
		m.ToOutputs.degree[entry(e).receiver()] += change
		m.ToInputs.degree[entry(e).sender()] += change
	}
}

// weigh returns the weights, or-ed together. It is a loop of its own so that its loads overlap.
//
//go:noinline
func weigh(entries []entry, listed []uint64, w []int32) (all int32) {
	for k, e := range listed[:len(entries)] {
		weight := w[e>>32]
		entries[k] = entry(-weight)<<32 | entry(uint32(e))
		all |= weight
	}
	return all
}

//go:noinline
func dropZeros(entries []entry, listed, dropped []uint64) (kept int) {
	listed, dropped = listed[:len(entries)], dropped[:len(entries)]
	for k, e := range entries {
		l := listed[k]
		entries[kept], listed[kept], dropped[k-kept] = e, l, l
		kept += branchless.Above(0, int32(e>>32))
	}
	return kept
}

func (m *Sparse) fill() {
	forward, back := m.ToOutputs.steps, m.ToInputs.steps
	for _, e := range m.entries {
		r, s := &m.ToOutputs.end[e.receiver()], &m.ToInputs.end[e.sender()]
		forward[*r], back[*s] = e, e.reversed()
		*r += lanes
		*s += lanes
	}
}

// arrange makes the blocks, with no edge in them yet.
func (m *Sliced) arrange(receivers bitset.Set, vector bool) {
	m.sort(receivers)
	blocks, total := (m.receivers+lanes-1)/lanes, uint32(0)
	m.depth = slices.Grow(m.depth[:0], blocks)[:blocks]
	for b := range m.depth {
		block := (*[lanes]uint16)(m.order[b*lanes:])
		for lane, r := range block[:min(lanes, m.receivers-b*lanes)] {
			m.end[r&portMask] = total + uint32(lane)
		}
		m.depth[b] = m.degree[block[0]&portMask]
		total += lanes * uint32(m.depth[b])
	}
	m.steps = slices.Grow(m.steps[:0], int(total))[:total]
	if m.vector = vector; vector {
		clear(m.steps)
		clear(m.got[:64*len(receivers)])
	}
}

// sort puts the receivers in order of falling degree, by counting.
func (m *Sliced) sort(receivers bitset.Set) {
	var unsorted = &m.end
	n, most := 0, int32(0)
	for w, word := range receivers {
		for r := uint32(w << 6); word != 0; r, word = r+1, word>>1 {
			unsorted[n&portMask] = r
			n += int(word & 1)
		}
	}
	for _, r := range unsorted[:n] {
		degree := m.degree[r&portMask]
		m.count[(degree-1)&portMask]++
		most = max(most, degree)
	}
	place := uint16(0)
	for degree := most - 1; degree >= 0; degree-- {
		m.count[degree], place = place, place+m.count[degree]
	}
	for _, r := range unsorted[:n] {
		place := &m.count[(m.degree[r&portMask]-1)&portMask]
		m.order[*place&portMask] = uint16(r)
		*place++
	}
	clear(m.count[:most])
	*(*[lanes]uint16)(m.order[n:]) = [lanes]uint16{queues.MaxPorts, queues.MaxPorts, queues.MaxPorts, queues.MaxPorts, queues.MaxPorts, queues.MaxPorts, queues.MaxPorts, queues.MaxPorts}
	m.receivers = n
}

// Pass is [Pass] with a floor of 0, for tops that are not negative. A port with
// no edge must have the tops of [NewTops], and keeps them.
func (m *Sliced) Pass(from, to *Tops) {
	if m.vector {
		checkPass(len(to.Best), 1, from, to)
		passSlicedAVX2((*[]int64)(unsafe.Pointer(m)), &from.Best, &to.Best)
		return
	}
	m.passGo(from.store, to.store)
}

func (m *Sliced) passGo(sent, got *topsStore) {
	for _, r := range m.order[:m.receivers] {
		r := int(r & portMask)
		end := int(m.end[r])
		best, second := topTwo(m.steps[end-lanes*int(m.degree[r]):end-lanes+1], int32(r), sent)
		got.best[r], got.second[r], got.from[r] = best.value(), second.value(), int32(best.sender())|^int32(best>>63)
	}
}

//go:noinline
func topTwo(steps []entry, receiver int32, sent *topsStore) (best, second entry) {
	_ = sent.best[0]
	for k := uint(0); k < uint(len(steps)); k += lanes {
		e := steps[k]
		others, itsSecond := sent.best[e.sender()], sent.second[e.sender()]
		if sent.from[e.sender()] == receiver {
			others = itsSecond
		}
		e += entry(others) << 32
		best, second = min(best, e), min(second, max(best, e))
	}
	return best, second
}
