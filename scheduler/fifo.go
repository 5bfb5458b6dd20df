package scheduler

import (
	"math"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/ring"
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/offer"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

func init() {
	Register(Registration{
		Name:     "fifo",
		Summary:  "one queue per input, which suffers head-of-line blocking",
		Citation: "Karol, Hluchyj and Morgan, IEEE Trans. Communications, 1987",
		style:    12,
		New: func(s Setup) Scheduler {
			return &fifo{
				random: s.stream(), lines: make([]ring.Queue[int16], s.Ports), unlisted: bitset.New(s.Ports),
				found: make([]oldestCell, s.Ports), heads: offer.NewInbox(s.Ports),
			}
		},
	})
}

// fifo lets each input offer only its oldest cell, which is what a switch
// without virtual output queues does. Each output takes one offer at random.
type fifo struct {
	random rng.Stream
	cursor queues.Cursor
	lines  []ring.Queue[int16] // by input: its cells' outputs, oldest first
	// unlisted has the inputs whose order was missed, or broken by a cell that
	// left out of turn. They have no line until they are next empty.
	unlisted bitset.Set
	found    []oldestCell // by input: the result of its last search
	heads    offer.Inbox
}

// An oldestCell is an input's oldest. It stays so while its queue has a cell of
// that slot, as it does for the whole of a flow.
type oldestCell struct {
	among   *queues.Queues // nil if it must be searched for again
	output  int
	arrival int64
}

func (f *fifo) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	f.follow(q)
	for i := range bitset.Set(q.BusyInputs()).All() {
		if line := &f.lines[i]; line.Len() > 0 {
			f.heads.Add(int(line.Front()), offer.New(i, 1, &f.random))
		} else {
			f.heads.Add(f.oldestQueue(q, i), offer.New(i, 1, &f.random))
		}
	}
	for j, i := range f.heads.Take() {
		match = append(match, pairs.Of(i, j))
	}
	return match
}

func (f *fifo) LastExchanges() (exchanges, bits int) { return 2, 1 }

// follow brings the lines up to date.
func (f *fifo) follow(q *queues.Queues) {
	arrived, departed, ok := f.cursor.Advance(q)
	if !ok || q.Flows() > 0 { // a flow may overtake another in its queue, which no line would show
		for i := range f.lines {
			f.unlist(i)
		}
	}
	lines, allListed := f.lines, f.unlisted.Count() == 0
	for _, p := range arrived {
		if allListed || !f.unlisted.Has(int(p.Input)) {
			lines[p.Input].Push(int16(p.Output))
		}
	}
	for _, p := range departed {
		if line := &lines[p.Input]; line.Len() == 0 || line.Pop() != int16(p.Output) {
			f.unlist(int(p.Input))
		}
	}
	for w, busy := range q.BusyInputs() {
		f.unlisted[w] &= busy
	}
}

func (f *fifo) unlist(input int) {
	f.unlisted.Add(input)
	for line := &f.lines[input]; line.Len() > 0; {
		line.Pop()
	}
}

// oldestQueue returns the output of a busy input's oldest cell. Of cells that
// came in one slot, it takes the one for the lowest output.
func (f *fifo) oldestQueue(q *queues.Queues, input int) int {
	c := &f.found[input]
	if c.among == q && q.Len(input, c.output) > 0 && q.HeadArrival(input, c.output) == c.arrival {
		return c.output
	}
	*c = oldestCell{arrival: math.MaxInt64}
	for j := range bitset.Set(q.Row(input)).All() {
		if arrival := q.HeadArrival(input, j); arrival < c.arrival {
			c.output, c.arrival = j, arrival
		}
	}
	if c.arrival < q.Slot() { // otherwise one as old may yet come for a lower output
		c.among = q
	}
	return c.output
}
