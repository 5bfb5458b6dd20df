//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"
#include "rows_arm64.h"

// The row scan in lanes of one byte. The sums of lacks and prices are in vA,
// and the prices in vB.

#define vLeast   24 // and three more to work in
#define vSoFar   28
#define vZero    29
#define vOwnBits 30 // in each byte, the bit of its column

// VLD4 deals 64 columns to four vectors in turn, which is the order that TIES64 needs.
#define SUMS        [V0.B16, V1.B16, V2.B16, V3.B16]
#define MORE_SUMS   [V4.B16, V5.B16, V6.B16, V7.B16]
#define PRICES      [V8.B16, V9.B16, V10.B16, V11.B16]
#define MORE_PRICES [V12.B16, V13.B16, V14.B16, V15.B16]

// SPREAD puts the least lane of v in every lane of vLeast, and sets the row's best.
#define SPREAD(v) \
	V_UMINV(L8, v, vLeast); \
	FMOVS F(vLeast), rTemp; \
	V_DUP(L8, vLeast, vLeast); \
	EOR   $255, rTemp; \
	MOVW  rTemp, (rBest)(rIndex<<2)

// TIES64 turns four dealt vectors of sums into the bits of those that equal vLeast,
// in the lower half of the last. A lane has four neighbouring columns. It gathers
// their bits in both its nibbles, and the narrowing joins those of two lanes.
#define TIES64(v) \
	WITH4(V_CMEQ, L8, vLeast, v, v); \
	V_SRI(L8, 1, v, v+1); \
	V_SRI(L8, 1, v+2, v+3); \
	V_SRI(L8, 2, v+1, v+3); \
	V_SRI(L8, 4, v+3, v+3); \
	V_SHRN(L8, 4, v+3, v+3)

// NARROW packs two vectors into one with lanes of half the width, and saturates.
#define NARROW(lane, v, d) V_UQXTN(lane, v, d); V_UQXTN2(lane, v+1, d)

// func scanBytes32Vector(lacks, price []uint8, rows []uint64, best []int32, ties []uint64)
TEXT ·scanBytes32Vector(SB), NOSPLIT, $0-120
	MOVD lacks_base+0(FP), rMatrix
	MOVD price_base+24(FP), rPrices
	MOVD rows_base+48(FP), rRows
	MOVD rows_len+56(FP), rWords
	MOVD best_base+72(FP), rBest
	MOVD ties_base+96(FP), rTies
	VLD1  (rPrices), [V8.B16, V9.B16]
	VMOVQ $0x8040201008040201, $0x8040201008040201, V(vOwnBits)
	V_MOVI(0, vZero)

	EACH_ROW
	ADD   rIndex<<5, rMatrix, rRow
	VLD1  (rRow), [V0.B16, V1.B16]
	V_UQADD(L8, vB, vA, vA)
	V_UQADD(L8, vB+1, vA+1, vA+1)
	V_UMIN(L8, vA, vA+1, vLeast)
	SPREAD(vLeast)
	V_CMEQ(L8, vLeast, vA, vA)
	V_CMEQ(L8, vLeast, vA+1, vA+1)
	V_AND(vOwnBits, vA, vA)
	V_AND(vOwnBits, vA+1, vA+1)
	V_ADDP(L8, vA+1, vA, vA)
	V_ADDP(L8, vZero, vA, vA)
	V_ADDP(L8, vZero, vA, vA)
	FMOVD F(vA), (rTies)(rIndex<<3)
	END_ROWS
	RET

// func scanBytes64Vector(lacks, price []uint8, rows []uint64, best []int32, ties []uint64)
TEXT ·scanBytes64Vector(SB), NOSPLIT, $0-120
	MOVD lacks_base+0(FP), rMatrix
	MOVD price_base+24(FP), rPrices
	MOVD rows_base+48(FP), rRows
	MOVD rows_len+56(FP), rWords
	MOVD best_base+72(FP), rBest
	MOVD ties_base+96(FP), rTies
	VLD4 (rPrices), PRICES

	EACH_ROW
	ADD   rIndex<<6, rMatrix, rRow
	VLD4  (rRow), SUMS
	EACH4(V_UQADD, L8, vB, vA, vA)
	FOLD4(V_UMIN, L8, vA, vLeast)
	SPREAD(vLeast)
	TIES64(vA)
	FMOVD F3, (rTies)(rIndex<<3)
	END_ROWS
	RET

