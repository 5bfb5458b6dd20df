package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/bitset"
)

func TestARoundOfBidsAndGrantsMatchesItsTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 9))
	for _, n := range sizes {
		for _, most := range []int32{2, 300, math.MaxInt16} {
			stride, first := strideOf(n), random.IntN(n)
			rows, columns := narrowed(fill(random, n*stride, 1, most)), make([]int16, n*stride)
			for at := range rows {
				if i, j := at/stride, at%stride; j >= n || random.IntN(n) > 2 {
					rows[at] = math.MinInt16
				} else {
					columns[j*stride+i] = rows[at]
				}
			}
			gains, want := randomTops(random, n, 0, most), NewTops(stride)
			got := &Tops{guarded[int32](t, stride), guarded[int32](t, stride), guarded[int32](t, stride), nil}
			compare := func(kernel string) {
				if !slices.Equal(got.Best[:n], want.Best[:n]) || !slices.Equal(got.Second[:n], want.Second[:n]) || !slices.Equal(got.From[:n], want.From[:n]) {
					t.Fatalf("%s, %d ports, values to %d: got %v, want %v", kernel, n, most, got, want)
				}
			}
			for _, floor := range []int16{0, math.MinInt16} {
				PassFrom(rows, n, first, gains, got, floor)
				passFromGo(rows, n, first, gains, want, int32(floor))
				compare("PassFrom")
			}
			choice, wantChoice := guarded[int32](t, stride), make([]int32, stride)
			TakeGrants(columns, n, first, got, choice)
			takeGrantsGo(columns, n, first, want, wantChoice)
			if compare("TakeGrants"); !slices.Equal(choice[:n], wantChoice[:n]) {
				t.Errorf("%d ports, values to %d: chose %v, want %v", n, most, choice[:n], wantChoice[:n])
			}
		}
	}
}

func TestDifferMatchesItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 10))
	for _, n := range sizes {
		a, b, got, want := fill(random, strideOf(n), -1, 1), fill(random, strideOf(n), -1, 1), guarded[uint64](t, bitset.Words(n)), bitset.New(n)
		clear(got)
		Differ(a, b, got)
		if differGo(a, b, want); !slices.Equal(got, want) {
			t.Errorf("%d ports: got %x, want %x", n, got, want)
		}
	}
}
