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

var sizes = []int{1, 2, 7, 16, 17, 32, 33, 63, 64, 65, 96, 130}

func strideOf(n int) int { return (n + 31) &^ 31 }

const guard = 0x5a5a5a5a

// guarded returns a slice with guard values on both sides, and a check of them.
func guarded[T int32 | uint64](t *testing.T, n int) []T {
	all := slices.Repeat([]T{^T(guard)}, n+64) // no half of a word is 0
	t.Cleanup(func() {
		if slices.ContainsFunc(slices.Concat(all[:32], all[32+n:]), func(v T) bool { return v != ^T(guard) }) {
			t.Error("a kernel wrote outside its slice")
		}
	})
	return all[32 : 32+n : 32+n]
}

func fill(random *rand.Rand, n int, low, high int32) []int32 {
	values := make([]int32, n)
	for k := range values {
		values[k] = low + int32(random.Int64N(int64(high)-int64(low)+1))
	}
	return values
}

func randomTops(random *rand.Rand, n int, low, high int32) *Tops {
	t := NewTops(strideOf(n))
	copy(t.Best, fill(random, n, low, high))
	copy(t.Second, fill(random, n, low, high))
	copy(t.From, fill(random, n, -1, int32(n-1)))
	return t
}

func narrowed(w []int32) []int16 {
	narrow := make([]int16, len(w))
	for k, v := range w {
		narrow[k] = int16(v)
	}
	return narrow
}

func TestScanMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range sizes {
		for _, most := range []int32{1, 9, 1 << 30} {
			w, price, rows := fill(random, n*strideOf(n), 0, most), fill(random, strideOf(n), 0, most), bitset.New(n)
			for range 1 + n/2 {
				rows.Add(random.IntN(n))
			}
			best, ties := guarded[int32](t, n), guarded[uint64](t, n*len(rows))
			wantBest, wantTies := slices.Clone(best), slices.Clone(ties)
			Scan(w, price, rows, best, ties)
			scanGo(w, price, rows, wantBest, wantTies)
			if !slices.Equal(best, wantBest) || !slices.Equal(ties, wantTies) {
				t.Errorf("%d ports, values to %d: got %v %x, want %v %x", n, most, best, ties, wantBest, wantTies)
			}
		}
	}
}

func TestScanBytesMatchesScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 9))
	for _, n := range append(sizes, 128, 256, 300, 384, 385, 512, queues.MaxPorts) {
		for _, c := range []struct{ weight, price int32 }{{1, 1}, {9, 9}, {MaxByteWeight, 300}, {MaxByteWeight, 1 << 30}, {9, 3000}} {
			stride, rows := ByteStride(n), bitset.New(n)
			w, price := fill(random, n*strideOf(n), 0, c.weight), fill(random, strideOf(n), 0, c.price)
			for j := n; j < len(price); j++ {
				price[j] = 1<<30 + 300
			}
			lacks := slices.Repeat([]uint8{MaxByteWeight}, n*stride)
			for k := range n * n {
				lacks[k/n*stride+k%n] -= uint8(w[k/n*strideOf(n)+k%n])
				rows.AddIf(k/n, random.IntN(n) == 0)
			}
			check := func() {
				best, ties := guarded[int32](t, n), guarded[uint64](t, n*len(rows))
				wantBest, wantTies := slices.Clone(best), slices.Clone(ties)
				scanGo(w, price, rows, wantBest, wantTies)
				for i := range rows.All() {
					if wantBest[i] <= 0 {
						wantBest[i] = 0
						copy(wantTies[i*len(rows):], slices.Repeat([]uint64{math.MaxUint64 >> max(0, 64-stride)}, len(rows)))
					}
				}
				narrow := make([]uint8, stride)
				Narrow(price, narrow, bitset.New(n))
				ScanBytes(lacks, narrow, rows, best, ties)
				if !slices.Equal(best, wantBest) || !slices.Equal(ties, wantTies) {
					t.Errorf("%d ports, %+v: got %v %x, want %v %x", n, c, best, ties, wantBest, wantTies)
				}
			}
			check()
			inPlainGo(check)
		}
	}
}

func TestEveryPassMatchesTheTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range sizes {
		for _, c := range []struct{ most, floor int32 }{{2, 0}, {300, 0}, {math.MaxInt16, 0}, {1 << 29, 0}, {1 << 29, -1 << 29}} {
			stride := strideOf(n)
			w, from, want := fill(random, n*stride, 0, c.most), randomTops(random, n, c.floor, c.most), NewTops(stride)
			var edges []Edge
			all := bitset.New(n)
			for k := range n * n {
				if s, r := k/n, k%n; random.IntN(2) == 0 {
					w[s*stride+r] = 0
				} else {
					edges = append(edges, Edge{uint16(s), uint16(r), w[s*stride+r]})
				}
				all.Add(k % n)
			}
			passGo(w, n, from, want, c.floor)
			passes := map[string]func(*Tops){"Pass": func(to *Tops) { Pass(w, n, from, to, c.floor) }}
			if c.floor == 0 {
				passes["PassEdges"] = func(to *Tops) { PassEdges(edges, all, from, to, 0) }
			}
			if c.most <= math.MaxInt16 {
				passes["Pass16"] = func(to *Tops) { Pass16(narrowed(w), n, from, to) }
			}
			for name, pass := range passes {
				got := &Tops{guarded[int32](t, stride), guarded[int32](t, stride), guarded[int32](t, stride), nil}
				if name == "PassEdges" {
					got = randomTops(random, n, 0, 9)
				}
				pass(got)
				if !slices.Equal(got.Best[:n], want.Best[:n]) || !slices.Equal(got.Second[:n], want.Second[:n]) || !slices.Equal(got.From[:n], want.From[:n]) {
					t.Errorf("%s, %d ports, %+v: got %v, want %v", name, n, c, got, want)
				}
			}
		}
	}
}

func TestBenefitsAndBidsMatchTheirTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 12))
	for _, n := range sizes {
		for _, most := range []int32{2, 300, math.MaxInt16} {
			stride := strideOf(n)
			rows, columns := narrowed(fill(random, n*stride, 0, most)), narrowed(fill(random, n*stride, 0, most))
			wantIn, wantOut := randomTops(random, n, 0, most), randomTops(random, n, 0, most)
			in := &Tops{guarded[int32](t, stride), guarded[int32](t, stride), guarded[int32](t, stride), nil}
			out := &Tops{guarded[int32](t, stride), guarded[int32](t, stride), guarded[int32](t, stride), nil}
			copy(out.Best, wantOut.Best)
			round := func(in, out *Tops) {
				Benefits16(columns, n, out, in)
				Bids16(rows, n, in, out)
			}
			round(in, out)
			inPlainGo(func() { round(wantIn, wantOut) })
			got := slices.Concat(in.Best[:n], in.Second[:n], in.From[:n], out.Best[:n], out.From[:n])
			want := slices.Concat(wantIn.Best[:n], wantIn.Second[:n], wantIn.From[:n], wantOut.Best[:n], wantOut.From[:n])
			if !slices.Equal(got, want) {
				t.Errorf("%d ports, values to %d: got %v, want %v", n, most, got, want)
			}
		}
	}
}

func TestDampMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	for _, most := range []int32{3, 1000, 1<<30 - 1} {
		for _, damping := range []int32{0, 1, 32, 128, DampingSteps - 1, DampingSteps} {
			want, old, got := fill(random, 96, -most, most), fill(random, 96, -most, most), guarded[int32](t, 96)
			copy(got, want)
			Damp(got, old, damping)
			if dampGo(want, old, damping); !slices.Equal(got, want) {
				t.Errorf("damping %d: got %v, want %v", damping, got, want)
			}
		}
	}
}

func TestNarrowMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 13))
	for _, n := range append(sizes, queues.MaxPorts) {
		for _, most := range []int32{2, 300, 1 << 16, 1 << 30} {
			stride := strideOf(n)
			want, wantBytes, wantSet := fill(random, stride, -most/2, most), make([]uint8, stride+32), bitset.New(n)
			got, gotBytes, gotSet := guarded[int32](t, stride), make([]uint8, stride+32), guarded[uint64](t, len(wantSet))
			copy(got, want)
			clear(gotSet)
			Narrow(got, gotBytes, gotSet)
			if narrowGo(want, wantBytes, wantSet); !slices.Equal(got, want) || !slices.Equal(gotBytes, wantBytes) || !slices.Equal(gotSet, wantSet) {
				t.Errorf("%d ports: got %v %v %x, want %v %v %x", n, got, gotBytes, gotSet, want, wantBytes, wantSet)
			}
		}
	}
}

func TestRemoveColumnsMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 14))
	for words := 1; words <= len(wideSet{}); words++ {
		for rows := range 10 {
			got, columns := guarded[uint64](t, rows*words), make(bitset.Set, words)
			for k := range got {
				got[k], columns[k%words] = random.Uint64(), random.Uint64()
			}
			want := slices.Clone(got)
			RemoveColumns(got, columns)
			if removeColumnsGo(want, columns); !slices.Equal(got, want) {
				t.Errorf("%d rows of %d words: got %x, want %x", rows, words, got, want)
			}
		}
	}
}

func TestUnchosenMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 5))
	answers := map[bool]int{}
	for _, n := range slices.Repeat([]int{32, 64, 160, 288}, 100) {
		best, choices := fill(random, n, 0, 3), make([]int32, n)
		for k, port := range random.Perm(n) {
			choices[k] = int32(port)
		}
		choices[random.IntN(n)], choices[random.IntN(n)] = -1, choices[0]
		want := unchosenGo(best, choices, 2)
		if answers[want]++; Unchosen(best, choices, 2) != want {
			t.Fatalf("%v, %v: want %v", best, choices, want)
		}
	}
	if len(answers) != 2 {
		t.Errorf("the cases all have one answer: %v", answers)
	}
}

func TestSLIPMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 6))
	for _, n := range []int{1, 3, 32, 63, 64} {
		s, twin, q := NewSLIP(), NewSLIP(), queues.New(n, queues.Limits{})
		for slot := range 300 {
			for range random.IntN(2 * n) {
				q.Arrive(0, []queues.Pair{{Input: random.Int32N(int32(n)), Output: random.Int32N(int32(n))}}, nil)
			}
			inputs, outputs := q.BusyInputs()[0]&^uint64(slot%3), q.BusyOutputs()[0]
			got := s.Extend(q, nil, inputs, outputs, 1+slot%5)
			want := twin.extendGo(q.Column(0)[:n], make([]queues.Pair, 0, n), inputs, outputs, 1+slot%5)
			if !slices.Equal(got, want) || *s != *twin {
				t.Fatalf("%d ports, slot %d: got %v, want %v", n, slot, got, want)
			}
			q.Depart(got, nil)
		}
	}
}

// inPlainGo runs f with the assembly off.
func inPlainGo(f func()) {
	defer simd.Off()()
	f()
}

func TestSearchMatchesItsTwin(t *testing.T) {
	random, stuck := rand.New(rand.NewPCG(1, 7)), 0
	for _, n := range []int{65, 128, 130, 256, 300, 512, 600, 1024} {
		s, twin, words := NewSearch(n), NewSearch(n), bitset.Words(n)
		for range 20 {
			inputs, outputs, gone := bitset.New(n), bitset.New(n), bitset.New(n)
			for k := range n {
				inputs.AddIf(k, random.IntN(9) > 0)
				outputs.AddIf(k, random.IntN(9) > 0)
				gone.AddIf(k, !outputs.Has(k) || random.IntN(2) == 0)
			}
			RemoveColumns(s.Edges, gone)
			removeColumnsGo(twin.Edges, gone)
			for range 2 * n {
				if i, j := random.IntN(n), random.IntN(n); outputs.Has(j) {
					bitset.Set(s.Edges[i*words:]).Add(j)
					bitset.Set(twin.Edges[i*words:]).Add(j)
				}
			}
			first, got, want := random.IntN(n), bitset.New(n), bitset.New(n)
			s.Start(inputs, outputs, n-1-first, first)
			s.Grow(got)
			inPlainGo(func() {
				twin.Start(inputs, outputs, n-1-first, first)
				twin.Grow(want)
			})
			stuck += want.Count()
			if !slices.Equal(s.Edges, twin.Edges) || s.OutputOf != twin.OutputOf || s.free != twin.free || s.stuck != twin.stuck || !slices.Equal(got, want) {
				t.Fatalf("%d ports: got %v, want %v", n, s.OutputOf[:n], twin.OutputOf[:n])
			}
		}
	}
	if stuck == 0 {
		t.Error("no search failed")
	}
}

