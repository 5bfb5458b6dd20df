//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// The min-sum passes. A block of receivers, one to a lane of four vectors, keeps
// its tops in registers while every sender's row goes by, so there is no step
// across lanes.

// The arguments. The tops come as the address of their Best, which is their own.
#define rBlock R0 // the matrix, at the block's first column
#define rPorts R1
#define rFirst R2 // the sender that wins ties
#define rFrom  R3
#define rTo    R4
#define rFloor R5

#define rRowBytes    R6
#define rReceivers   R7 // how many are still to do
#define rToBest      R8
#define rToSecond    R9
#define rToFrom      R10
#define rStart       R11 // the first of a stretch of senders
#define rSenders     R12 // how many of them are still to do
#define rNextSenders R13 // and how many the next stretch has
#define rRow         R14
#define rFour        R15
#define rItsBest     R19 // the addresses of the sender's tops
#define rItsSecond   R20
#define rItsFrom     R21
#define rTemp        R22

// Runs of four.
#define vMessage  0
#define vTemp     4
#define vReceiver 8 // each lane's port
#define vBest     12
#define vSecond   16
#define vFrom     20
#define MESSAGES  [V0.B16, V1.B16, V2.B16, V3.B16]

// The same in every lane.
#define vItsBest   24
#define vItsSecond 25
#define vItsFrom   26
#define vSender    27
#define vMinusOne  28
#define vFloor     29
#define vLanes     30 // how many a vector has

#define FOUR(STEP, lane) STEP(lane, 0); STEP(lane, 1); STEP(lane, 2); STEP(lane, 3)

// The ways to send. Each reads the next sender's tops, and turns its weights into
// messages. Those of 16 bits saturate, so that -32768 stays no edge.
#define OTHERS(lane, k) \
	V_CMEQ(lane, vItsFrom, vReceiver+k, vTemp+k); \
	V_BSL(vItsBest, vItsSecond, vTemp+k)

#define SEND16 \
	VLD1R.P (rItsBest)(rFour), [V(vItsBest).H8]; \
	VLD1R.P (rItsSecond)(rFour), [V(vItsSecond).H8]; \
	VLD1R.P (rItsFrom)(rFour), [V(vItsFrom).H8]; \
	FOUR(OTHERS, L16); \
	EACH4(V_SQSUB, L16, vTemp, vMessage, vMessage)

#define SEND32 \
	VLD1R.P 4(rItsBest), [V(vItsBest).S4]; \
	VLD1R.P 4(rItsSecond), [V(vItsSecond).S4]; \
	VLD1R.P 4(rItsFrom), [V(vItsFrom).S4]; \
	FOUR(OTHERS, L32); \
	EACH4(V_SUB, L32, vTemp, vMessage, vMessage)

#define SEND16_BEST_TO_ALL \
	VLD1R.P (rItsBest)(rFour), [V(vItsBest).H8]; \
	WITH4(V_SQSUB, L16, vItsBest, vMessage, vMessage)

// The ways to receive, for one vector.
#define KEEP_ONE(lane, k) \
	V_CMGT(lane, vBest+k, vMessage+k, vTemp+k); \
	V_BIT(vTemp+k, vSender, vFrom+k); \
	V_SMAX(lane, vMessage+k, vBest+k, vBest+k)

#define KEEP_TWO(lane, k) \
	V_SMIN(lane, vMessage+k, vBest+k, vTemp+k); \
	V_SMAX(lane, vTemp+k, vSecond+k, vSecond+k); \
	KEEP_ONE(lane, k)

// The ways to store a run as int32. They overwrite vMessage and vTemp.
#define STORE16(v, r) \
	V_SXTL(L16, v, vA);     V_SXTL2(L16, v, vA+1); \
	V_SXTL(L16, v+1, vA+2); V_SXTL2(L16, v+1, vA+3); \
	V_SXTL(L16, v+2, vA+4); V_SXTL2(L16, v+2, vA+5); \
	V_SXTL(L16, v+3, vA+6); V_SXTL2(L16, v+3, vA+7); \
	STORE_A(r)

#define STORE32(v, r) \
	V_MOV(v, vMessage); V_MOV(v+1, vMessage+1); V_MOV(v+2, vMessage+2); V_MOV(v+3, vMessage+3); \
	VST1.P MESSAGES, 64(r)

// The ports of the first vector.
#define COUNT16 VMOVQ $0x0003000200010000, $0x0007000600050004, V(vReceiver)
#define COUNT32 VMOVQ $0x0000000100000000, $0x0000000300000002, V(vReceiver)

#define NO_MESSAGE_YET(lane, k) V_MOV(vFloor, vBest+k); V_MOV(vFloor, vSecond+k); V_MOV(vMinusOne, vFrom+k)

