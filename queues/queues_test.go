package queues_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/queues"
)

// plain is the queues as slices of arrival slots.
type plain map[queues.Pair][]int64

func (p plain) backlog(input, output int) (atInput, forOutput int) {
	for pair, cells := range p {
		if int(pair.Input) == input {
			atInput += len(cells)
		}
		if int(pair.Output) == output {
			forOutput += len(cells)
		}
	}
	return atInput, forOutput
}

func TestQueuesMatchPlainSlices(t *testing.T) {
	for _, n := range []int{1, 3, 65, 130} {
		for _, limits := range []queues.Limits{{}, {PerQueue: 2}, {PerInput: 3}} {
			random := rand.New(rand.NewPCG(1, uint64(n)))
			ports := []int32{0, int32(n / 2), int32(n - 1)}
			some := func(most int) (pairs []queues.Pair) {
				for range random.IntN(most) {
					pairs = append(pairs, queues.Pair{Input: ports[random.IntN(3)], Output: ports[random.IntN(3)]})
				}
				return pairs
			}
			q, want := queues.New(n, limits), plain{}
			for slot := int64(1) << 40; slot < 1<<40+600; slot++ {
				cells := some([]int{16, 2, 6}[slot/100%3])
				var joined []queues.Pair
				var full []int
				for k, p := range cells {
					atInput, _ := want.backlog(int(p.Input), 0)
					if limits.PerQueue > 0 && len(want[p]) == limits.PerQueue || limits.PerInput > 0 && atInput == limits.PerInput {
						full = append(full, k)
					} else {
						want[p], joined = append(want[p], slot), append(joined, p)
					}
				}
				q.Forget()
				if dropped := q.Arrive(slot, cells, nil); !slices.Equal(dropped, full) || !slices.Equal(q.Arrived(), joined) {
					t.Fatalf("dropped %v and took %v, want %v and %v", dropped, q.Arrived(), full, joined)
				}
				served := some(12)
				var left []queues.Cell
				for _, p := range served {
					if len(want[p]) > 0 {
						left, want[p] = append(left, queues.Cell{Pair: p, Arrival: want[p][0]}), want[p][1:]
					}
				}
				if got := q.Depart(served, nil); !slices.Equal(got, left) || len(q.Departed()) != len(left) {
					t.Fatalf("%v left, want %v", got, left)
				}
				compare(t, q, want)
			}
		}
	}
}

func compare(t *testing.T, q *queues.Queues, want plain) {
	t.Helper()
	total := 0
	for p, cells := range want {
		i, j := int(p.Input), int(p.Output)
		total += len(cells)
		atInput, forOutput := want.backlog(i, j)
		if q.Len(i, j) != len(cells) || q.InputLen(i) != atInput || q.OutputLen(j) != forOutput ||
			len(cells) > 0 && q.HeadArrival(i, j) != cells[0] ||
			bitset.Set(q.Row(i)).Has(j) != (len(cells) > 0) || bitset.Set(q.Column(j)).Has(i) != (len(cells) > 0) ||
			bitset.Set(q.BusyInputs()).Has(i) != (atInput > 0) || bitset.Set(q.BusyOutputs()).Has(j) != (forOutput > 0) {
			t.Fatalf("queue %v does not show the cells %v", p, cells)
		}
		if k := len(cells) / 2; len(cells) > 0 && q.Arrival(i, j, k) != cells[k] {
			t.Fatalf("queue %v: cell %d arrived in slot %d, want %d", p, k, q.Arrival(i, j, k), cells[k])
		}
	}
	if q.Total() != total {
		t.Fatalf("the total is %d, want %d", q.Total(), total)
	}
}

func Example() {
	q := queues.New(4, queues.Limits{})
	q.Arrive(7, []queues.Pair{{Input: 0, Output: 2}, {Input: 1, Output: 2}}, nil)
	fmt.Println(q.Len(0, 2), q.OutputLen(2), q.HeadArrival(1, 2))
	// Output: 1 2 7
}

func ExampleCursor() {
	q := queues.New(4, queues.Limits{})
	var cursor queues.Cursor
	q.Arrive(0, []queues.Pair{{Input: 0, Output: 2}}, nil)
	fmt.Println(cursor.Advance(q))
	fmt.Println(cursor.Advance(q)) // nothing is new

	q.Depart([]queues.Pair{{Input: 0, Output: 2}}, nil)
	q.Forget()
	fmt.Println(cursor.Advance(q)) // the departure was missed
	fmt.Println(cursor.Advance(q))
	fmt.Println(cursor.Advance(queues.New(4, queues.Limits{})))
	// Output:
	// [{0 2}] [] true
	// [] [] true
	// [] [] false
	// [] [] true
	// [] [] false
}

// Five million cells take the pool through three blocks.
func TestALargeBacklogKeepsItsOrderAndIsNotCopied(t *testing.T) {
	const slots, perSlot = 5000, 1000
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	q, both := queues.New(3, queues.Limits{}), []queues.Pair{{Input: 0, Output: 1}, {Input: 2, Output: 1}}
	cells := slices.Repeat(both, perSlot/2)
	for slot := range int64(slots) {
		q.Arrive(slot, cells, nil)
		q.Forget()
	}
	runtime.ReadMemStats(&after)
	// Three blocks of 32 MiB, and 2 MiB for the first one's doubling.
	if mebibytes := (after.TotalAlloc - before.TotalAlloc) >> 20; mebibytes > 3*32+2 {
		t.Errorf("%d MiB were allocated", mebibytes)
	}
	var left []queues.Cell
	for slot := range int64(slots) {
		waiting := int(slots-slot) * perSlot
		if q.OutputLen(1) != waiting || q.InputLen(2) != waiting/2 || q.HeadArrival(2, 1) != slot {
			t.Fatalf("%d cells wait since slot %d, want %d since %d", q.OutputLen(1), q.HeadArrival(2, 1), waiting, slot)
		}
		left = q.Depart(cells, left[:0])
		q.Forget()
		if len(left) != perSlot || slices.ContainsFunc(left, func(c queues.Cell) bool { return c.Arrival != slot }) {
			t.Fatalf("the cells of slot %d left out of order", slot)
		}
	}
	if q.BusyInputs()[0] != 0 || q.BusyOutputs()[0] != 0 {
		t.Error("a port of an empty switch is busy")
	}
}
