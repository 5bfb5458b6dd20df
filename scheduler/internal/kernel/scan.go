package kernel

import (
	"math"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
)

// Scan finds the best columns of some rows of w, whose stride is len(price).
// For each row i in rows it sets best[i] to the largest w[i][j] - price[j],
// and row i of ties, a bitset of len(rows) words, to the columns that reach it.
func Scan(w, price []int32, rows bitset.Set, best []int32, ties []uint64) {
	if !simd.Vector {
		scanGo(w, price, rows, best, ties)
		return
	}
	if len(price)%32 != 0 || len(rows) != bitset.Words(len(price)) || len(w) < len(best)*len(price) || len(ties) < len(best)*len(rows) {
		panic("kernel: the matrix, prices and results do not fit")
	}
	switch len(price) {
	case 32:
		scan32Vector(w, price, rows, best, ties)
	case 64:
		scan64Vector(w, price, rows, best, ties)
	default:
		scanVector(w, price, rows, best, ties)
	}
}

func scanGo(w, price []int32, rows bitset.Set, best []int32, ties []uint64) {
	stride, words := len(price), len(rows)
	for i := range rows.All() {
		row, top := w[i*stride:][:stride], int32(math.MinInt32)
		for j, p := range price {
			top = max(top, row[j]-p)
		}
		tied := bitset.Set(ties[i*words:][:words])
		clear(tied)
		for j, p := range price {
			if row[j]-p == top {
				tied.Add(j)
			}
		}
		best[i] = top
	}
}
