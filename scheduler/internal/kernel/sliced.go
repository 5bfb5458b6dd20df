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
type sliced struct { // the assembly knows the layout of the first four fields
	steps []step  // of each block, end to end
	depth []int32 // by block: its number of steps
	// order has the receivers, and then MaxPorts for none.
	order [queues.MaxPorts + vectorLanes]uint16
	// keys has each receiver's two best messages, side by side so that one instruction moves them.
	// The key of a message is its sender less 2¹⁰ times its value, and orders as an entry does.
	keys [queues.MaxPorts + vectorLanes][2]int32

	ports   []int32 // the receivers, rising
	degree  [queues.MaxPorts]int32
	next    [queues.MaxPorts]uint32 // by receiver: the place of its next edge
	count   [queues.MaxPorts]uint16 // scratch, by degree less 1
	hasTops bool                    // the last pass to these ports left their tops as they still are
	words   *wordSteps              // nil until needed
}

// A step is an edge in its lane. The key is that of its weight.
type step struct{ sender, key int32 }

const (
	vectorLanes = 8
	// vectorWeights bounds the weights in a vector, where a message shares 32 bits with its sender.
	vectorWeights = 1 << (31 - portBits)
)

// cut makes the blocks, and returns the number of places in their steps.
func (s *sliced) cut(lanes int) (places int) {
	s.sort()
	n := len(s.ports)
	s.depth = s.depth[:0]
	for first := 0; first < n; first += lanes {
		block := s.order[first:min(n, first+lanes)]
		for lane, r := range block {
			s.next[r&portMask] = uint32(places + lane)
		}
		depth := s.degree[block[0]&portMask]
		if depth == 0 { // the assembly takes at least one step
			panic("kernel: a listed port has no edge")
		}
		s.depth = append(s.depth, depth)
		places += lanes * int(depth)
	}
	return places
}

// sort puts the receivers in order of falling degree, by counting.
func (s *sliced) sort() {
	most, place := int32(0), uint16(0)
	for _, r := range s.ports {
		degree := s.degree[r&portMask]
		count := &s.count[(degree-1)&portMask]
		s.next[r&portMask] = uint32(*count) // for now, its rank among equals
		*count++
		most = max(most, degree)
	}
	for k := most - 1; k >= 0; k-- {
		s.count[k], place = place, place+s.count[k]
	}
	for _, r := range s.ports {
		r &= portMask
		s.order[(uint32(s.count[(s.degree[r]-1)&portMask])+s.next[r])&portMask] = uint16(r)
	}
	clear(s.count[:most])
	for k := range vectorLanes {
		s.order[len(s.ports)+k] = queues.MaxPorts
	}
}

// zeroed returns n zeros, in the room of list if they fit.
func zeroed(list []step, n int) []step {
	list = slices.Grow(list[:0], n)[:n]
	clear(list)
	return list
}

func (m *Sparse) fillVectors() {
	for _, s := range []*sliced{&m.toOutputs, &m.toInputs} {
		s.steps = zeroed(s.steps, s.cut(vectorLanes))
		clear(s.keys[:(m.ports+31)&^31])
	}
	m.findPlaces(vectorLanes)
	fillSteps(m.edges(), m.places[1:], m.toOutputs.steps, m.toInputs.steps)
}

// findPlaces gives each entry its two places.
//
//go:noinline
func (m *Sparse) findPlaces(lanes uint32) {
	m.places = append(slices.Grow(m.places[:0], len(m.entries)), [2]uint32{nowhere, nowhere})[:len(m.entries)]
	edges := m.edges()
	places := m.places[1:][:len(edges)]
	for k, e := range edges {
		forward, back := m.toOutputs.next[e.receiver()], m.toInputs.next[e.sender()]
		m.toOutputs.next[e.receiver()], m.toInputs.next[e.sender()] = forward+lanes, back+lanes
		places[k] = [2]uint32{forward, back}
	}
}

//go:noinline
func fillSteps(edges []entry, places [][2]uint32, forward, back []step) {
	places = places[:len(edges)]
	for k, e := range edges {
		i, j, key := int32(uint16(e)), int32(uint32(e)>>16), int32(e>>32)<<portBits
		forward[places[k][0]], back[places[k][1]] = step{i, key + i}, step{j, key + j}
	}
}

func (s *sliced) passVectors(senders *sliced, from, to *Tops) {
	checkPass(len(to.Best), 1, from, to)
	if !senders.hasTops {
		packTopsAVX2(senders.address(), &from.Best)
	}
	passSlicedAVX2(senders.address(), s.address(), &to.Best)
}

func (s *sliced) address() *byte { return (*byte)(unsafe.Pointer(s)) }
