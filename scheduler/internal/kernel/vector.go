package kernel

import (
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
)

// DampingSteps is the number that stands for a damping of 1.
const DampingSteps = 256

// Damp moves each of values back towards the same entry of old, by
// damping/DampingSteps of the way. Their length is a multiple of 8.
func Damp(values, old []int32, damping int32) {
	if simd.Vector && len(values) > 0 && len(values)%8 == 0 {
		dampVector(values, old[:len(values)], damping)
		return
	}
	dampGo(values, old, damping)
}

func dampGo(values, old []int32, damping int32) {
	for k, v := range values {
		values[k] = Damped(v, old[k], damping)
	}
}

// Damped is Damp for one value. It rounds down.
func Damped(value, old, damping int32) int32 {
	return value + int32(int64(old-value)*int64(damping)>>8)
}

// Unchosen reports whether some port k has best[k] above a threshold and is
// nowhere in choices. The slices have one length, a multiple of 32.
func Unchosen(best, choices []int32, threshold int32) bool {
	if simd.Vector && len(best) > 0 && len(best)%32 == 0 {
		return unchosenVector(best, choices[:len(best)], threshold)
	}
	return unchosenGo(best, choices, threshold)
}

func unchosenGo(best, choices []int32, threshold int32) bool {
	for k, value := range best {
		if value > threshold && !slices.Contains(choices, int32(k)) {
			return true
		}
	}
	return false
}

// RemoveColumns takes a set out of each row of a matrix of bits.
func RemoveColumns(rows []uint64, columns bitset.Set) {
	done := 0
	if simd.AVX2 && len(rows) >= 4*len(columns) {
		var four [4 * len(wideSet{})]uint64 // rows, which are whole vectors
		for k := range 4 {
			copy(four[k*len(columns):], columns)
		}
		done = len(rows) - len(rows)%(4*len(columns))
		removeAVX2(rows[:done], four[:4*len(columns)])
	}
	removeColumnsGo(rows[done:], columns)
}

func removeColumnsGo(rows []uint64, columns bitset.Set) {
	for w, gone := range columns {
		for at := w; gone != 0 && at < len(rows); at += len(columns) {
			rows[at] &^= gone
		}
	}
}
