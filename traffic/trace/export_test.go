package trace

import "testing"

// LimitWaiting lowers the limit on waiting packets, and on a slot's cells, for one test.
func LimitWaiting(t *testing.T, most int64) {
	old := maxWaiting
	maxWaiting = most
	t.Cleanup(func() { maxWaiting = old })
}
