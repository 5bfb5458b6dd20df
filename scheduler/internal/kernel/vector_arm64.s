//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

#define rValues  R0
#define rOld     R1
#define rLeft    R2
#define rDamping R3

#define vValue  0 // and 1
#define vOld    2 // and 3
#define vFactor 4

#define DAMP(k) \
	V_SUB(L32, vValue+k, vOld+k, vValue+k); \
	V_SQDMULH(L32, vFactor, vValue+k, vValue+k); \
	V_ADD(L32, vOld+k, vValue+k, vValue+k)

// SQDMULH multiplies by a fraction of 2³¹ and rounds down. Such a fraction can be
// -1 but not 1, so this finds old + (old - value)(damping - 1).
//
// func dampVector(values, old []int32, damping int32)
TEXT ·dampVector(SB), NOSPLIT, $0-52
	MOVD values_base+0(FP), rValues
	MOVD values_len+8(FP), rLeft
	MOVD old_base+24(FP), rOld
	MOVW damping+48(FP), rDamping
	CBZ  rDamping, done               // nothing moves, and only this product could saturate
	SUB  $const_DampingSteps, rDamping
	LSL  $23, rDamping                // from 256ths
	FILL(L32, rDamping, vFactor)

eight:
	VLD1   (rValues), [V0.S4, V1.S4]
	VLD1.P 32(rOld), [V2.S4, V3.S4]
	DAMP(0)
	DAMP(1)
	VST1.P [V0.S4, V1.S4], 32(rValues)
	SUB    $8, rLeft
	CBNZ   rLeft, eight

done:
	RET

#define rBest      R0
#define rChoices   R1
#define rPorts     R3
#define rGroup     R4 // its first port
#define rAt        R5
#define rChosen    R6
#define rWanting   R7
#define rTemp      R8

#define vChosen    24
#define vGroup     25
#define vThreshold 26
#define vOne       27
#define vThirtyTwo 28

// BIT_OF turns a port into its bit of the group, or 0 for a port of another.
#define BIT_OF(lane, group, port, bit) \
	V_SUB(lane, group, port, bit); \
	V_UMIN(lane, vThirtyTwo, bit, bit); \
	V_USHL(lane, bit, vOne, bit)

#define EITHER(lane, m, n, d) V_ORR(m, n, d)

// For a group of 32 ports at a time, this makes a mask of those that are chosen,
// and one of those above the threshold.
//
// func unchosenVector(best, choices []int32, threshold int32) bool
TEXT ·unchosenVector(SB), NOSPLIT, $0-57
	MOVD best_base+0(FP), rBest
	MOVD best_len+8(FP), rPorts
	MOVD choices_base+24(FP), rChoices
	MOVW threshold+48(FP), rTemp
	FILL(L32, rTemp, vThreshold)
	MOVD $1, rTemp
	FILL(L32, rTemp, vOne)
	V_SHL(L32, 5, vOne, vThirtyTwo)
	SET_LANE_BITS
	MOVD ZR, rGroup

group:
	FILL(L32, rGroup, vGroup)
	V_MOVI(0, vChosen)
	MOVD rChoices, rAt
	MOVD rPorts, rLeft

choices:
	LOAD_A(rAt)
	WITH8(BIT_OF, L32, vGroup, vA, vA)
	FOLD8(EITHER, L32, vA, vA)
	V_ORR(vA, vChosen, vChosen)
	SUB  $32, rLeft
	CBNZ rLeft, choices

	VMOV V24.D[0], rChosen // vChosen's four lanes, into one
	VMOV V24.D[1], rTemp
	ORR  rTemp, rChosen
	ORR  rChosen>>32, rChosen

	LOAD_A(rBest)
	WITH8(V_CMGT, L32, vThreshold, vA, vA)
	BITS32(vA)
	FMOVS F(vA), rWanting
	BICSW rChosen, rWanting, ZR
	BNE   answer
	ADD   $32, rGroup
	CMP   rPorts, rGroup
	BNE   group

answer:
	CSET NE, rTemp
	MOVB rTemp, ret+56(FP)
	RET
