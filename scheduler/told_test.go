package scheduler_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
)

// A toldSlot is a matching with what its scheduler told of it.
type toldSlot struct {
	ports   int
	lengths []int
	steps   []tape.Step
	match   []int
}

// listenTo drives a watched scheduler through switches that fill and drain.
func listenTo(t *testing.T, name string, check func(toldSlot)) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 18))
	for _, n := range []int{2, 5, 16, 48} { // the last has its messages along the busy queues
		plain, err := scheduler.New(name, n, 1)
		if err != nil {
			t.Fatal(err)
		}
		var talk tape.Talk
		s := plain.(interface {
			Telling(int, *tape.Talk) scheduler.Scheduler
		}).Telling(n, &talk)
		q := queues.New(n, queues.Limits{})
		for slot := range min(60, 960/n) {
			var cells []queues.Pair
			for range 1 + slot/10%2*2*n {
				cells = append(cells, queues.Pair{Input: random.Int32N(int32(n)), Output: random.Int32N(int32(n))})
			}
			q.Arrive(int64(slot), cells, nil)
			talk = tape.Talk{}
			match := s.Schedule(q, make([]queues.Pair, 0, n))
			told := toldSlot{ports: n, steps: talk.Steps}
			for queue := range n * n {
				told.lengths = append(told.lengths, q.Len(queue/n, queue%n))
			}
			for _, p := range match {
				told.match = append(told.match, int(p.Input)*n+int(p.Output))
			}
			if len(told.steps) < 2 {
				t.Fatalf("%s told %d steps", name, len(told.steps))
			}
			check(told)
			q.Forget()
			q.Depart(match, nil)
		}
	}
}

// elsewhere is the best of 0 and a step's values on the other edges of a queue's input, or output.
func (s toldSlot) elsewhere(step tape.Step, queue int, side tape.Side) (best float64) {
	for k, other := range step.Edges {
		if other != queue && (side == tape.Inputs && other/s.ports == queue/s.ports || side == tape.Outputs && other%s.ports == queue%s.ports) {
			best = max(best, step.Values[k])
		}
	}
	return best
}

func wantValues(t *testing.T, step tape.Step, want func(k, queue int) float64) {
	t.Helper()
	for k, queue := range step.Edges {
		if math.Abs(step.Values[k]-want(k, queue)) > 0.0201 { // up to four roundings to two decimals
			t.Fatalf("round %d, %s: queue %d has %g, want %g", step.Round, step.Name, queue, step.Values[k], want(k, queue))
		}
	}
}

func TestToldMessagesFollowEquation11(t *testing.T) {
	listenTo(t, "minsum:memory=false", func(s toldSlot) {
		w, back := s.steps[0].Values, tape.Step{}
		for round := range slices.Chunk(s.steps[1:], 3) {
			wantValues(t, round[0], func(k, queue int) float64 { return w[k] - s.elsewhere(back, queue, tape.Inputs) })
			for k, queue := range round[0].Edges {
				lead := round[0].Values[k] - s.elsewhere(round[0], queue, tape.Outputs)
				if lead != 0 && lead > 0 != slices.Contains(round[0].Chosen, queue) {
					t.Fatalf("round %d: queue %d leads by %g at its output, and the chosen are %v", round[0].Round, queue, lead, round[0].Chosen)
				}
			}
			back = round[1]
			wantValues(t, back, func(k, queue int) float64 { return w[k] - s.elsewhere(round[0], queue, tape.Outputs) })
			wantValues(t, round[2], func(k, queue int) float64 { return back.Values[k] - s.elsewhere(back, queue, tape.Inputs) })
		}
	})
}

func TestToldBidsFollowEquation19(t *testing.T) {
	listenTo(t, "minsum-auction:damping=0", func(s toldSlot) {
		w, gains := s.steps[0].Values, s.steps[0]
		for round := range slices.Chunk(s.steps[1:], 2) {
			bids, prices := round[0], round[1]
			gains.Values = slices.Clone(w)
			for k, queue := range gains.Edges {
				gains.Values[k] -= bids.AtOutputs.Values[queue%s.ports]
			}
			wantValues(t, bids, func(k, queue int) float64 { return w[k] - s.elsewhere(gains, queue, tape.Inputs) })
			wantValues(t, prices, func(k, queue int) float64 { return max(bids.Values[k], s.elsewhere(bids, queue, tape.Outputs)) })
		}
	})
}

func TestToldLocalPricesAreTheOtherBids(t *testing.T) {
	listenTo(t, "minsum-local:rounds=2,steps=1", func(s toldSlot) {
		for round := range slices.Chunk(s.steps[1:], 3) {
			wantValues(t, round[1], func(_, queue int) float64 { return s.elsewhere(round[0], queue, tape.Outputs) })
		}
		if chosen := s.steps[len(s.steps)-1].Chosen; !slices.Equal(chosen, s.match) {
			t.Fatalf("the inputs chose %v, and the matching is %v", chosen, s.match)
		}
	})
}

func TestToldAuctionSellsAtTheHighestBid(t *testing.T) {
	listenTo(t, "auction:iterations=32", func(s toldSlot) {
		for round := range slices.Chunk(s.steps, 2) {
			bids := round[0]
			wantValues(t, round[1], func(_, queue int) float64 {
				return max(bids.Values[slices.Index(bids.Edges, queue)], s.elsewhere(bids, queue, tape.Outputs))
			})
		}
		if held := s.steps[len(s.steps)-1].Matched; !slices.Equal(held, s.match) {
			t.Fatalf("the inputs hold %v, and the matching is %v", held, s.match)
		}
	})
}

func TestToldAcceptsMakeTheMatching(t *testing.T) {
	for _, name := range []string{"islip", "pim", "ilqf", "qps", "qps-islip"} {
		listenTo(t, name, func(s toldSlot) {
			var accepted []int
			for k, step := range s.steps {
				for _, queue := range step.Edges {
					answers := step.Name == "grants" || step.Name == "accepts"
					if s.lengths[queue] == 0 || answers && !slices.Contains(s.steps[k-1].Edges, queue) {
						t.Fatalf("%s: %s has queue %d, which is empty or was not asked for", name, step.Name, queue)
					}
				}
				if step.Name == "accepts" {
					accepted = append(accepted, step.Edges...)
				}
			}
			if !slices.Equal(accepted, s.match) {
				t.Fatalf("%s: the accepts are %v, and the matching is %v", name, accepted, s.match)
			}
		})
	}
}

func TestToldGrantsFollowThePointers(t *testing.T) {
	listenTo(t, "islip", func(s toldSlot) {
		for round := range slices.Chunk(s.steps, 3) {
			for _, grant := range round[1].Edges {
				j := grant % s.ports
				i := int(round[1].AtOutputs.Values[j])
				for !slices.Contains(round[0].Edges, i*s.ports+j) {
					i = (i + 1) % s.ports
				}
				if i != grant/s.ports {
					t.Fatalf("output %d granted input %d, and its pointer leads to %d", j, grant/s.ports, i)
				}
			}
		}
	})
}
