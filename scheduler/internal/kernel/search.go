package kernel

import (
	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
)

// A Search is the state of a breadth-first search for an augmenting path.
type Search struct { // the assembly knows this layout
	Edges               []uint64   // a bitset of outputs for each input
	Free, Seen, Reached bitset.Set // outputs
	InputOf             []int32    // for each output that is not free
	Visited             []int32    // the inputs, level after level
}

// NewSearch returns an empty graph. Its bitsets have room after their ends,
// so that a vector can be loaded from any word.
func NewSearch(ports int) Search {
	words := bitset.Words(ports)
	padded := func(n int) []uint64 { return make([]uint64, n, n+3) }
	return Search{padded(ports * words), padded(words), padded(words), padded(words), make([]int32, ports), make([]int32, ports+1)}
}

// Level sets Reached to the outputs of the inputs Visited[start:end], which
// is not empty. If one is free it returns -1. Otherwise it sees the unseen
// ones, adds their inputs to Visited, and returns the new end.
func (s *Search) Level(start, end int) int {
	if simd.AVX2 {
		_ = s.Visited[start:end][0]
		return levelAVX2(&s.Edges, start, end)
	}
	return s.levelGo(start, end)
}

func (s *Search) levelGo(start, end int) int {
	words, hit := len(s.Reached), uint64(0)
	for w := range s.Reached {
		var all uint64
		for _, i := range s.Visited[start:end] {
			all |= s.Edges[int(i)*words+w]
		}
		s.Reached[w] = all
		hit |= all & s.Free[w]
	}
	if hit != 0 {
		return -1
	}
	for w, word := range s.Reached {
		word &^= s.Seen[w]
		s.Seen[w] |= word
		for ; word != 0; word &= word - 1 {
			s.Visited[end] = s.InputOf[w<<6+portOf(word&-word)]
			end++
		}
	}
	return end
}
