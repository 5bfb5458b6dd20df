package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const bidShift = portBits + 1

// raise generates kernel.Bids.Raise. The entry before the first of highest takes the inputs with no best.
func raise() {
	complements := constant("complements", 2046, 2044, 2042, 2040, 2038, 2036, 2034, 2032, 16)
	TEXT("raiseAVX2", NOSPLIT, "func(highest *int32, ports int, benefits, prices *[]int32, margin, damping int32) (losers int)")
	Pragma("noescape")
	highest, ports, losers := Load(Param("highest"), GP64()), Load(Param("ports"), GP64()), YMM()
	VPXOR(losers, losers, losers)
	eights := func(label string, body func(at func(Register) Mem)) {
		port := GP64()
		XORQ(port, port)
		Label(label)
		body(func(array Register) Mem { return Mem{Base: array, Index: port, Scale: 4} })
		ADDQ(U8(8), port)
		CMPQ(port, ports)
		JB(LabelRef(label))
	}

	benefits, keys := loadTops(Load(Param("benefits"), GP64())), AllocLocal(32)
	margin, bidder, stride := broadcast(VPBROADCASTD, Load(Param("margin"), GP32())), YMM(), YMM()
	VMOVDQU(complements, bidder)
	VPBROADCASTD(complements.Offset(32), stride)
	eights("collect", func(at func(Register) Mem) {
		key, keen := YMM(), YMM()
		VMOVDQU(at(benefits.best), key)
		VPCMPGTD(margin, key, keen)
		VPSUBD(keen, losers, losers)
		VPSUBD(at(benefits.second), key, key)
		VPSLLD(U8(bidShift), key, key)
		VPSUBD(keen, bidder, keen)
		VPOR(keen, key, key)
		VPSUBD(stride, bidder, bidder)
		VMOVDQU(key, keys)
		for lane := range 8 {
			output, bid, old := GP64(), GP32(), GP32()
			MOVLQSX(at(benefits.from).Offset(4*lane), output)
			MOVL(keys.Offset(4*lane), bid)
			its := Mem{Base: highest, Index: output, Scale: 4}
			MOVL(its, old)
			CMPL(bid, old)
			CMOVLGT(bid, old)
			MOVL(old, its)
		}
	})

	prices, damping := loadTops(Load(Param("prices"), GP64())), broadcast(VPBROADCASTD, Load(Param("damping"), GP32()))
	zero, one, portMask := YMM(), lowBits(1), lowBits(portBits)
	VPXOR(zero, zero, zero)
	VPSUBD(damping, zero, damping)
	eights("award", func(at func(Register) Mem) {
		key, rise, bid, unsold := YMM(), YMM(), YMM(), YMM()
		VMOVDQU(at(highest), key)
		VMOVDQU(zero, at(highest))
		VPSRLD(U8(bidShift), key, rise)
		VPADDD(at(prices.best), rise, bid)
		VPCMPEQD(zero, bid, unsold)
		VPMULLD(damping, rise, rise)
		VPSRAD(U8(8), rise, rise)
		VPADDD(rise, bid, bid)
		VMOVDQU(bid, at(prices.best))
		VPANDN(one, unsold, bid)
		VPAND(key, bid, bid)
		VPSUBD(bid, losers, losers)
		VPSRLD(U8(1), key, key)
		VPANDN(portMask, key, key)
		VPOR(unsold, key, key)
		VMOVDQU(key, at(prices.from))
	})

	across(VPADDD, losers)
	result := GP64()
	VMOVD(losers.AsX(), result.As32())
	Store(result, ReturnIndex(0))
	VZEROUPPER()
	RET()
}
