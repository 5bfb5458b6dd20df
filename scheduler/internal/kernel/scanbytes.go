package kernel

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
)

// This file is [Scan] in lanes of one byte, for weights up to MaxByteWeight. The
// lowest price is taken off the others, and a weight off MaxByteWeight, so a
// row's best column has the least sum. That sum is at most MaxByteWeight, so
// one that saturates is of no account.

// MaxByteWeight is the heaviest weight that [ScanBytes] takes.
const MaxByteWeight = math.MaxUint8 - 1

// ByteStride returns the length of a row for ScanBytes.
func ByteStride(ports int) int {
	if ports <= 32 {
		return 32
	}
	return 64 * bitset.Words(ports)
}

// Surcharges returns the lowest price, and sets each surcharge to what its price
// has above that, or at most 255. The number of prices is a multiple of 32.
func Surcharges(price []int32, surcharge []uint8) (lowest int32) {
	if !simd.Vector {
		return surchargesGo(price, surcharge)
	}
	if len(price) == 0 || len(price)%32 != 0 {
		panic("kernel: not a stride")
	}
	return surchargesVector(price, surcharge[:len(price)])
}

func surchargesGo(price []int32, surcharge []uint8) (lowest int32) {
	lowest = slices.Min(price)
	for j, p := range price {
		surcharge[j] = uint8(min(p-lowest, math.MaxUint8))
	}
	return lowest
}

// ScanBytes is Scan. Each of the lacks is MaxByteWeight less a weight. The
// surcharges are as long as a row, and 255 past the last port.
func ScanBytes(lacks, surcharge []uint8, lowest int32, rows bitset.Set, best []int32, ties []uint64) {
	if !simd.Vector {
		scanBytesGo(lacks, surcharge, lowest, rows, best, ties)
		return
	}
	stride, most := len(surcharge), MaxByteWeight-lowest
	if stride != ByteStride(len(best)) || len(rows) != bitset.Words(stride) || len(lacks) < len(best)*stride || len(ties) < len(best)*len(rows) {
		panic("kernel: the matrix, prices and results do not fit")
	}
	switch stride {
	case 32:
		scanBytes32Vector(lacks, surcharge, most, rows, best, ties)
	case 64:
		scanBytes64Vector(lacks, surcharge, most, rows, best, ties)
	case 128:
		scanBytes128Vector(lacks, surcharge, most, rows, best, ties)
	default:
		scanBytesVector(lacks, surcharge, most, rows, best, ties)
	}
}

func scanBytesGo(lacks, surcharge []uint8, lowest int32, rows bitset.Set, best []int32, ties []uint64) {
	stride, words := len(surcharge), len(rows)
	for i := range rows.All() {
		row, least := lacks[i*stride:][:stride], int32(math.MaxUint8)
		for j, s := range surcharge {
			least = min(least, int32(row[j])+int32(s))
		}
		tied := bitset.Set(ties[i*words:][:words])
		clear(tied)
		for j, s := range surcharge {
			tied.AddIf(j, int32(row[j])+int32(s) == least)
		}
		best[i] = MaxByteWeight - least - lowest
	}
}