func TestSearch64MatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 8))
	for _, n := range []int{1, 3, 32, 63, 64} {
		s, twin, all := NewSearch64(n), NewSearch64(n), ^uint64(0)>>(64-n)
		for range 300 {
			for i := range n {
				s.Edges[i] &= random.Uint64()
				for range 1 + i%2 {
					s.Edges[i] |= 1 << random.IntN(n)
				}
			}
			gone := uint64(1) << random.IntN(n)
			twin.Edges, twin.waiting, twin.Free[0] = s.Edges, all&^(1<<random.IntN(2*n)), all
			s.RemoveOutputs(gone)
			if removeColumnsGo(twin.Edges[:], bitset.Set{gone}); s.Edges != twin.Edges {
				t.Fatalf("%d ports, less outputs %x: got %x, want %x", n, gone, s.Edges, twin.Edges)
			}
			twin.firstInput, twin.firstOutput = random.IntN(n), random.IntN(n)
			s.Start(twin.waiting, all, twin.firstInput, twin.firstOutput)
			twin.takeFree()
			inputs, outputs := s.Grow()
			if wantInputs, wantOutputs := twin.growGo(); inputs != wantInputs || outputs != wantOutputs || s.OutputOf != twin.OutputOf || s.waiting != twin.waiting {
				t.Fatalf("%d ports: got %v, want %v", n, s.OutputOf[:n], twin.OutputOf[:n])
			}
		}
	}
}

// BenchmarkRound times a min-sum round, which is two passes, over a full matrix.
func BenchmarkRound(b *testing.B) {
	for _, n := range []int{8, 16, 32, 64, 128, 256, 512, 1024} {
		b.Run(fmt.Sprintf("ports=%d", n), func(b *testing.B) {
			w := fill(rand.New(rand.NewPCG(1, 4)), n*strideOf(n), 0, 1000)
			narrow := narrowed(w)
			run := func(way string, pass func(from, to *Tops)) {
				b.Run("way="+way, func(b *testing.B) {
					inputs, outputs := NewTops(strideOf(n)), NewTops(strideOf(n))
					for b.Loop() {
						pass(inputs, outputs)
						pass(outputs, inputs)
					}
				})
			}
			run("twin", func(from, to *Tops) { passGo(w, n, from, to, 0) })
			run("lanes32", func(from, to *Tops) { Pass(w, n, from, to, 0) })
			run("lanes16", func(from, to *Tops) { Pass16(narrow, n, from, to) })
		})
	}
}

// BenchmarkScan times a scan of 32 rows.
func BenchmarkScan(b *testing.B) {
	for _, n := range []int{32, 64, 128, 256, 1024} {
		b.Run(fmt.Sprintf("ports=%d", n), func(b *testing.B) {
			random, rows, best, ties := rand.New(rand.NewPCG(1, 11)), bitset.New(n), make([]int32, n), make([]uint64, n*bitset.Words(n))
			w, price, lacks, narrow := make([]int32, n*n), fill(random, n, 0, 9), make([]uint8, n*n), make([]uint8, n)
			for k, weight := range fill(random, 32*n, 0, 9) {
				w[k], lacks[k] = weight, MaxByteWeight-uint8(weight)
			}
			rows[0] = math.MaxUint32
			Narrow(price, narrow, bitset.New(n))
			run := func(way string, scan func()) {
				b.Run("way="+way, func(b *testing.B) {
					for b.Loop() {
						scan()
					}
				})
			}
			run("twin", func() { scanGo(w, price, rows, best, ties) })
			run("lanes32", func() { Scan(w, price, rows, best, ties) })
			run("lanes8", func() { ScanBytes(lacks, narrow, rows, best, ties) })
		})
	}
}
