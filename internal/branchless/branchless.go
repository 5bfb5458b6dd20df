// Package branchless turns conditions into numbers, for the loops in which a
// branch would follow the traffic and so be mispredicted often. Each loop that
// uses it has a benchmark against its plain form.
package branchless

// Bit is 1 if the condition holds, and otherwise 0. It compiles to no branch.
func Bit(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// If is yes if the condition holds, and otherwise no. The compiler would keep
// the branch of an if statement whose result goes into an address.
func If[T ~int | ~int32 | ~int64 | ~uint32 | ~uint64](condition bool, yes, no T) T {
	return no ^ (no^yes)&-T(Bit(condition))
}

// Above is Bit(a > b) as a subtraction. On amd64 Bit writes only a byte of its
// register, and so waits for whatever that held before, which may be a slow load.
func Above(a, b int32) int { return int(uint64(int64(b)-int64(a)) >> 63) }
