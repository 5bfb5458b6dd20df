package kernel

import (
	"math/bits"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
)

// A wideSet has room for every port.
type wideSet [queues.MaxPorts / 64]uint64

// A Search grows a matching by augmenting paths, which it finds breadth first.
// Package augment says what its methods do.
type Search struct { // the assembly knows the layout of the arrays
	free, stuck, room wideSet                // outputs
	InputOf           [queues.MaxPorts]int32 // for each output that is not free
	OutputOf          [queues.MaxPorts]int32
	visited           [queues.MaxPorts]int32 // the inputs, level after level
	levels            [queues.MaxPorts]int32 // where each starts

	Edges       []uint64 // a bitset of outputs for each input
	words       int
	waiting     []int32 // the unmatched inputs, in their turn
	firstOutput int
}

// NewSearch returns a graph with no edges and no matching.
func NewSearch(ports int) *Search {
	words := bitset.Words(ports)
	s := &Search{words: words, waiting: make([]int32, ports)}
	s.Edges = make([]uint64, ports*words, ports*words+len(s.free)) // so that a whole set can be loaded from any row
	return s
}

// Free returns a view of the free outputs.
func (s *Search) Free() bitset.Set { return s.free[:s.words] }

// StuckOutputs returns a view of the set that Grow fills.
func (s *Search) StuckOutputs() bitset.Set { return s.stuck[:s.words] }

// Start begins a matching.
func (s *Search) Start(inputs, outputs bitset.Set, firstInput, firstOutput int) {
	copy(s.free[:], outputs)
	s.firstOutput = firstOutput
	s.waiting = s.waiting[:0]
	for w, part := range inTurn(s.words, firstInput) {
		s.waiting = bitset.AppendWord(s.waiting, w, inputs[w]&part)
	}
	// Taking any free output settles most inputs, and shortens the searches. They all
	// try the words in one order, so it is the same to hand out one word after another.
	for w, part := range inTurn(s.words, firstOutput) {
		s.takeFree(w, part)
	}
	for _, i := range s.waiting {
		s.OutputOf[i&portMask] = -1
	}
}

// inTurn yields the words of a set, each with a mask, so that the ports come in
// rising order from the first, going round.
func inTurn(words, first int) func(func(int, uint64) bool) {
	return func(yield func(int, uint64) bool) {
		w, from := first>>6, ^uint64(0)<<(first&63)
		for k, part := 0, from; k <= words && yield(around(w+k, words), part); k++ {
			part = ^branchless.If(k == words-1, from, 0)
		}
	}
}

// takeFree gives each waiting input its first free output in a part of a word.
func (s *Search) takeFree(w int, part uint64) {
	if len(s.waiting) == 0 || s.free[w]&part == 0 {
		return
	}
	_ = s.Edges[w]
	var left int
	if simd.AVX2 {
		left = takeWordBMI(&s.free[0], &s.Edges[0], s.words, s.waiting, w, part)
	} else {
		left = s.takeWordGo(w, part)
	}
	s.waiting = s.waiting[:left]
}

func (s *Search) takeWordGo(w int, part uint64) (left int) {
	edges, free := s.Edges[w:], s.free[w]&part
	for _, i := range s.waiting {
		if choice := edges[int(i)*s.words] & free; choice != 0 {
			free ^= choice & -choice
			s.join(i, int32(w<<6+bits.TrailingZeros64(choice)))
		} else {
			s.waiting[left] = i
			left++
		}
	}
	s.free[w] = s.free[w]&^part | free
	return left
}

func (s *Search) join(input, output int32) {
	s.OutputOf[input&portMask], s.InputOf[output&portMask] = output, input
}

// Grow makes the matching as large as the edges allow, and reports whether every input is matched.
func (s *Search) Grow(stuckInputs bitset.Set) bool {
	clear(stuckInputs)
	for w := range s.stuck {
		s.stuck[w] = -uint64(branchless.Bit(w >= s.words))
	}
	roots, stuck := s.waiting[:0], 0
	for _, root := range s.waiting {
		s.visited[stuck&portMask] = root
		if end := s.augment(stuck); end > 0 {
			roots, stuck = append(roots, root), end
		}
	}
	for _, i := range s.visited[:stuck] {
		stuckInputs.Add(int(i))
	}
	s.waiting = roots
	return stuck == 0
}

// Release frees the outputs of some inputs, and lets them wait no longer.
func (s *Search) Release(inputs bitset.Set) {
	for i := range inputs.All() {
		j := s.OutputOf[i&portMask]
		bitset.Set(s.free[:]).AddIf(int(j&portMask), j >= 0)
	}
	left := 0
	for _, i := range s.waiting {
		s.waiting[left] = i
		left += branchless.Bit(!inputs.Has(int(i)))
	}
	s.waiting = s.waiting[:left]
}

// Done reports whether no input waits.
func (s *Search) Done() bool { return len(s.waiting) == 0 }

// augment matches the waiting input visited[root] by an augmenting path that avoids the
// stuck outputs, and returns 0. If there is none, all that it reached is stuck, and it
// returns where those inputs end in visited.
func (s *Search) augment(root int) (end int) {
	switch {
	case !simd.AVX2:
		return s.augmentGo(root)
	case s.words <= 4:
		return augment256AVX2(&s.free[0], &s.Edges[0], s.words, root, s.firstOutput)
	case s.words <= 8:
		return augment512AVX2(&s.free[0], &s.Edges[0], s.words, root, s.firstOutput)
	}
	return augment1024AVX2(&s.free[0], &s.Edges[0], s.words, root, s.firstOutput)
}

func (s *Search) augmentGo(root int) (end int) {
	seen, reached, free := s.stuck, s.room[:s.words], s.free[:s.words]
	visited := s.visited[:root+1]
	for level, start := 0, root; start < len(visited); level++ {
		s.levels[level] = int32(start)
		for w := range reached {
			reached[w] = s.union(visited[start:], w)
		}
		if j := bitset.NextInBoth(reached, free, s.firstOutput); j >= 0 {
			s.flip(level, int32(j))
			return 0
		}
		start = len(visited)
		for w, word := range reached {
			for word &^= seen[w]; word != 0; word &= word - 1 {
				visited = append(visited, s.InputOf[(w<<6+bits.TrailingZeros64(word))&portMask])
			}
			seen[w] |= reached[w]
		}
	}
	s.stuck = seen
	return len(visited)
}

// union returns one word of the outputs that some inputs have edges to.
func (s *Search) union(inputs []int32, w int) (outputs uint64) {
	edges, words := s.Edges[w:], s.words
	for _, i := range inputs {
		outputs |= edges[int(i)*words]
	}
	return outputs
}

// flip gives the free output j to an input of the last level, and that one's
// old output to an input of the level before, and so on back to the root.
func (s *Search) flip(level int, j int32) {
	bitset.Set(s.free[:]).Remove(int(j))
	for ; level >= 0; level-- {
		edges, bit, k := s.Edges[j>>6:], uint64(1)<<(j&63), s.levels[level]
		for edges[int(s.visited[k])*s.words]&bit == 0 {
			k++
		}
		i := s.visited[k]
		old := s.OutputOf[i]
		s.join(i, j)
		j = old
	}
}
