package queues

// A flowEntry is a flow in the pool. It lies in two structures of its queue: a
// ring in order of arrival, and under ShortestFirst a skew heap (Sleator and
// Tarjan, 1986). Sending a cell only shortens the heap's root, so both change
// only when a flow joins or finishes.
type flowEntry struct {
	arrival, serial  int64
	cells, remaining int32
	older, newer     flowIndex // the ring; newer also chains the free entries
	left, right      flowIndex // the heap
}

type flowIndex int32

// noFlow is an entry that is never used, and so has no cell remaining.
const noFlow flowIndex = 0

// A flowQueue is one queue's flows. The zero value is empty.
type flowQueue struct{ first, oldest flowIndex }

type flowPool struct {
	order   FlowOrder
	entries []flowEntry
	free    flowIndex
	held    int
}

func newFlowPool(order FlowOrder) flowPool {
	return flowPool{order: order, entries: make([]flowEntry, 1)}
}

func (p *flowPool) push(q *flowQueue, f flowEntry) {
	at := p.free
	if at == noFlow {
		at, p.entries = flowIndex(len(p.entries)), append(p.entries, flowEntry{})
	}
	e := p.entries
	p.free = e[at].newer
	p.held++
	if q.oldest == noFlow {
		f.older, f.newer = at, at
		e[at], q.first, q.oldest = f, at, at
		return
	}
	f.older, f.newer = e[q.oldest].older, q.oldest
	e[at], e[f.older].newer, e[f.newer].older = f, at, at
	if p.order == ShortestFirst {
		q.first = p.meld(q.first, at)
	}
}

// pop removes the first flow of a queue that has one.
func (p *flowPool) pop(q *flowQueue) {
	e, at := p.entries, q.first
	f := e[at]
	e[f.older].newer, e[f.newer].older = f.newer, f.older
	switch {
	case f.newer == at:
		q.oldest = noFlow
	case q.oldest == at:
		q.oldest = f.newer
	}
	if q.first = q.oldest; p.order == ShortestFirst {
		q.first = p.meld(f.left, f.right)
	}
	e[at].newer, p.free = p.free, at
	p.held--
}

// meld joins two heaps along their right paths, and swaps the children on the way.
func (p *flowPool) meld(a, b flowIndex) (root flowIndex) {
	e, link := p.entries, &root
	for a != noFlow && b != noFlow {
		if e[b].remaining < e[a].remaining || e[b].remaining == e[a].remaining && e[b].serial < e[a].serial {
			a, b = b, a
		}
		top := &e[a]
		*link, a = a, top.right
		top.right, link = top.left, &top.left
	}
	*link = max(a, b) // the one that is left
	return root
}

// arrival returns the slot in which a queue got the cell that has k older ones.
func (p *flowPool) arrival(q flowQueue, k int) int64 {
	f := &p.entries[q.oldest]
	for k >= int(f.remaining) {
		k -= int(f.remaining)
		f = &p.entries[f.newer]
	}
	return f.arrival
}
