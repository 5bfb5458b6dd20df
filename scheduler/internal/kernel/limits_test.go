package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/queues"
)

// Port 0 of each side has an edge to every port, which is the shape that pads the steps most.
// The other edges take the matrix to each side of a limit on its entries or its weights.
func TestSparsePassesAtTheirLimits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 15))
	for _, c := range []struct {
		ports, edges int
		most         int32
	}{
		{queues.MaxPorts, wordEntries - 2, wordWeights - 1},
		{queues.MaxPorts, wordEntries - 1, wordWeights - 1},
		{queues.MaxPorts, 2 * wordEntries, 2},
		{169, 169 * 169, wordWeights - 1},
		{64, 64 * 64, wordWeights},
		{64, 64 * 64, vectorWeights - 1},
		{64, 64 * 64, vectorWeights},
	} {
		n, m, all := c.ports, newTwinned(c.ports), bitset.New(c.ports)
		set := func(i, j int) {
			w := max(1, c.most-random.Int32N(c.most)*random.Int32N(2))
			m.Set([]queues.Pair{{Input: int32(i), Output: int32(j)}}, []int32{w})
			m.rows[i*strideOf(n)+j], m.columns[j*strideOf(n)+i] = w, w
		}
		for k := range n {
			set(0, k)
			set(k, 0)
			all.Add(k)
		}
		for m.Len() < c.edges {
			set(random.IntN(n), random.IntN(n))
		}
		check := func() {
			m.Arrange(all.Append(nil), all.Append(nil))
			in, wantIn := remembered(random, n, all, c.most)
			out, wantOut := remembered(random, n, all, c.most)
			m.Pass(false, in, out)
			m.Pass(true, out, in)
			m.Flush(true, in)
			m.Flush(false, out)
			passGo(m.rows, n, wantIn, wantOut, 0)
			passGo(m.columns, n, wantOut, wantIn, 0)
			if *in.store != *wantIn.store || *out.store != *wantOut.store {
				t.Errorf("%+v: form %d differs from the dense twin", c, m.form)
			}
		}
		check()
		inPlainGo(check)
	}
}
