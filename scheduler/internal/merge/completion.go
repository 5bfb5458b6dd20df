package merge

import (
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/queues"
)

// A completion is a partial matching made full: the k-th unmatched input gets
// the (k+turn)-th unmatched output. Once arrivals stop, N turns try every queue,
// so none is stranded; without rotation, one can be.
type completion struct {
	partial                 []queues.Pair
	freeInputs, freeOutputs bitset.Set
	free                    int // ports on each side
	shift                   int // the turn, modulo that

	all      bitset.Set
	identity []uint16
	spare    []uint16 // scratch, with room to go round twice
}

func newCompletion(ports int) completion {
	c := completion{all: bitset.New(ports), identity: make([]uint16, ports), spare: make([]uint16, 2*ports)}
	for k := range ports {
		c.all.Add(k)
		c.identity[k] = uint16(k)
	}
	c.freeInputs, c.freeOutputs = slices.Clone(c.all), slices.Clone(c.all)
	return c
}

// set keeps the partial matching, which must not change while it is in use.
func (c *completion) set(partial []queues.Pair, turn uint64) {
	c.partial, c.free = partial, len(c.identity)-len(partial)
	c.shift = int(turn % uint64(max(1, c.free)))
	copy(c.freeInputs, c.all)
	copy(c.freeOutputs, c.all)
	for _, p := range partial {
		c.freeInputs.Remove(int(p.Input))
		c.freeOutputs.Remove(int(p.Output))
	}
}

// outputs writes each input's output.
func (c *completion) outputs(outputOf []uint16) {
	c.pairOff(outputOf, c.freeInputs, c.freeOutputs, c.shift)
	for _, p := range c.partial {
		outputOf[p.Input] = uint16(p.Output)
	}
}

// inputs writes each output's input.
func (c *completion) inputs(inputOf []uint16) {
	c.pairOff(inputOf, c.freeOutputs, c.freeInputs, c.free-c.shift)
	for _, p := range c.partial {
		inputOf[p.Output] = uint16(p.Input)
	}
}

// pairOff gives the k-th port of from the (k+shift)-th port of to.
func (c *completion) pairOff(partner []uint16, from, to bitset.Set, shift int) {
	const shortestRun = 12 // on average, for which a copy beats a loop
	if c.free >= shortestRun*(len(c.partial)+1) {
		c.pairOffRuns(partner, from, to, shift)
		return
	}
	spare, k := c.spare, 0
	for port := range to.All() {
		spare[k], spare[k+c.free] = uint16(port), uint16(port)
		k++
	}
	k = shift
	for port := range from.All() {
		partner[port] = spare[k]
		k++
	}
}

// pairOffRuns is pairOff with one copy for each run of ports between two matched ones.
func (c *completion) pairOffRuns(partner []uint16, from, to bitset.Set, shift int) {
	spare, start := c.spare[:0], 0
	for end := range bitset.Without(c.all, to) {
		spare, start = append(spare, c.identity[start:end]...), end+1
	}
	spare = append(spare, c.identity[start:]...)
	spare, start = append(spare, spare[:shift]...)[shift:], 0
	for end := range bitset.Without(c.all, from) {
		spare, start = spare[copy(partner[start:end], spare):], end+1
	}
	copy(partner[start:], spare)
}
