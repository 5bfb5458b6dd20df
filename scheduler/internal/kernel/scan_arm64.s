//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"
#include "rows_arm64.h"

// The row scan in 32-bit lanes. Profits, which are weights less prices, are in vA
// and vB, 32 columns each, and prices in vC.

#define rTiesBytes R15 // of a row

#define vTop     24 // and three more to work in
#define vLargest 28

// PROFITS loads the next 32 columns into a run.
#define PROFITS(LOAD, v) \
	LOAD(rRow); \
	LOAD_C(rPrice); \
	EACH8(V_SUB, L32, vC, v, v)

// SPREAD puts the largest lane of v in every lane of vTop, and in the row's best.
#define SPREAD(v) \
	V_SMAXV(L32, v, vTop); \
	FMOVS F(vTop), (rBest)(rIndex<<2); \
	V_DUP(L32, vTop, vTop)

// TIES turns a run of profits into the bits of those that equal vTop.
#define TIES(v) \
	WITH8(V_CMEQ, L32, vTop, v, v); \
	BITS32(v)

// func scan32Vector(w, price []int32, rows []uint64, best []int32, ties []uint64)
TEXT ·scan32Vector(SB), NOSPLIT, $0-120
	MOVD w_base+0(FP), rMatrix
	MOVD price_base+24(FP), rPrices
	MOVD rows_base+48(FP), rRows
	MOVD rows_len+56(FP), rWords
	MOVD best_base+72(FP), rBest
	MOVD ties_base+96(FP), rTies
	SET_LANE_BITS
	LOAD_C(rPrices)

	EACH_ROW
	ADD   rIndex<<7, rMatrix, rRow
	LOAD_A(rRow)
	EACH8(V_SUB, L32, vC, vA, vA)
	FOLD8(V_SMAX, L32, vA, vTop)
	SPREAD(vTop)
	TIES(vA)
	FMOVD F(vA), (rTies)(rIndex<<3)
	END_ROWS
	RET

// func scan64Vector(w, price []int32, rows []uint64, best []int32, ties []uint64)
TEXT ·scan64Vector(SB), NOSPLIT, $0-120
	MOVD w_base+0(FP), rMatrix
	MOVD price_base+24(FP), rPrices
	MOVD rows_base+48(FP), rRows
	MOVD rows_len+56(FP), rWords
	MOVD best_base+72(FP), rBest
	MOVD ties_base+96(FP), rTies
	SET_LANE_BITS

	EACH_ROW
	ADD   rIndex<<8, rMatrix, rRow
	MOVD  rPrices, rPrice
	PROFITS(LOAD_A, vA)
	PROFITS(LOAD_B, vB)
	EACH8(V_SMAX, L32, vA, vB, vC)
	FOLD8(V_SMAX, L32, vC, vTop)
	SPREAD(vTop)
	TIES(vA)
	TIES(vB)
	ADD   rIndex<<3, rTies, rTied
	FSTPS (F0, F8), (rTied) // vA and vB
	END_ROWS
	RET

// A longer row does not fit the registers, so this goes over it twice.
//
// func scanVector(w, price []int32, rows []uint64, best []int32, ties []uint64)
TEXT ·scanVector(SB), NOSPLIT, $0-120
	MOVD w_base+0(FP), rMatrix
	MOVD price_base+24(FP), rPrices
	MOVD rows_base+48(FP), rRows
	MOVD rows_len+56(FP), rWords
	MOVD best_base+72(FP), rBest
	MOVD ties_base+96(FP), rTies
	MOVD price_len+32(FP), rStride
	LSL  $3, rWords, rTiesBytes
	SET_LANE_BITS

	EACH_ROW
	MUL  rIndex, rStride, rRow
	ADD  rRow<<2, rMatrix, rRow
	MOVD rPrices, rPrice
	PROFITS(LOAD_A, vA)
	FOLD8(V_SMAX, L32, vA, vTop)
	V_MOV(vTop, vLargest)
	SUB  $32, rStride, rLeft

largest:
	PROFITS(LOAD_A, vA)
	FOLD8(V_SMAX, L32, vA, vTop)
	V_SMAX(L32, vTop, vLargest, vLargest)
	SUB  $32, rLeft
	CBNZ rLeft, largest
	SPREAD(vLargest)

	SUB  rStride<<2, rRow
	MOVD rPrices, rPrice
	MOVD rStride, rLeft
	MADD rIndex, rTies, rTiesBytes, rTied

equal:
	PROFITS(LOAD_A, vA)
	TIES(vA)
	FMOVS.P F(vA), 4(rTied)
	SUB     $32, rLeft
	CBNZ    rLeft, equal

	TBZ  $5, rStride, wholeWords
	MOVW ZR, (rTied)

wholeWords:
	END_ROWS
	RET
