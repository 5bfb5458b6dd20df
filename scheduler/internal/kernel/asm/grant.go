package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// takeGrants generates kernel.TakeGrants. As in pass, a block of inputs stays in
// registers while every output's column goes by.
func takeGrants() {
	counting := lanes16.counting("takeGrantsLanes")
	TEXT("takeGrantsAVX2", NOSPLIT, "func(columns []int16, ports int, bids *[]int32, choice []int32)")
	Pragma("noescape")
	columns, ports, choice := base("columns"), Load(Param("ports"), GP64()), base("choice")
	stride, bids := Load(Param("choice").Len(), GP64()), loadTops(Load(Param("bids"), GP64()))
	zero, minusOne, noGain := YMM(), YMM(), YMM()
	VMOVDQU(counting, zero)
	VPCMPEQD(zero, zero, minusOne)
	VPXOR(zero, zero, zero)
	VPSLLW(U8(15), minusOne, noGain)

	first := GP64()
	XORQ(first, first)
	Label("floor")
	for _, values := range []Register{bids.best, bids.second} {
		v, at := YMM(), Mem{Base: values, Index: first, Scale: 4}
		VPMAXSD(at, zero, v)
		VMOVDQU(v, at)
	}
	ADDQ(U8(8), first)
	CMPQ(first, ports)
	JB(LabelRef("floor"))

	XORQ(first, first) // the block's first input
	Label("block")
	var input, best, taken [2]VecVirtual
	offset, output := broadcast(VPBROADCASTW, first.As32()), YMM()
	VMOVDQA(zero, output)
	for k := range 2 {
		input[k], best[k], taken[k] = YMM(), YMM(), YMM()
		VPADDW(counting.Offset(32*k), offset, input[k])
		VMOVDQA(noGain, best[k])
		VMOVDQA(minusOne, taken[k])
	}
	column, j := GP64(), GP64()
	LEAQ(Mem{Base: columns, Index: first, Scale: 2}, column)
	XORQ(j, j)
	Label("output")
	price, granted := YMM(), YMM()
	VPBROADCASTW(Mem{Base: bids.second, Index: j, Scale: 4}, price)
	VPBROADCASTW(Mem{Base: bids.from, Index: j, Scale: 4}, granted)
	for k := range 2 {
		gain, t := YMM(), YMM()
		VMOVDQU(Mem{Base: column, Disp: 32 * k}, gain)
		VPSUBW(price, gain, gain)
		VPCMPEQW(granted, input[k], t)
		VPBLENDVB(t, gain, noGain, gain)
		VPCMPGTW(best[k], gain, t)
		VPBLENDVB(t, output, taken[k], taken[k])
		VPMAXSW(gain, best[k], best[k])
	}
	VPSUBW(minusOne, output, output)
	LEAQ(Mem{Base: column, Index: stride, Scale: 2}, column)
	INCQ(j)
	CMPQ(j, ports)
	JB(LabelRef("output"))

	lanes16.store(taken, Mem{Base: choice, Index: first, Scale: 4})
	ADDQ(U8(32), first)
	CMPQ(first, ports)
	JB(LabelRef("block"))
	VZEROUPPER()
	RET()
}
