package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
)

// A twinned matrix is kept both sparse and dense.
type twinned struct {
	*Sparse
	rows, columns []int32
}

func newTwinned(n int) twinned {
	return twinned{NewSparse(n), make([]int32, n*strideOf(n)), make([]int32, n*strideOf(n))}
}

// change empties about half the edges and sets as many as given, some of them at output 0.
func (m twinned) change(random *rand.Rand, edges int, most int32) (inputs, outputs bitset.Set) {
	n, stride := m.ports, strideOf(m.ports)
	var changes []entry
	for _, e := range m.edges() {
		if random.IntN(2) == 0 {
			changes = append(changes, newEntry(queues.Pair{Input: int32(e.sender()), Output: int32(e.receiver())}, 0))
		}
	}
	for range edges {
		p := queues.Pair{Input: random.Int32N(int32(n)), Output: random.Int32N(int32(n)) * min(1, random.Int32N(9))}
		changes = append(changes, newEntry(p, most-random.Int32N(most+1)*random.Int32N(2)))
	}
	for _, e := range changes {
		m.Set([]queues.Pair{{Input: int32(e.sender()), Output: int32(e.receiver())}}, []int32{e.weight()})
		m.rows[e.sender()*stride+e.receiver()], m.columns[e.receiver()*stride+e.sender()] = e.weight(), e.weight()
	}
	inputs, outputs = bitset.New(n), bitset.New(n)
	for at, w := range m.rows {
		if w > 0 {
			inputs.Add(at / stride)
			outputs.Add(at % stride)
		}
	}
	return inputs, outputs
}

// remembered returns two equal tops, such as a slot before might have left the busy ports.
func remembered(random *rand.Rand, n int, busy bitset.Set, most int32) (a, b *Tops) {
	a, b = NewTops(strideOf(n)), NewTops(strideOf(n))
	for k := range busy.All() {
		a.Best[k] = random.Int32N(most + 1)
		a.Second[k], a.From[k] = random.Int32N(a.Best[k]+1), random.Int32N(int32(n+1))-1
		b.Best[k], b.Second[k], b.From[k] = a.Best[k], a.Second[k], a.From[k]
	}
	return a, b
}

func TestEverySparseFormMatchesTheDenseTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 10))
	for form := range inVectors + 1 {
		heaviest := []int32{byEntry: 1 << 28, inWords: wordWeights - 1, inVectors: vectorWeights - 1}[form]
		if form == inVectors && !simd.AVX2 {
			continue
		}
		for _, n := range append(sizes, queues.MaxPorts) {
			for _, most := range []int32{2, 300, heaviest} {
				m := newTwinned(n)
				for slot := range 1 + 256/n {
					inputs, outputs := m.change(random, 3+n*(1+slot%4), most)
					if len(m.edges()) == 0 {
						continue
					}
					m.arrange(inputs.Append(nil), outputs.Append(nil), form)
					in, wantIn := remembered(random, n, inputs, most<<(slot%2))
					out, wantOut := remembered(random, n, outputs, most)
					for round := range 3 {
						m.Pass(false, in, out)
						passGo(m.rows, n, wantIn, wantOut, 0)
						if round == 1 {
							m.Flush(false, out)
							copy(out.Second, out.Best)
							copy(wantOut.Second, wantOut.Best)
							m.Changed()
						}
						m.Pass(true, out, in)
						passGo(m.columns, n, wantOut, wantIn, 0)
						disputed := wantIn.FirstNotChosenBack(inputs.Append(nil), wantOut) >= 0 || wantOut.FirstNotChosenBack(outputs.Append(nil), wantIn) >= 0
						if m.SurelyDisputed() && !disputed {
							t.Fatalf("form %d, %d ports: a dispute is seen where there is none", form, n)
						}
						if round == 0 {
							continue
						}
						m.Flush(true, in)
						m.Flush(false, out)
						if *in.store != *wantIn.store || *out.store != *wantOut.store {
							t.Fatalf("form %d, %d ports, weights to %d, slot %d, round %d: got %v, want %v", form, n, most, slot, round, in.From, wantIn.From)
						}
					}
				}
			}
		}
	}
}

func TestASparseMatrixKnowsItsWeights(t *testing.T) {
	const n = 9
	random, m := rand.New(rand.NewPCG(1, 11)), newTwinned(n)
	limits := []int32{wordWeights - 1, math.MaxInt16, vectorWeights - 1}
	for slot := range 300 {
		inputs, outputs := m.change(random, 12, limits[slot/20%3]+int32(slot/10%2))
		var heavy [3]int
		for at, w := range m.rows {
			if i, j := at/strideOf(n), at%strideOf(n); j < n && m.Weight(i, j) != w {
				t.Fatalf("slot %d: edge %d, %d weighs %d, want %d", slot, i, j, m.Weight(i, j), w)
			}
			for k, limit := range limits {
				if w > limit {
					heavy[k]++
				}
			}
		}
		m.Arrange(inputs.Append(nil), outputs.Append(nil))
		if m.heavy != heavy || m.form == inWords && heavy[0] > 0 || m.form == inVectors && heavy[2] > 0 {
			t.Fatalf("slot %d: form %d with %v heavy, want %v", slot, m.form, m.heavy, heavy)
		}
		if slices.ContainsFunc(m.edges(), func(e entry) bool { return e.weight() == 0 }) {
			t.Fatalf("slot %d: an entry of weight 0 is listed", slot)
		}
	}
}

// BenchmarkSparseSlot times the laying out and the ten rounds of a slot, with about five edges a port.
func BenchmarkSparseSlot(b *testing.B) {
	for _, n := range []int{32, 128, 512} {
		m := newTwinned(n)
		inputs, outputs := m.change(rand.New(rand.NewPCG(1, 12)), 5*n, 1000)
		for form, name := range []string{"entries", "words", "vectors"} {
			if name == "vectors" && !simd.AVX2 {
				continue
			}
			b.Run(fmt.Sprintf("ports=%d/form=%s", n, name), func(b *testing.B) {
				in, out := NewTops(strideOf(n)), NewTops(strideOf(n))
				ins, outs := inputs.Append(nil), outputs.Append(nil)
				for b.Loop() {
					m.arrange(ins, outs, []sparseForm{byEntry, inWords, inVectors}[form])
					for range 10 {
						m.Pass(false, in, out)
						m.Pass(true, out, in)
					}
				}
			})
		}
	}
}
