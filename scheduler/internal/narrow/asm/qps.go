package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// secondToRest has VPSHUFB copy the second of four lanes to the last two, and clear the first two.
var secondToRest = constant("secondToRest", 1<<32-1, 1<<32-1, 0x07060504, 0x07060504, 1<<32-1, 1<<32-1, 0x07060504, 0x07060504)

// runningSums adds up the two halves of a row side by side, one in each half of
// the vectors, since few instructions cross between those.
func (w width) runningSums(row Mem) (sums []VecVirtual, totals VecVirtual) {
	for k := range int(w) {
		sum, moved := YMM(), YMM()
		VBROADCASTI128(row.Offset(16*k), sum)
		VINSERTI128(U8(1), row.Offset(16*(int(w)+k)), sum, sum)
		VPSLLQ(U8(32), sum, moved)
		VPADDD(moved, sum, sum)
		VPSHUFB(secondToRest, sum, moved)
		VPADDD(moved, sum, sum)
		if k > 0 {
			VPADDD(totals, sum, sum)
		}
		sums, totals = append(sums, sum), YMM()
		VPSHUFD(U8(0xff), sum, totals)
	}
	return sums, totals
}

// draw generates sample.Proportional.Draw. The output is the number of running
// sums that do not pass a random point.
func (w width) draw(row Mem, stream GPVirtual) GPVirtual {
	sums, totals := w.runningSums(row)
	firstHalf, both, total := YMM(), XMM(), GP64()
	VPERM2I128(U8(0x08), totals, totals, firstHalf) // 0 in the low half
	VEXTRACTI128(U8(1), totals, both)
	VPADDD(totals.AsX(), both, both)
	VMOVD(both, total.As32())

	point := YMM()
	VMOVD(below(stream, total).As32(), both)
	VPBROADCASTD(both, point)
	VPSUBD(firstHalf, point, point)
	for _, sum := range sums {
		VPCMPGTD(point, sum, sum)
	}
	passed, output := laneBits(sums, false), GP64()
	POPCNTQ(passed, passed)
	MOVL(U32(8*w), output.As32())
	SUBQ(passed, output)
	return output
}

// weighted generates Weighted.
func weighted() {
	TEXT("weightedAVX2", NOSPLIT, "func(weights *int32, ports int, inputs uint64) (found uint64)")
	forEachWidth(func(w width) {
		weights, left, found := pointer("weights").Base, GP64(), GP64()
		Load(Param("inputs"), left)
		XORQ(found, found)
		w.label("input")
		bit, with, i, all := GP64(), GP64(), GP64(), YMM()
		BLSIQ(left, bit)
		TZCNTQ(left, i)
		row := w.row(weights, i)
		VMOVDQU(row, all)
		for k := 1; k < int(w); k++ {
			VPOR(row.Offset(32*k), all, all)
		}
		LEAQ(Mem{Base: found, Index: bit, Scale: 1}, with)
		VPTEST(all, all)
		CMOVQNE(with, found)
		BLSRQ(left, left)
		JNZ(w.ref("input"))
		Store(found, Return("found"))
	})
}

// drawEach generates DrawEach.
func drawEach() {
	TEXT("drawEachAVX2", NOSPLIT, "func(weights *int32, ports int, inputs, outputs []int, random *uint64)")
	forEachWidth(func(w width) {
		weights, random, stream, k := pointer("weights").Base, pointer("random"), GP64(), GP64()
		inputs, outputs, n := Load(Param("inputs").Base(), GP64()), Load(Param("outputs").Base(), GP64()), Load(Param("inputs").Len(), GP64())
		MOVQ(random, stream)
		XORQ(k, k)
		w.label("input")
		i := GP64()
		MOVQ(Mem{Base: inputs, Index: k, Scale: 8}, i)
		MOVQ(w.draw(w.row(weights, i), stream), Mem{Base: outputs, Index: k, Scale: 8})
		INCQ(k)
		CMPQ(k, n)
		JB(w.ref("input"))
		MOVQ(stream, random)
	})
}

// A handshake is the state of QPS between its steps.
type handshake struct {
	width
	best                     Mem // offer, by output
	inputs, outputs, offered GPVirtual
	stream, greatest         GPVirtual
}

// qps generates QPS.
func qps() {
	TEXT("qpsAVX2", NOSPLIT, "func(weights *int32, ports, iterations int, inputs, outputs, random *uint64, match *uint64) (greatest uint64)")
	room := AllocLocal(8 * 64)
	forEachWidth(func(w width) {
		h := handshake{w, w.zeroWords(room), GP64(), GP64(), GP64(), GP64(), GP64()}
		MOVQ(pointer("inputs"), h.inputs)
		MOVQ(pointer("outputs"), h.outputs)
		MOVQ(pointer("random"), h.stream)
		XORQ(h.greatest, h.greatest)

		h.propose(true)
		w.label("round")
		h.accept()
		TESTQ(h.inputs, h.inputs)
		JZ(w.ref("done"))
		DECQ(argument("iterations"))
		JZ(w.ref("done"))
		h.propose(false)
		JMP(w.ref("round"))

		w.label("done")
		MOVQ(h.inputs, pointer("inputs"))
		MOVQ(h.outputs, pointer("outputs"))
		MOVQ(h.stream, pointer("random"))
		Store(h.greatest, Return("greatest"))
	})
}

// propose lets each free input make an offer.Offer. Only one to a free output
// draws a lot, so each draw waits for the last, except in the first round.
func (h handshake) propose(first bool) {
	loop := "propose"
	if first {
		loop = "proposeFirst"
	}
	left := GP64()
	MOVQ(h.inputs, left)
	XORQ(h.offered, h.offered)
	h.label(loop)
	i := GP64()
	TZCNTQ(left, i)
	row := h.row(pointer("weights").Base, i)
	j, offer, before := h.draw(row, h.stream), GP64(), GP64()
	MOVL(row.Idx(j, 4), offer.As32())
	SHLQ(U8(32), offer)
	ORQ(i, offer)
	if !first {
		MOVQ(h.stream, before)
	}
	next(h.stream)
	SHRQ(U8(42), RDX)
	SHLQ(U8(10), RDX)
	ORQ(RDX, offer)
	if !first {
		XORL(EDX, EDX)
		BTQ(j, h.outputs)
		CMOVQCC(before, h.stream)
		CMOVQCC(RDX, offer)
	}
	CMPQ(offer, h.greatest)
	CMOVQHI(offer, h.greatest)
	MOVQ(h.best.Idx(j, 8), RDX)
	CMPQ(RDX, offer)
	CMOVQHI(RDX, offer)
	MOVQ(offer, h.best.Idx(j, 8))
	BTSQ(j, h.offered)
	BLSRQ(left, left)
	JNZ(h.ref(loop))
}

// accept lets each free output take its best offer, and moves the parameter match on.
func (h handshake) accept() {
	match := pointer("match")
	ANDQ(h.outputs, h.offered)
	JZ(h.ref("accepted"))
	XORQ(h.offered, h.outputs)
	h.label("accept")
	i, j := GP64(), GP64()
	TZCNTQ(h.offered, j)
	MOVQ(h.best.Idx(j, 8), i)
	ANDL(U8(63), i.As32())
	BTRQ(i, h.inputs)
	appendPair(match, i, j)
	BLSRQ(h.offered, h.offered)
	JNZ(h.ref("accept"))
	MOVQ(match.Base, argument("match"))
	h.label("accepted")
}
