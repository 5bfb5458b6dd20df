package matching

import "math"

// topTwo is the largest two of the numbers that a node has seen: Mx₁ and Mx₂
// of section IV-B, or v and u of (18). Of equals, the earliest is first.
type topTwo struct {
	first, second float64
	at            int // where first came from
}

func noneSeen() topTwo { return topTwo{math.Inf(-1), math.Inf(-1), none} }

// columnStart is a column that has seen nothing. If it may stay idle, that is
// one more choice, of weight 0.
func (w matrix) columnStart() topTwo {
	t := noneSeen()
	if w.wide() {
		t.first = 0
	}
	return t
}

func (t *topTwo) see(at int, x float64) {
	switch {
	case x > t.first:
		t.first, t.second, t.at = x, t.first, at
	case x > t.second:
		t.second = x
	}
}

// orElse gives a node that has seen only one edge a second choice.
func (t topTwo) orElse(second float64) topTwo {
	if forbidden(t.second) {
		t.second = second
	}
	return t
}

// except returns the maximum over ℓ ≠ at, in constant time (17).
func (t *topTwo) except(at int) float64 {
	if at != t.at {
		return t.first
	}
	return t.second
}

// benefits ranks the columns for one buyer by wᵢⱼ − pⱼ: (18) and (20).
func benefits(row, prices []float64) topTwo {
	t := noneSeen()
	for j, w := range row {
		t.see(j, w-prices[j])
	}
	return t
}
