package scheduler

import (
	"math"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// definitions are the weights, written again. Fractions are in 1024ths.
var definitions = map[string]func(q *queues.Queues, i, j int) float64{
	"length":           func(q *queues.Queues, i, j int) float64 { return float64(q.Len(i, j)) },
	"sqrt":             func(q *queues.Queues, i, j int) float64 { return 1024 * math.Sqrt(float64(q.Len(i, j))) },
	"log":              func(q *queues.Queues, i, j int) float64 { return 1024 * math.Log(float64(1+q.Len(i, j))) },
	"power,alpha=1.25": func(q *queues.Queues, i, j int) float64 { return 1024 * math.Pow(float64(q.Len(i, j)), 1.25) },
	"age":              func(q *queues.Queues, i, j int) float64 { return float64(1 + q.Slot() - q.HeadArrival(i, j)) },
	"port":             func(q *queues.Queues, i, j int) float64 { return float64(q.Len(i, j) + q.InputLen(i) + q.OutputLen(j)) },
}

func TestMWMEqualsBruteForceInEverySlot(t *testing.T) {
	for name, define := range definitions {
		for ports := 1; ports <= 6; ports++ {
			m := build[*mwm](t, "mwm:weight="+name, ports)
			drive(t, ports, 600, 1+ports%2*4, func(q *queues.Queues) []queues.Pair {
				weight := func(i, j int) int {
					if q.Len(i, j) == 0 {
						return 0
					}
					return int(math.Round(define(q, i, j)))
				}
				match := m.Schedule(q, nil)
				if got, want := total(match, weight), bruteForce(ports, weight); got != want {
					t.Fatalf("%s, %d ports, slot %d: weight %d, want %d", name, ports, q.Slot(), got, want)
				}
				return match
			})
		}
	}
}

// Duals that cover every edge bound every matching, so one that reaches their
// sum is the heaviest.
func TestMWMPassesADualCertificate(t *testing.T) {
	for _, name := range []string{"length", "sqrt", "age"} {
		for _, c := range []struct{ ports, slots, clump int }{{32, 600, 1}, {64, 240, 9}, {65, 120, 1}, {130, 60, 40}, {300, 18, 1}, {1024, 6, 1}} {
			m := build[*mwm](t, "mwm:weight="+name, c.ports)
			drive(t, c.ports, c.slots, c.clump, func(q *queues.Queues) []queues.Pair {
				weight := func(i, j int) int { return int(math.Round(definitions[name](q, i, j))) }
				match, bound := m.Schedule(q, nil), 0
				for _, dual := range slices.Concat(m.inputs.Dual, m.outputs.Dual) {
					if bound += int(dual); dual < 0 {
						t.Fatalf("%s, %+v, slot %d: a dual is %d", name, c, q.Slot(), dual)
					}
				}
				for _, p := range pairs.AppendBusy(nil, q) {
					if int(m.inputs.Dual[p.Input]+m.outputs.Dual[p.Output]) < weight(int(p.Input), int(p.Output)) {
						t.Fatalf("%s, %+v, slot %d: the duals do not cover queue %v", name, c, q.Slot(), p)
					}
				}
				if got := total(match, weight); got != bound {
					t.Fatalf("%s, %+v, slot %d: weight %d, and the duals sum to %d", name, c, q.Slot(), got, bound)
				}
				return match
			})
		}
	}
}

func TestMWMLetsEitherOfTwoPortsWinATie(t *testing.T) {
	for _, tied := range [][]queues.Pair{{pairs.Of(0, 0), pairs.Of(1, 0)}, {pairs.Of(0, 0), pairs.Of(0, 1)}} {
		m, wins := build[*mwm](t, "mwm", 2), 0
		for range 1000 {
			q := queues.New(2, queues.Limits{})
			q.Arrive(0, tied, nil)
			wins += branchless.Bit(m.Schedule(q, nil)[0] == tied[0])
		}
		if wins < 400 || wins > 600 {
			t.Errorf("of %v the first won %d times in 1000", tied, wins)
		}
	}
}

// In steps of one cell the duals would have to move 2²⁸ times a slot, and this would not end.
func TestMWMMovesItsDualsAsFarAsItCan(t *testing.T) {
	for range 100 {
		q := queues.New(2, queues.Limits{})
		q.Arrive(0, []queues.Pair{pairs.Of(0, 0)}, nil)
		q.Arrive(1, []queues.Pair{pairs.Of(1, 0)}, nil)
		q.Arrive(queues.MaxCells-1, nil, nil)
		if match := build[*mwm](t, "mwm:weight=age", 2).Schedule(q, nil); len(match) != 1 || match[0] != pairs.Of(0, 0) {
			t.Fatalf("got %v, want the older cell", match)
		}
	}
}

func TestAuctionIsWithinNDeltaOfTheMaximum(t *testing.T) {
	for text, delta := range map[string]float64{"auction:delta=0.007": 0.007, "auction:delta=0.25": 0.25, "auction:delta=2,memory=false": 2} {
		for _, ports := range []int{1, 2, 9, 70} {
			a, exact := build[*auction](t, text+",iterations=1000000", ports), build[*mwm](t, "mwm", ports)
			drive(t, ports, 60, 2, func(q *queues.Queues) []queues.Pair {
				match := a.Schedule(q, nil)
				if got, most := total(match, q.Len), total(exact.Schedule(q, nil), q.Len); float64(most-got) > float64(ports)*delta {
					t.Fatalf("%s, %d ports, slot %d: weight %d of %d", text, ports, q.Slot(), got, most)
				}
				return match
			})
		}
	}
}

// Ages of 2^60 slots and eighth powers stand in for queues too long to build.
// One queue far outweighs all that compete with it, and must be served.
func TestHugeWeightsNeverOverflow(t *testing.T) {
	for _, name := range []string{"mwm:", "auction:iterations=200,delta=1000,", "minsum:", "minsum-auction:", "minsum:idle=false,iterations=300,early=false,", "minsum-auction:idle=false,memory=true,", "greedy:"} {
		for _, weight := range []string{"weight=age", "weight=power,alpha=8"} {
			const ports = 5
			s, q := build[Scheduler](t, name+weight, ports), queues.New(ports, queues.Limits{})
			var heavy, light []queues.Pair
			for k := range 5000 {
				heavy = append(heavy, pairs.Of(1, 3))
				if k < 10*ports*ports {
					light = append(light, pairs.Of(k%ports, k/ports%ports))
				}
			}
			q.Arrive(0, heavy, nil)
			q.Arrive(1<<60, light, nil)
			for slot := 0; q.Total() > 0; slot++ {
				match := s.Schedule(q, nil)
				isHeavy := func(i, j int) int { return branchless.Bit(i == 1 && j == 3) }
				if slot < 4000 && total(match, isHeavy) != 1 || slot > 20000 {
					t.Fatalf("%s%s, slot %d: matched %v with %d cells queued", name, weight, slot, match, q.Total())
				}
				q.Forget()
				q.Depart(match, nil)
				q.Arrive(q.Slot()+1, nil, nil)
			}
		}
	}
}
