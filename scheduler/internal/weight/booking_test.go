package weight

import (
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

// Each booking is due in the next slot. In the second half, other cells leave instead.
func TestAWeightIsTheCellsThatAreNotBooked(t *testing.T) {
	const ports, slots = 3, 400
	random, m, q := rand.New(rand.NewPCG(1, 1)), New(ports, Rules[0], 1), queues.New(ports, queues.Limits{})
	anyQueue := func() queues.Pair { return pairs.Of(random.IntN(ports), random.IntN(ports)) }
	var due []queues.Pair
	booked := map[queues.Pair]int{}
	for slot := range int64(slots) {
		q.Arrive(slot, []queues.Pair{anyQueue()}, nil)
		m.Update(q)
		q.Forget()
		var fresh []queues.Pair
		for k := range ports * ports {
			i, j := k/ports, k%ports
			want := max(0, q.Len(i, j)-booked[pairs.Of(i, j)])
			if int(m.At(i, j)) != want {
				t.Fatalf("slot %d: queue %d, %d weighs %d, want %d", slot, i, j, m.At(i, j), want)
			}
			if want > 0 && random.IntN(3) == 0 {
				fresh = append(fresh, pairs.Of(i, j))
			}
		}
		for _, p := range fresh {
			m.Book(p)
			booked[p]++
		}
		m.Release(due)
		for _, p := range due {
			booked[p]--
		}
		if slot >= slots/2 {
			due = []queues.Pair{anyQueue(), anyQueue()}
		}
		q.Depart(due, nil)
		due = fresh
	}
}

func TestABookingOutlastsACellThatLeftUnseen(t *testing.T) {
	m, q, cell := New(1, Rules[0], 1), queues.New(1, queues.Limits{}), []queues.Pair{{}}
	q.Arrive(0, cell, nil)
	m.Update(q)
	m.Book(cell[0])
	q.Depart(cell, nil)
	q.Forget()
	m.Update(q)
	q.Arrive(1, cell, nil)
	if m.Update(q); m.At(0, 0) != 0 {
		t.Errorf("one cell with one booking weighs %d", m.At(0, 0))
	}
}
