package weight

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

func TestInversePowerIsCloseAndFalls(t *testing.T) {
	for _, alpha := range []float64{0.01, 0.5, 1, 8} {
		p := NewInversePower(alpha)
		for n := int64(1); n < math.MaxInt32; n += 1 + n/37 {
			for _, n := range []int32{int32(n), 1<<(n%30+1) - 1} {
				if got := p.Of(n); math.Abs(got/math.Pow(float64(n), -alpha)-1) > 1e-4 || p.Of(n+1) >= got {
					t.Fatalf("%d^−%g is %g, and the next %g", n, alpha, got, p.Of(n+1))
				}
			}
		}
	}
}

func TestRemainingKeepsItsOrderOverAllSizes(t *testing.T) {
	const n = 6
	for _, rule := range []Rule{{Alpha: 0.5}, {Alpha: 1}, {Alpha: 8}, {Alpha: 0.5, Backlog: 1e-3}} {
		rule.OfFlows = true
		random, q, m := rand.New(rand.NewPCG(1, 2)), queues.NewForFlows(n, queues.ShortestFirst), New(n, rule, 256)
		m.Gap = 64
		mirror := slices.Clone(m.Values)
		for slot := range int64(1500) {
			var flows []queues.Flow
			for range []int{30, 0}[min(slot%500, 1)] + random.IntN(4)/3 {
				cells := []int{1, 1, 1, 1, 4, 1e4, 1e8}[random.IntN(7)] + random.IntN(3)
				flows = append(flows, queues.Flow{Pair: pairs.Of(random.IntN(n), random.IntN(n)), Cells: cells})
			}
			q.ArriveFlows(slot, flows)
			for _, changed := range m.Update(q) {
				for _, p := range changed {
					mirror[int(p.Input)*m.Stride+int(p.Output)] = m.At(int(p.Input), int(p.Output))
				}
			}
			if !slices.Equal(mirror, m.Values) {
				t.Fatalf("slot %d: a change was not reported", slot)
			}
			checkOrder(t, q, m)
			q.Forget()
			q.Depart([]queues.Pair{pairs.Of(random.IntN(n), random.IntN(n)), pairs.Of(random.IntN(n), random.IntN(n))}, nil)
		}
	}
}

func checkOrder(t *testing.T, q *queues.Queues, m *Matrix) {
	t.Helper()
	exact := func(k int) float64 {
		i, j := k/q.Ports(), k%q.Ports()
		if q.Len(i, j) == 0 {
			return 0
		}
		return m.ranking.power.Of(int32(q.Remaining(i, j))) + float64(m.rule.Backlog*float64(q.Len(i, j)))
	}
	for a := range q.Ports() * q.Ports() {
		for b := range a {
			x, y := m.At(a/q.Ports(), a%q.Ports()), m.At(b/q.Ports(), b%q.Ports())
			if cmp.Compare(x, y) != cmp.Compare(exact(a), exact(b)) || x != y && max(x-y, y-x) < m.Gap || x > Max || (x == 0) != (exact(a) == 0) {
				t.Fatalf("%+v: the weights %g and %g became %d and %d", m.rule, exact(a), exact(b), x, y)
			}
		}
	}
}
