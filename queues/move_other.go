//go:build !amd64 || purego

package queues

// These are never called, since simd.AVX2 is false in this build.

func pushBMI(*Queues, []Pair) bool              { return false }
func popBMI(*Queues, []Pair, *Cell) (int, bool) { return 0, false }
func pushSmallBMI(*Queues, []Pair)              {}
func popSmallBMI(*Queues, []Pair, *Cell) int    { return 0 }
