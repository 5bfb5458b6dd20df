package queues

import "github.com/switchsim/switchsim/internal/branchless"

// A list is one queue's cells, linked in a ring: the newest leads to the oldest.
type list struct {
	newest   place // means nothing while length is 0
	length   int32
	accepted int64
}

// append makes a cell the newest, and returns the one that it must follow: in
// an empty list, itself.
func (l *list) append(fresh place) (before place) {
	before = branchless.If(l.length == 0, fresh, l.newest)
	l.newest = fresh
	l.length++
	l.accepted++
	return before
}

// link puts the first free cell, which lies at free, into a ring after before.
// It returns the next free one.
func link(before, fresh *cell, free place, slot int64) place {
	next := fresh.next
	*fresh = cell{slot, free}
	fresh.next, before.next = before.next, free
	return next
}

// unlink takes the oldest cell from a list that has one, puts it before the
// free ones, and returns its place.
func (l *list) unlink(newest, oldest *cell, free place) place {
	at := newest.next
	newest.next = oldest.next
	oldest.next = free
	l.length--
	return at
}
