package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// damp generates kernel.Damp. It multiplies the difference's low byte and the
// rest apart, since the whole product may not fit a lane.
func damp() {
	TEXT("dampVector", NOSPLIT, "func(values, old []int32, damping int32)")
	Pragma("noescape")
	values, old, n := base("values"), base("old"), Load(Param("values").Len(), GP64())
	damping := broadcast(VPBROADCASTD, Load(Param("damping"), GP32()))
	lowByte := YMM()
	VPCMPEQD(damping, damping, lowByte)
	VPSRLD(U8(24), lowByte, lowByte)
	Label("vector")
	value, high, low := YMM(), YMM(), YMM()
	at := Mem{Base: values, Index: n, Scale: 4, Disp: -32}
	VMOVDQU(at, value)
	VMOVDQU(Mem{Base: old, Index: n, Scale: 4, Disp: -32}, high)
	VPSUBD(value, high, high)
	VPAND(lowByte, high, low)
	VPSRAD(U8(8), high, high)
	VPMULLD(damping, high, high)
	VPMULLD(damping, low, low)
	VPSRLD(U8(8), low, low)
	VPADDD(high, value, value)
	VPADDD(low, value, value)
	VMOVDQU(value, at)
	SUBQ(U8(8), n)
	JNZ(LabelRef("vector"))
	VZEROUPPER()
	RET()
}

// unchosen generates kernel.Unchosen. For 32 ports at a time it makes a mask
// of those that are chosen, and one of those above the threshold.
func unchosen() {
	TEXT("unchosenVector", NOSPLIT, "func(best, choices []int32, threshold int32) bool")
	Pragma("noescape")
	best, choices, n := base("best"), base("choices"), Load(Param("best").Len(), GP64())
	threshold := broadcast(VPBROADCASTD, Load(Param("threshold"), GP32()))
	first, k, one := GP64(), GP64(), YMM()
	VPCMPEQD(threshold, threshold, one)
	VPSRLD(U8(31), one, one)
	XORQ(first, first)
	Label("group")
	offset, chosen := broadcast(VPBROADCASTD, first.As32()), YMM()
	VPXOR(one, one, chosen)
	XORQ(k, k)
	Label("vectors")
	for v := range 4 {
		bit := YMM()
		VMOVDQU(Mem{Base: choices, Index: k, Scale: 4, Disp: 32 * v}, bit)
		VPSUBD(offset, bit, bit)
		VPSLLVD(bit, one, bit) // 0 for a port of another group
		VPOR(bit, chosen, chosen)
	}
	ADDQ(U8(32), k)
	CMPQ(k, n)
	JB(LabelRef("vectors"))
	across(func(ops ...Op) { VPOR(ops[0], ops[1], ops[2]) }, chosen)

	wanting, part := GP32(), GP32()
	XORL(wanting, wanting)
	for v := 3; v >= 0; v-- {
		above := YMM()
		VMOVDQU(Mem{Base: best, Index: first, Scale: 4, Disp: 32 * v}, above)
		VPCMPGTD(threshold, above, above)
		VMOVMSKPS(above, part)
		SHLL(U8(8), wanting)
		ORL(part, wanting)
	}
	VMOVD(chosen.AsX(), part)
	NOTL(part)
	TESTL(part, wanting)
	JNZ(LabelRef("done"))
	ADDQ(U8(32), first)
	CMPQ(first, n) // leaves the zero flag set after the last group
	JB(LabelRef("group"))
	Label("done")
	result := GP8()
	SETNE(result)
	Store(result, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

// remove generates the loop of kernel.RemoveColumns. It takes each vector of
// the pattern out of the words, over and over.
func remove() {
	TEXT("removeAVX2", NOSPLIT, "func(words, pattern []uint64)")
	Pragma("noescape")
	words, pattern, n, period := base("words"), base("pattern"), Load(Param("words").Len(), GP64()), Load(Param("pattern").Len(), GP64())
	first, at, gone, kept := GP64(), GP64(), YMM(), YMM()
	XORQ(first, first)
	Label("pattern")
	VMOVDQU(Mem{Base: pattern, Index: first, Scale: 8}, gone)
	MOVQ(first, at)
	Label("vector")
	VPANDN(Mem{Base: words, Index: at, Scale: 8}, gone, kept)
	VMOVDQU(kept, Mem{Base: words, Index: at, Scale: 8})
	ADDQ(period, at)
	CMPQ(at, n)
	JB(LabelRef("vector"))
	ADDQ(U8(4), first)
	CMPQ(first, period)
	JB(LabelRef("pattern"))
	VZEROUPPER()
	RET()
}
