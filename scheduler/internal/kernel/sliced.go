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
type sliced struct { // the assembly knows the layout of the first five fields
	steps []step  // of each block, end to end
	depth []int32 // by block: its number of steps
	// order has the receivers, and then MaxPorts for none.
	order [queues.MaxPorts + vectorLanes]uint16
	// keys has each receiver's two best messages, side by side so that one instruction moves them.
	// The key of a message is its sender less 2¹⁰ times its value, and orders as an entry does.
	keys [queues.MaxPorts + vectorLanes][2]int32
	next [paddedMask + 1]uint32 // by receiver: the place of its next edge

	ports   []int32 // the receivers, rising
	degree  [queues.MaxPorts]int32
	count   [paddedMask + 1]uint32 // scratch, by degree
	hasTops bool                   // the last pass to these ports left their tops as they still are
	words   *wordSteps             // nil until needed
}

// A step is an edge in each lane. The key is that of its weight.
type step struct{ sender, key [vectorLanes]int32 }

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
		s.next[r&portMask] = *count // for now, its rank among equals
		*count++
		most = max(most, degree)
	}
	for degree := most; degree >= 0; degree-- {
		s.count[degree], place = place, place+s.count[degree]
	}
	for _, r := range s.ports {
		s.order[(s.count[s.degree[r&portMask]&paddedMask]+s.next[r&portMask])&portMask] = uint16(r)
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
		clear(s.keys[:(m.ports+31)&^31])
	}
	fillStepsAVX2(m.toOutputs.address(), m.toInputs.address(), (*int64)(&m.entries[1]), m.Len())
}

func (s *sliced) passVectors(senders *sliced, from, to *Tops) {
	checkPass(len(to.Best), 1, from, to)
	if !senders.hasTops {
		packTopsAVX2(senders.address(), &from.Best)
	}
	passSlicedAVX2(senders.address(), s.address(), &to.Best)
}

func (s *sliced) address() *byte { return (*byte)(unsafe.Pointer(s)) }
