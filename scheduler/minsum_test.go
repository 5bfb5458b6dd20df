package scheduler

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/message"
	"github.com/switchsim/switchsim/scheduler/matching"
)

const bare = "noise=0,idle=false,memory=false,damping=0,early=false,complete=false,merge=false"

// plainState runs the paper's solver on the queue lengths.
func plainState(t *testing.T, q *queues.Queues, solver string, iterations int) matching.State {
	t.Helper()
	lengths := make([][]float64, q.Ports())
	for i := range lengths {
		for j := range q.Ports() {
			lengths[i] = append(lengths[i], float64(q.Len(i, j)))
		}
	}
	s, err := matching.New(lengths, matching.Options{Solver: solver})
	for k := 0; k < iterations && err == nil; k++ {
		err = s.Step(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	return s.State()
}

// sent returns, in cells, the messages on an edge.
func (m *messagePassing) sent(i, j int) (toOutput, toInput float64) {
	w, unit := m.Weight(i, j), float64(m.Weights.Unit)
	return float64(w-m.Inputs.Others(int32(i), int32(j))) / unit, float64(w-m.Outputs.Others(int32(j), int32(i))) / unit
}

func TestBareSchedulersComputeThePapersMessages(t *testing.T) {
	for _, ports := range []int{2, 5, 33} {
		for _, rounds := range []int{1, 2, 7} {
			options := fmt.Sprintf("iterations=%d,%s", rounds, bare)
			m, a := build[*minSum](t, "minsum:"+options, ports), build[*minSumAuction](t, "minsum-auction:delta=0,"+options, ports)
			drive(t, ports, 36, 4, func(q *queues.Queues) []queues.Pair {
				match := m.Schedule(q, nil)
				a.Schedule(q, nil)
				odd, even, bids := plainState(t, q, "minsum", 2*rounds-1), plainState(t, q, "minsum", 2*rounds), plainState(t, q, "minsum-auction", rounds)
				for i := range ports {
					for j := range ports {
						toOutput, toInput := m.sent(i, j)
						bid, _ := a.sent(i, j)
						got := []float64{toInput, toOutput, float64(m.Inputs.From[i]), bid, float64(a.Outputs.Best[j]) / float64(a.Weights.Unit)}
						want := []float64{odd.ToRows[i][j], even.ToColumns[i][j], float64(odd.Estimate[i]), bids.ToColumns[i][j], bids.Prices[j]}
						if !slices.Equal(got, want) {
							t.Fatalf("%d ports, %d rounds, edge %d, %d: got %v, want %v", ports, rounds, i, j, got, want)
						}
					}
				}
				return match
			})
		}
	}
}

// topTwo returns the two largest of some messages and the floor of 0, and the
// first sender of the largest.
func topTwo(ports int, message func(sender int) int) (best, second, from int) {
	from = -1
	for sender := range ports {
		if m := message(sender); m > best {
			best, second, from = m, best, sender
		} else {
			second = max(second, m)
		}
	}
	return best, second, from
}

// A plainPort is what a port keeps of its messages.
type plainPort struct{ best, second, from int }

func (p plainPort) except(port int) int {
	if port == p.from {
		return p.second
	}
	return p.best
}

// Each output keeps a quarter of its old best message and of its old second best.
func TestDampingMovesBothMessagesOfAnOutput(t *testing.T) {
	const rounds = 5
	damped := func(fresh, old int) int { return int(math.Floor(0.75*float64(fresh) + 0.25*float64(old))) }
	for _, ports := range []int{3, 33} {
		m := build[*minSum](t, fmt.Sprintf("minsum:damping=0.25,iterations=%d,noise=0,memory=false,early=false", rounds), ports)
		drive(t, ports, 36, 4, func(q *queues.Queues) []queues.Pair {
			match := m.Schedule(q, nil)
			inputs, outputs := make([]plainPort, ports), make([]plainPort, ports)
			for range rounds {
				for j, old := range outputs {
					best, second, from := topTwo(ports, func(i int) int { return m.Weights.Unit*q.Len(i, j) - inputs[i].except(j) })
					outputs[j] = plainPort{damped(best, old.best), damped(second, old.second), from}
				}
				for i := range inputs {
					best, second, from := topTwo(ports, func(j int) int { return m.Weights.Unit*q.Len(i, j) - outputs[j].except(i) })
					inputs[i] = plainPort{best, second, from}
				}
			}
			for j, want := range outputs {
				if got := (plainPort{int(m.Outputs.Best[j]), int(m.Outputs.Second[j]), int(m.Outputs.From[j])}); got != want {
					t.Fatalf("%d ports, slot %d: output %d has %+v, want %+v", ports, q.Slot(), j, got, want)
				}
			}
			return match
		})
	}
}

// Without noise, bids often tie.
func TestRisingPricesMatchTheWholePassOfBids(t *testing.T) {
	for _, options := range []string{"damping=0.125", "noise=0,delta=0", "damping=0.001,noise=0", "damping=0.95,iterations=90,delta=2", "weight=age"} {
		for _, c := range []struct{ ports, clump int }{{1, 1}, {7, 1}, {7, 200}, {32, 1}, {65, 200}, {130, 1}} {
			quick, whole := build[*minSumAuction](t, "minsum-auction:"+options, c.ports), build[*minSumAuction](t, "minsum-auction:"+options, c.ports)
			if whole.Rising = false; !quick.Rising {
				t.Fatalf("%s takes the whole pass", options)
			}
			drive(t, c.ports, 24+600/c.ports, c.clump, func(q *queues.Queues) []queues.Pair {
				got, want := quick.Schedule(q, nil), whole.Schedule(q, nil)
				if !slices.Equal(got, want) || quick.used != whole.used || !slices.Equal(quick.Outputs.Best, whole.Outputs.Best) || !slices.Equal(quick.Outputs.From, whole.Outputs.From) {
					t.Fatalf("%s, %+v, slot %d: got %v in %d rounds, want %v in %d", options, c, q.Slot(), got, quick.used, want, whole.used)
				}
				return want
			})
		}
	}
}

// Clumps of up to 200 cells take the weights past 16 bits and back.
func TestEveryLayoutGivesTheSameMatchings(t *testing.T) {
	for _, text := range []string{"minsum", "minsum:damping=0.5,weight=sqrt", "minsum-auction", "minsum-auction:memory=true,weight=age"} {
		for _, ports := range []int{1, 7, 32, 65} {
			for _, clump := range []int{1, 200} {
				var twins []Scheduler
				calls := 0
				for _, choose := range []func(*message.Graph) message.Layout{
					func(*message.Graph) message.Layout { return message.Dense32 },
					func(*message.Graph) message.Layout { return message.Sparse },
					func(g *message.Graph) message.Layout {
						if g.Fits16() {
							return message.Dense16
						}
						return message.Dense32
					},
					func(*message.Graph) message.Layout {
						calls++
						return []message.Layout{message.Sparse, message.Dense32}[calls/3%2]
					},
				} {
					s := build[Scheduler](t, text, ports)
					if a, ok := s.(*minSumAuction); ok {
						a.ChooseLayout = choose
					} else {
						s.(*minSum).ChooseLayout = choose
					}
					twins = append(twins, s)
				}
				drive(t, ports, 24+600/ports, clump, func(q *queues.Queues) []queues.Pair {
					want := twins[0].Schedule(q, nil)
					for k, s := range twins[1:] {
						if got := s.Schedule(q, nil); !slices.Equal(got, want) {
							t.Fatalf("%s, %d ports, slot %d, layout %d: got %v, want %v", text, ports, q.Slot(), k+1, got, want)
						}
					}
					return want
				})
			}
		}
	}
}

func TestEveryChoiceOfOptionsYieldsMatchings(t *testing.T) {
	for _, name := range []string{"minsum", "minsum-auction"} {
		for on := range 128 {
			text := name + ":iterations=3"
			for k, option := range []string{"noise", "damping", "idle", "memory", "early", "complete", "merge"} {
				value := fmt.Sprint(on>>k&1 == 1)
				if k < 2 {
					value = fmt.Sprint(0.5 * float64(on>>k&1))
				}
				text += "," + option + "=" + value
			}
			s := build[Iterative](t, text, 5)
			drive(t, 5, 36, 2, func(q *queues.Queues) []queues.Pair {
				match := s.Schedule(q, nil)
				if used, _ := s.LastEffort(); used < 1 || used > 3 {
					t.Fatalf("%s: %d iterations", text, used)
				}
				return match
			})
		}
	}
}

// Note 1: noise below 1/N of a cell leaves the heaviest matching the heaviest,
// and by Theorem 1 enough rounds find it.
func TestMinSumReachesTheMaximumGivenRounds(t *testing.T) {
	const ports = 5
	s := build[Scheduler](t, "minsum:noise=0.19,iterations=20000,early=false,memory=false,merge=false", ports)
	drive(t, ports, 60, 3, func(q *queues.Queues) []queues.Pair {
		match := s.Schedule(q, nil)
		if got, want := total(match, q.Len), bruteForce(ports, q.Len); got != want {
			t.Fatalf("slot %d: weight %d, want %d", q.Slot(), got, want)
		}
		return match
	})
}
