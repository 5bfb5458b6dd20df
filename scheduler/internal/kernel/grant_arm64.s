//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

#define rColumns R0
#define rPorts   R1
#define rFirst   R2
#define rBids    R3
#define rChoice  R4
#define rStride  R5
#define rBest    R6
#define rSecond  R7
#define rFrom    R8
#define rRead    R9
#define rWrite   R10
#define rLeft    R11
#define rOutput  R12
#define rEnd     R13
#define rColumn  R14
#define rInput   R15
#define rGain    R19
#define rPrice   R20
#define rHeld    R21
#define rOffered R22

#define vZero     24
#define vNoGrant  25 // a run of four
#define NO_GRANTS [V25.S4, V26.S4, V27.S4, V28.S4]

// FLOOR raises the 32 values at r to 0, and advances r.
#define FLOOR(r) \
	MOVD r, rRead; \
	LOAD_A(rRead); \
	WITH8(V_SMAX, L32, vZero, vA, vA); \
	STORE_A(r)

// An output grants one input, so this visits N entries of the matrix in general
// registers, where vectors would read all N². Until the end, an input's choice has
// the gain of its best grant in the upper half, and the output in the lower.
//
// func takeGrantsVector(columns []int16, ports, first int, bids *[]int32, choice []int32)
TEXT ·takeGrantsVector(SB), NOSPLIT, $0-72
	MOVD columns_base+0(FP), rColumns
	MOVD ports+24(FP), rPorts
	MOVD first+32(FP), rFirst
	MOVD bids+40(FP), rBids
	MOVD choice_base+48(FP), rChoice
	MOVD choice_len+56(FP), rStride

	MOVD Tops_Best(rBids), rBest
	MOVD Tops_Second(rBids), rSecond
	MOVD rChoice, rWrite
	MOVD rStride, rLeft
	MOVW $0x8000ffff, rHeld // the least gain, and output -1
	FILL(L32, rHeld, vNoGrant)
	V_MOV(vNoGrant, vNoGrant+1)
	V_MOV(vNoGrant, vNoGrant+2)
	V_MOV(vNoGrant, vNoGrant+3)
	V_MOVI(0, vZero)

begin:
	FLOOR(rBest)
	FLOOR(rSecond)
	VST1.P NO_GRANTS, 64(rWrite)
	VST1.P NO_GRANTS, 64(rWrite)
	SUB    $32, rLeft
	CBNZ   rLeft, begin

	// The outputs from the first to the last, and then those before the first.
	MOVD Tops_Second(rBids), rSecond
	MOVD Tops_From(rBids), rFrom
	MOVD rFirst, rOutput
	MOVD rPorts, rEnd

stretch:
	MUL rOutput, rStride, rColumn
	ADD rColumn<<1, rColumns, rColumn

output:
	MOVWU (rFrom)(rOutput<<2), rInput
	CMP   rPorts, rInput
	BHS   nextOutput                   // -1: it had no bid
	MOVH  (rColumn)(rInput<<1), rGain
	MOVW  (rSecond)(rOutput<<2), rPrice
	MOVW  (rChoice)(rInput<<2), rHeld
	SUB   rPrice, rGain
	ORR   rGain<<16, rOutput, rOffered
	CMP   rHeld->16, rGain
	CSEL  GT, rOffered, rHeld, rHeld
	MOVW  rHeld, (rChoice)(rInput<<2)

nextOutput:
	ADD rStride<<1, rColumn
	ADD $1, rOutput
	CMP rEnd, rOutput
	BLO output

	MOVD rFirst, rEnd
	MOVD ZR, rFirst
	MOVD ZR, rOutput
	CBNZ rEnd, stretch

	MOVD rChoice, rWrite

dropGains:
	LOAD_A(rChoice)
	WITH8(V_SHL, L32, 16, vA, vA)
	WITH8(V_SSHR, L32, 16, vA, vA)
	STORE_A(rWrite)
	SUB  $32, rStride
	CBNZ rStride, dropGains
	RET

#define rA    R0
#define rB    R1
#define rSet  R2
#define rBits R3

// func differVector(a, b []int32, set []uint64)
TEXT ·differVector(SB), NOSPLIT, $0-72
	MOVD a_base+0(FP), rA
	MOVD a_len+8(FP), rLeft
	MOVD b_base+24(FP), rB
	MOVD set_base+48(FP), rSet
	SET_LANE_BITS

group:
	LOAD_A(rA)
	LOAD_B(rB)
	EACH8(V_CMEQ, L32, vB, vA, vA)
	BITS32(vA)
	FMOVS  F(vA), rBits
	MVNW   rBits, rBits
	MOVW.P rBits, 4(rSet)
	SUB    $32, rLeft
	CBNZ   rLeft, group
	RET