// func scanBytes128Vector(lacks, price []uint8, rows []uint64, best []int32, ties []uint64)
TEXT ·scanBytes128Vector(SB), NOSPLIT, $0-120
	MOVD lacks_base+0(FP), rMatrix
	MOVD price_base+24(FP), rPrices
	MOVD rows_base+48(FP), rRows
	MOVD rows_len+56(FP), rWords
	MOVD best_base+72(FP), rBest
	MOVD ties_base+96(FP), rTies
	VLD4.P 64(rPrices), PRICES
	VLD4   (rPrices), MORE_PRICES

	EACH_ROW
	ADD    rIndex<<7, rMatrix, rRow
	VLD4.P 64(rRow), SUMS
	VLD4   (rRow), MORE_SUMS
	EACH8(V_UQADD, L8, vB, vA, vA)
	FOLD8(V_UMIN, L8, vA, vLeast)
	SPREAD(vLeast)
	TIES64(vA)
	TIES64(vA+4)
	ADD    rIndex<<4, rTies, rTied
	FSTPD  (F3, F7), (rTied)
	END_ROWS
	RET

// This goes over a longer row twice, a word of columns at a time.
//
// func scanBytesVector(lacks, price []uint8, rows []uint64, best []int32, ties []uint64)
TEXT ·scanBytesVector(SB), NOSPLIT, $0-120
	MOVD lacks_base+0(FP), rMatrix
	MOVD price_base+24(FP), rPrices
	MOVD rows_base+48(FP), rRows
	MOVD rows_len+56(FP), rWords
	MOVD best_base+72(FP), rBest
	MOVD ties_base+96(FP), rTies
	MOVD price_len+32(FP), rStride

	EACH_ROW
	MUL  rIndex, rStride, rRow
	ADD  rRow>>3, rTies, rTied
	ADD  rMatrix, rRow
	MOVD rPrices, rPrice
	MOVD rStride, rLeft
	V_MOVI(0xff, vSoFar)

least:
	VLD1.P 64(rRow), SUMS
	VLD1.P 64(rPrice), PRICES
	EACH4(V_UQADD, L8, vB, vA, vA)
	FOLD4(V_UMIN, L8, vA, vLeast)
	V_UMIN(L8, vLeast, vSoFar, vSoFar)
	SUB    $64, rLeft
	CBNZ   rLeft, least
	SPREAD(vSoFar)

	SUB  rStride, rRow
	MOVD rPrices, rPrice
	MOVD rStride, rLeft

equal:
	VLD4.P  64(rRow), SUMS
	VLD4.P  64(rPrice), PRICES
	EACH4(V_UQADD, L8, vB, vA, vA)
	TIES64(vA)
	FMOVD.P F3, 8(rTied)
	SUB     $64, rLeft
	CBNZ    rLeft, equal
	END_ROWS
	RET

#define rNarrow   R0
#define rPositive R3

// func narrowVector(price []int32, narrow []uint8, positive []uint64)
TEXT ·narrowVector(SB), NOSPLIT, $0-72
	MOVD price_base+0(FP), rPrices
	MOVD price_len+8(FP), rLeft
	MOVD narrow_base+24(FP), rNarrow
	MOVD positive_base+48(FP), rPositive
	MOVD rPrices, rPrice
	V_MOVI(0, vZero)
	SET_LANE_BITS

pack:
	LOAD_A(rPrices)
	WITH8(V_SMAX, L32, vZero, vA, vA)
	STORE_A(rPrice)
	NARROW(L16, vA, vB)
	NARROW(L16, vA+2, vB+1)
	NARROW(L16, vA+4, vB+2)
	NARROW(L16, vA+6, vB+3)
	NARROW(L8, vB, vC)
	NARROW(L8, vB+2, vC+1)
	VST1.P  [V16.B16, V17.B16], 32(rNarrow)
	WITH8(V_CMGT, L32, vZero, vA, vA)
	BITS32(vA)
	FMOVS.P F(vA), 4(rPositive)
	SUB     $32, rLeft
	CBNZ    rLeft, pack
	RET
