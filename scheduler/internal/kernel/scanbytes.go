package kernel

import (
	"math"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
)

// This file is [Scan] in lanes of one byte, for prices of 0 or more. A weight is taken
// off MaxByteWeight, so a row's best column has the least sum of that and its price.
// A sum saturates where the weight is below the price, which floors the best at 0.

// MaxByteWeight is the heaviest weight that [ScanBytes] takes.
const MaxByteWeight = math.MaxUint8

// ByteStride returns the length of a row for ScanBytes.
func ByteStride(ports int) int {
	if ports <= 32 {
		return 32
	}
	return 64 * bitset.Words(ports)
}

// Narrow raises the negative prices to 0, writes each as a byte of at most 255,
// and sets those that are positive. The number of prices is a multiple of 32.
func Narrow(price []int32, narrow []uint8, positive bitset.Set) {
	if !simd.Vector {
		narrowGo(price, narrow, positive)
		return
	}
	if len(price) == 0 || len(price)%32 != 0 {
		panic("kernel: not a stride")
	}
	narrowVector(price, narrow[:len(price)], positive[:bitset.Words(len(price))])
}

func narrowGo(price []int32, narrow []uint8, positive bitset.Set) {
	clear(positive)
	for j, p := range price {
		price[j], narrow[j] = max(0, p), uint8(min(max(0, p), math.MaxUint8))
		positive.AddIf(j, p > 0)
	}
}

// ScanBytes is Scan, but that a best is at least 0, and one of 0 ties with every column.
// Each of the lacks is MaxByteWeight less a weight. The prices are as long as a row.
func ScanBytes(lacks, price []uint8, rows bitset.Set, best []int32, ties []uint64) {
	if !simd.Vector {
		scanBytesGo(lacks, price, rows, best, ties)
		return
	}
	stride := len(price)
	if stride != ByteStride(len(best)) || len(rows) != bitset.Words(stride) || len(lacks) < len(best)*stride || len(ties) < len(best)*len(rows) {
		panic("kernel: the matrix, prices and results do not fit")
	}
	switch stride {
	case 32:
		scanBytes32Vector(lacks, price, rows, best, ties)
	case 64:
		scanBytes64Vector(lacks, price, rows, best, ties)
	case 128:
		scanBytes128Vector(lacks, price, rows, best, ties)
	default:
		scanBytesVector(lacks, price, rows, best, ties)
	}
}

func scanBytesGo(lacks, price []uint8, rows bitset.Set, best []int32, ties []uint64) {
	stride, words := len(price), len(rows)
	for i := range rows.All() {
		gain := func(j int) int32 { return max(0, MaxByteWeight-int32(lacks[i*stride+j])-int32(price[j])) }
		best[i] = 0
		for j := range price {
			best[i] = max(best[i], gain(j))
		}
		tied := bitset.Set(ties[i*words:][:words])
		clear(tied)
		for j := range price {
			tied.AddIf(j, gain(j) == best[i])
		}
	}
}
