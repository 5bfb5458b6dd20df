package kernel

import (
	"slices"
	"unsafe"

	"github.com/switchsim/switchsim/queues"
)

// A sliced holds the edges into the ports of one side, in the sliced ELLPACK
// format. The receivers are sorted by their number of edges and cut into blocks,
// a receiver to a lane. A step is an edge for each lane of a block, or a weight
// of 0 where a receiver has no more.
type sliced struct { // the assembly knows the layout, up to tag
	steps []step  // of each block, end to end
	depth []int32 // by block: its number of steps
	// order has the receivers, and then MaxPorts for none.
	order [queues.MaxPorts + vectorLanes]uint16
	// keys has the two best messages of each receiver in that order, side by side so that one instruction moves
	// them. The key of a message is its sender less 2¹⁰ times its value, and orders as an entry does.
	keys, keysByPort [queues.MaxPorts + vectorLanes][2]int32
	next             [paddedMask + 1]uint32  // by receiver: the place of its next edge
	rank             [queues.MaxPorts]uint32 // by receiver: where it is in order
	tag              [queues.MaxPorts]int32  // for bids, by port: what the keys of the edges from it have besides the weight

	ports  []int32 // the receivers, rising
	degree [queues.MaxPorts]int32
	count  [paddedMask + 1]uint32 // scratch, by degree
	words  *wordSteps             // nil until needed

	hasTops  bool // the tops that are kept here, in the present form, are up to date
	owesTops bool // and the side's Tops are not
	// checksum adds up (receiver+1)·(From+1) in a pass in vectors. If each choice is returned, the sides' are equal.
	checksum int32
}

// A step is an edge in each lane. It has its sender's rank, and then the key of its weight.
type step struct{ _, key [vectorLanes]int32 }

const (
	vectorLanes = 8
	paddedMask  = 2*queues.MaxPorts - 1 // is portMask for numbers that may be MaxPorts
	// vectorWeights bounds the weights in a vector, where a message shares 32 bits with its sender.
	vectorWeights = 1 << (31 - portBits)
)

// cut makes the blocks, and returns the number of places in their steps, which lie a stride apart.
func (s *sliced) cut(lanes, stride int) (places int) {
	s.sort()
	n := len(s.ports)
	s.depth = s.depth[:0]
	for first := 0; first < n; first += lanes {
		depth := s.degree[s.order[first]&portMask]
		if depth == 0 { // the assembly takes at least one step
			panic("kernel: a listed port has no edge")
		}
		s.depth = append(s.depth, depth)
		for lane := 0; lane < lanes; lane += 4 {
			four, place := (*[4]uint16)(s.order[first+lane:]), uint32(places+lane)
			s.next[four[0]&paddedMask], s.next[four[1]&paddedMask], s.next[four[2]&paddedMask], s.next[four[3]&paddedMask] = place, place+1, place+2, place+3
		}
		places += stride * int(depth)
	}
	return places
}

// sort puts the receivers in order of falling degree, by counting.
func (s *sliced) sort() {
	most, place := int32(0), uint32(0)
	for _, r := range s.ports {
		degree := s.degree[r&portMask]
		count := &s.count[degree&paddedMask]
		s.rank[r&portMask] = *count // for now, among equals
		*count++
		most = max(most, degree)
	}
	for degree := most; degree >= 0; degree-- {
		s.count[degree], place = place, place+s.count[degree]
	}
	for _, r := range s.ports {
		rank := s.count[s.degree[r&portMask]&paddedMask] + s.rank[r&portMask]
		s.rank[r&portMask], s.order[rank&portMask] = rank, uint16(r)
	}
	clear(s.count[:most+1])
	*(*[vectorLanes]uint16)(s.order[len(s.ports):]) = noReceivers
}

var noReceivers = [vectorLanes]uint16(slices.Repeat([]uint16{queues.MaxPorts}, vectorLanes))

func (m *Sparse) fillVectors() {
	for _, s := range []*sliced{&m.toOutputs, &m.toInputs} {
		n := s.cut(vectorLanes, 2*vectorLanes) / (2 * vectorLanes)
		s.steps = slices.Grow(s.steps[:0], n)[:n]
		clear(s.steps)
		clear(s.keysByPort[:(m.ports+31)&^31])
	}
	m.places = slices.Grow(m.places[:0], len(m.entries))[:len(m.entries)]
	fill := fillStepsAVX2
	if m.lift > 0 {
		fill = fillBidsAVX2
	}
	fill(m.toOutputs.address(), m.toInputs.address(), (*int64)(&m.entries[1]), &m.places[1][0], m.Len())
}

func (s *sliced) keyAt(place uint32) *int32 {
	return &s.steps[place/(2*vectorLanes)].key[place%vectorLanes]
}

func (s *sliced) passVectors(senders *sliced, from *Tops) {
	if !senders.hasTops {
		checkPass(len(from.Best), 1, from, from)
		packTopsAVX2(senders.address(), &from.Best)
	}
	s.checksum = passSlicedAVX2(senders.address(), s.address())
}

func (s *sliced) address() *byte { return (*byte)(unsafe.Pointer(s)) }
