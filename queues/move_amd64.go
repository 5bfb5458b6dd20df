//go:build !purego

package queues

// All take at least one pair. The first two report false if they stopped at a port that is out of range.

//go:noescape
func pushBMI(queues *Queues, cells []Pair) (all bool)

//go:noescape
func popBMI(queues *Queues, pairs []Pair, left *Cell) (n int, all bool)

//go:noescape
func pushSmallBMI(queues *Queues, cells []Pair)

//go:noescape
func popSmallBMI(queues *Queues, pairs []Pair, left *Cell) (n int)
