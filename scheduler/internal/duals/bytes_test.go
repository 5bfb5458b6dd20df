package duals

import (
	"slices"
	"testing"

	"github.com/switchsim/switchsim/queues"
)

func TestBytesAreUsedAgainOnceEveryQueueFits(t *testing.T) {
	b, q, long := newByteLengths(2), queues.New(2, queues.Limits{}), []queues.Pair{{Input: 0, Output: 1}}
	q.Arrive(0, slices.Repeat(long, empty), nil)
	for update := range 2 * retryAfter {
		if b.update(q) {
			t.Fatalf("update %d has a queue of %d cells in a byte", update, empty)
		}
		q.Forget()
	}
	q.Depart(long, nil)
	if !b.update(q) || b.rows[1] != 1 || b.columns[b.stride] != 1 {
		t.Errorf("the queue lacks %d and %d, want 1", b.rows[1], b.columns[b.stride])
	}
}
