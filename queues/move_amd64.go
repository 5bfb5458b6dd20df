//go:build !purego

package queues

// Both take at least one pair, and report false if they stopped at a port that is out of range.

//go:noescape
func pushBMI(queues *Queues, cells []Pair) (all bool)

//go:noescape
func popBMI(queues *Queues, pairs []Pair, left *Cell) (n int, all bool)