// PASS is a whole kernel, once its arguments are loaded. The senders go by in two
// stretches: from rFirst to the last, and then those before rFirst.
#define PASS(lane, COUNT, SEND, KEEP, STORE) \
	MOVD Tops_Best(rTo), rToBest; \
	MOVD Tops_Second(rTo), rToSecond; \
	MOVD Tops_From(rTo), rToFrom; \
	MOVD (Tops_Best+8)(rTo), rRowBytes; \
	LSL  $lane, rRowBytes; \
	MOVD rPorts, rReceivers; \
	MOVD $4, rFour; \
	MOVD $(16>>lane), rTemp; \
	FILL(lane, rTemp, vLanes); \
	FILL(lane, rFloor, vFloor); \
	V_MOVI(0xff, vMinusOne); \
	COUNT; \
block: \
	V_ADD(lane, vLanes, vReceiver, vReceiver+1); \
	V_ADD(lane, vLanes, vReceiver+1, vReceiver+2); \
	V_ADD(lane, vLanes, vReceiver+2, vReceiver+3); \
	FOUR(NO_MESSAGE_YET, lane); \
	MOVD rFirst, rStart; \
	SUB  rFirst, rPorts, rSenders; \
	MOVD rFirst, rNextSenders; \
stretch: \
	MOVD Tops_Best(rFrom), rItsBest; \
	MOVD Tops_Second(rFrom), rItsSecond; \
	MOVD Tops_From(rFrom), rItsFrom; \
	ADD  rStart<<2, rItsBest; \
	ADD  rStart<<2, rItsSecond; \
	ADD  rStart<<2, rItsFrom; \
	MADD rStart, rBlock, rRowBytes, rRow; \
	FILL(lane, rStart, vSender); \
sender: \
	VLD1.P (rRow)(rRowBytes), MESSAGES; \
	SEND; \
	FOUR(KEEP, lane); \
	V_SUB(lane, vMinusOne, vSender, vSender); \
	SUB  $1, rSenders; \
	CBNZ rSenders, sender; \
	\
	MOVD rNextSenders, rSenders; \
	MOVD ZR, rNextSenders; \
	MOVD ZR, rStart; \
	CBNZ rSenders, stretch; \
	\
	STORE(vBest, rToBest); \
	STORE(vSecond, rToSecond); \
	STORE(vFrom, rToFrom); \
	V_ADD(lane, vLanes, vReceiver+3, vReceiver); \
	ADD  $64, rBlock; \
	SUBS $(64>>lane), rReceivers; \
	BGT  block; \
	RET

// func pass32Vector(w []int32, ports int, from, to *[]int32, floor int32)
TEXT ·pass32Vector(SB), NOSPLIT, $0-52
	MOVD w_base+0(FP), rBlock
	MOVD ports+24(FP), rPorts
	MOVD from+32(FP), rFrom
	MOVD to+40(FP), rTo
	MOVW floor+48(FP), rFloor
	MOVD ZR, rFirst
	PASS(L32, COUNT32, SEND32, KEEP_TWO, STORE32)

// func pass16Vector(w []int16, ports int, from, to *[]int32, floor int32)
TEXT ·pass16Vector(SB), NOSPLIT, $0-52
	MOVD w_base+0(FP), rBlock
	MOVD ports+24(FP), rPorts
	MOVD from+32(FP), rFrom
	MOVD to+40(FP), rTo
	MOVW floor+48(FP), rFloor
	MOVD ZR, rFirst
	PASS(L16, COUNT16, SEND16, KEEP_TWO, STORE16)

// func benefits16Vector(w []int16, ports int, from, to *[]int32, floor int32)
TEXT ·benefits16Vector(SB), NOSPLIT, $0-52
	MOVD w_base+0(FP), rBlock
	MOVD ports+24(FP), rPorts
	MOVD from+32(FP), rFrom
	MOVD to+40(FP), rTo
	MOVW floor+48(FP), rFloor
	MOVD ZR, rFirst
	PASS(L16, COUNT16, SEND16_BEST_TO_ALL, KEEP_TWO, STORE16)

// func bids16Vector(w []int16, ports int, from, to *[]int32, floor int32)
TEXT ·bids16Vector(SB), NOSPLIT, $0-52
	MOVD w_base+0(FP), rBlock
	MOVD ports+24(FP), rPorts
	MOVD from+32(FP), rFrom
	MOVD to+40(FP), rTo
	MOVW floor+48(FP), rFloor
	MOVD ZR, rFirst
	PASS(L16, COUNT16, SEND16, KEEP_ONE, STORE16)

// func passFromVector(w []int16, ports, first int, from, to *[]int32, floor int32)
TEXT ·passFromVector(SB), NOSPLIT, $0-60
	MOVD w_base+0(FP), rBlock
	MOVD ports+24(FP), rPorts
	MOVD first+32(FP), rFirst
	MOVD from+40(FP), rFrom
	MOVD to+48(FP), rTo
	MOVW floor+56(FP), rFloor
	PASS(L16, COUNT16, SEND16, KEEP_TWO, STORE16)
