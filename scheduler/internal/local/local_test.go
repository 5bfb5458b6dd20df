package local

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

func named(name string, alpha float64) weight.Rule {
	rule, _ := weight.Named(name)
	rule.Alpha = alpha
	return rule
}

// arrivals takes a switch twice from nearly empty to overloaded and back.
func arrivals(random *rand.Rand, ports, slot, slots, clump int) (cells []queues.Pair) {
	for range []int{1, ports, 3 * ports, ports / 4, 0, 0}[12*slot/slots%6] {
		i := random.IntN(ports)
		p := pairs.Of(i, (i+random.IntN(1+random.IntN(ports)))%ports)
		for range 1 + random.IntN(1+random.IntN(clump)) {
			cells = append(cells, p)
		}
	}
	return cells
}

func asFlows(cells []queues.Pair) (flows []queues.Flow) {
	for k, p := range cells {
		if k == 0 || p != cells[k-1] {
			flows = append(flows, queues.Flow{Pair: p})
		}
		flows[len(flows)-1].Cells++
	}
	return flows
}

func sorted(match []queues.Pair) []queues.Pair {
	return slices.SortedFunc(slices.Values(match), func(a, b queues.Pair) int { return cmp.Compare(a.Input, b.Input) })
}

func TestMatcherGivesTheMatchingsOfTheNodes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pick := func(values ...int) int { return values[random.IntN(len(values))] }
	layouts := map[[2]bool]int{} // by whether the last matching and this one used the matrices
	for _, c := range []struct{ ports, trials, slots int }{
		{1, 10, 60}, {2, 40, 200}, {3, 60, 200}, {5, 60, 200}, {8, 60, 200}, {17, 20, 120}, {32, 12, 120},
		{33, 8, 120}, {64, 4, 72}, {65, 4, 72}, {130, 3, 48}, {260, 1, 24},
	} {
		for trial := range c.trials {
			weights := named([]string{"sqrt", "length", "sqrt", "age", "log", "power", "remaining"}[trial%7], float64(pick(0, 1, 3, 32))/4)
			rule := NewRule(pick(0, 1, 2, 3, 6), pick(1, 2, 2, 3, 5), pick(4, 5, 6, 8, 10, 16, 16, 17, 32), float64(pick(0, 1, 1, 16))/4, weights)
			clump, erratic, seeds := pick(1, 1, 8, 2000/c.ports/c.ports+1), trial%4 == 2, rng.New(uint64(trial), rng.Scheduler)
			name := fmt.Sprintf("%d ports, trial %d, weight=%s, %+v", c.ports, trial, weights.Name, rule)
			fast, plain, q := NewMatcher(c.ports, rule, seeds), newChip(c.ports, rule, seeds), queues.New(c.ports, queues.Limits{})
			if weights.Name == "remaining" { // a clump is then one flow
				q = queues.NewForFlows(c.ports, 0)
			}
			var match []queues.Pair
			for slot := range c.slots {
				if cells := arrivals(random, c.ports, slot, c.slots, clump); weights.Name == "remaining" {
					q.ArriveFlows(int64(slot), asFlows(cells))
				} else {
					q.Arrive(int64(slot), cells, nil)
				}
				late, calls := match, 1
				if erratic {
					calls = pick(0, 1, 1, 2)
				}
				for ; calls > 0 && q.Total() > 0; calls-- {
					exchanges, inLanes := plain.wires.exchanges, fast.inLanes
					match = sorted(fast.Schedule(q, nil))
					if want := plain.schedule(q); !slices.Equal(match, want) || len(match) == 0 {
						t.Fatalf("%s, slot %d: got %v, want %v", name, slot, match, want)
					}
					if used := plain.wires.exchanges - exchanges; used != 2*(rule.Rounds+rule.Steps) {
						t.Fatalf("%s: %d exchanges", name, used)
					}
					layouts[[2]bool{inLanes, fast.inLanes}]++
				}
				if q.Forget(); !erratic {
					late = match
				}
				for range 1 + clump/2 {
					q.Depart(late, nil)
				}
			}
		}
	}
	if len(layouts) != 4 {
		t.Errorf("not every change of layout was tried: %v", layouts)
	}
}

// A shouter sends one word to all, and hears nothing.
type shouter word

func (s shouter) send(to []word) { copy(to, slices.Repeat([]word{word(s)}, len(to))) }
func (shouter) receive([]word)   {}

func TestWiresRefuseAWiderWord(t *testing.T) {
	for sent, fits := range map[shouter]bool{255: true, 256: false} {
		func() {
			defer func() {
				if cause := recover(); (cause == nil) != fits {
					t.Errorf("%d on 8 bits: %v", sent, cause)
				}
			}()
			(&wires{bits: 8}).exchange([]node{sent}, []node{sent})
		}()
	}
}

func TestShorterFlowsWeighMoreAtEverySize(t *testing.T) {
	for _, alpha := range []float64{0.5, 1} {
		rule, before := NewRule(3, 2, 16, 0, named("remaining", alpha)), int32(math.MaxInt32)
		for cells := 1.0; cells < 1e9; cells = math.Ceil(1.5 * cells) {
			q := queues.NewForFlows(1, queues.ShortestFirst)
			flow := queues.Flow{Cells: int(cells)}
			q.ArriveFlows(0, []queues.Flow{flow})
			weight := rule.weigh(rule.level(q, 0, 0))
			if weight+rule.noise > before {
				t.Errorf("alpha %g: %d cells weigh %d, and a third fewer %d", alpha, flow.Cells, weight, before)
			}
			before = weight
		}
	}
}
