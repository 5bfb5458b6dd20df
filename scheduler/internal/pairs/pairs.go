// Package pairs builds lists of pairs: matchings, and lists of queues.
package pairs

import (
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/queues"
)

// Of returns the pair of two ports.
func Of(input, output int) queues.Pair {
	return queues.Pair{Input: int32(input), Output: int32(output)}
}

// AppendChoices appends a pair for each of the inputs whose output is not -1.
func AppendChoices(match []queues.Pair, inputs, outputOf []int32) []queues.Pair {
	n := len(match)
	match = slices.Grow(match, len(inputs))[:n+len(inputs)]
	for _, i := range inputs {
		j := outputOf[i]
		match[n] = queues.Pair{Input: i, Output: j}
		n += branchless.Above(j, -1)
	}
	return match[:n]
}

// AppendMatched appends a pair for each of the inputs.
func AppendMatched(match []queues.Pair, inputs bitset.Set, outputOf []int32) []queues.Pair {
	n := len(match)
	match = slices.Grow(match, len(outputOf))[:n+inputs.Count()]
	for i := range inputs.All() {
		match[n] = Of(i, int(outputOf[i]))
		n++
	}
	return match
}

// AppendBusy appends the queues that hold cells, by input and then output.
func AppendBusy(list []queues.Pair, q *queues.Queues) []queues.Pair {
	for i := range bitset.Set(q.BusyInputs()).All() {
		// A second iterator here would not be inlined.
		for w, word := range q.Row(i) {
			for ; word != 0; word &= word - 1 {
				list = append(list, Of(i, w<<6+bits.TrailingZeros64(word)))
			}
		}
	}
	return list
}

// FreePorts holds the busy ports that a matching has yet to use.
type FreePorts struct {
	Inputs, Outputs bitset.Set
}

// NewFreePorts returns two empty sets.
func NewFreePorts(ports int) FreePorts { return FreePorts{bitset.New(ports), bitset.New(ports)} }

// Reset frees every busy port.
func (f *FreePorts) Reset(q *queues.Queues) {
	copy(f.Inputs, q.BusyInputs())
	copy(f.Outputs, q.BusyOutputs())
}

// Join adds a pair to the matching.
func (f *FreePorts) Join(match []queues.Pair, input, output int) []queues.Pair {
	f.Inputs.Remove(input)
	f.Outputs.Remove(output)
	return append(match, Of(input, output))
}
