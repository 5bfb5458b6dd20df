package bitset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMembersAreListedInRisingOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 63, 64, 65, 128, 1024} {
		for _, oneIn := range []int{1, 2, 100} {
			a, b, wantAll := New(n), New(n), []int32{-1}
			var wantBoth, wantWithout []int
			for k := range n {
				inB := random.IntN(2) == 0
				if b.AddIf(k, inB); random.IntN(oneIn) > 0 {
					continue
				}
				a.Add(k)
				if wantAll = append(wantAll, int32(k)); inB {
					wantBoth = append(wantBoth, k)
				} else {
					wantWithout = append(wantWithout, k)
				}
			}
			if got := a.Append([]int32{-1}); !slices.Equal(got, wantAll) {
				t.Errorf("Append of %x: got %v, want %v", a, got, wantAll)
			}
			if got := slices.Collect(Both(a, b)); !slices.Equal(got, wantBoth) {
				t.Errorf("Both of %x and %x: got %v, want %v", a, b, got, wantBoth)
			}
			if got := slices.Collect(Without(a, b)); !slices.Equal(got, wantWithout) {
				t.Errorf("%x Without %x: got %v, want %v", a, b, got, wantWithout)
			}
		}
	}
}

func TestFillLeavesThePortsBelow(t *testing.T) {
	s := New(192)
	for n := 192; n >= 0; n-- {
		s.Fill(n)
		for k := range 192 {
			if s.Has(k) != (k < n) {
				t.Fatalf("filled below %d: %x", n, s)
			}
		}
	}
}
