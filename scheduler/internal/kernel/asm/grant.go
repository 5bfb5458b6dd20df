package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A ring takes a block of 32 receivers past every row of a 16-bit matrix, from
// the parameter "first" on and round again to it.
type ring struct{ matrix, ports, stride, block Register }

// eachRow emits body once. It gets the row's number in a register and in every
// lane, and the address of the block's part of the row.
func (r ring) eachRow(body func(number Register, inLanes VecVirtual, row Mem)) {
	number, end, row := Load(Param("first"), GP64()), GP64(), GP64()
	inLanes, minusOne := broadcast(VPBROADCASTW, number.(GPVirtual).As32()), YMM()
	VPCMPEQD(inLanes, inLanes, minusOne)
	MOVQ(r.ports, end)
	MOVQ(number, row)
	IMULQ(r.stride, row)
	ADDQ(r.block, row)
	LEAQ(Mem{Base: r.matrix, Index: row, Scale: 2}, row)
	Label("row")
	body(number, inLanes, Mem{Base: row})
	VPSUBW(minusOne, inLanes, inLanes)
	LEAQ(Mem{Base: row, Index: r.stride, Scale: 2}, row)
	INCQ(number)
	CMPQ(number, end)
	JB(LabelRef("row"))

	CMPQ(end, r.ports)
	JB(LabelRef("done"))
	Load(Param("first"), end)
	XORQ(number, number)
	VPXOR(inLanes, inLanes, inLanes)
	LEAQ(Mem{Base: r.matrix, Index: r.block, Scale: 2}, row)
	TESTQ(end, end)
	JNZ(LabelRef("row"))
	Label("done")
}

// eachBlock emits body once, and ends the function. It gets the ports of the block's lanes.
func (r ring) eachBlock(counting Mem, body func(ports [2]VecVirtual)) {
	XORQ(r.block, r.block)
	Label("block")
	offset, ports := broadcast(VPBROADCASTW, r.block.(GPVirtual).As32()), [2]VecVirtual{YMM(), YMM()}
	for k, v := range ports {
		VPADDW(counting.Offset(32*k), offset, v)
	}
	body(ports)
	ADDQ(U8(32), r.block)
	CMPQ(r.block, r.ports)
	JB(LabelRef("block"))
	VZEROUPPER()
	RET()
}

// filled returns a block with one 16-bit value in every lane.
func filled(value Register) [2]VecVirtual {
	return [2]VecVirtual{broadcast(VPBROADCASTW, value), broadcast(VPBROADCASTW, value)}
}

func immediate(value uint32) Register {
	r := GP32()
	MOVL(U32(value), r)
	return r
}

// entry fills a vector with one port's entry of a slice of int32.
func entry(slice, port Register) VecVirtual {
	v := YMM()
	VPBROADCASTW(Mem{Base: slice, Index: port, Scale: 4}, v)
	return v
}

// passFrom generates kernel.PassFrom.
func passFrom() {
	counting := lanes16.counting("passFromLanes")
	TEXT("passFromVector", NOSPLIT, "func(w []int16, ports, first int, from, to *[]int32, floor int32)")
	Pragma("noescape")
	r := ring{base("w"), Load(Param("ports"), GP64()), GP64(), GP64()}
	fromPointer := Load(Param("from"), GP64())
	MOVQ(Mem{Base: fromPointer, Disp: 8}, r.stride)
	from := loadTops(fromPointer)
	r.eachBlock(counting, func(receiver [2]VecVirtual) {
		floor := Load(Param("floor"), GP32())
		best, second, bestSender := filled(floor), filled(floor), filled(immediate(0xffff))
		r.eachRow(func(s Register, sender VecVirtual, row Mem) {
			itsBest, itsSecond, itsFrom := entry(from.best, s), entry(from.second, s), entry(from.from, s)
			for k := range 2 {
				t, message := YMM(), YMM()
				VMOVDQU(row.Offset(32*k), message)
				VPCMPEQW(itsFrom, receiver[k], t)
				VPBLENDVB(t, itsSecond, itsBest, t)
				VPSUBSW(t, message, message)
				VPCMPGTW(best[k], message, t)
				VPBLENDVB(t, sender, bestSender[k], bestSender[k])
				VPMINSW(message, best[k], t)
				VPMAXSW(t, second[k], second[k])
				VPMAXSW(message, best[k], best[k])
			}
		})
		to := loadTops(Load(Param("to"), GP64()))
		lanes16.store(best, Mem{Base: to.best, Index: r.block, Scale: 4})
		lanes16.store(second, Mem{Base: to.second, Index: r.block, Scale: 4})
		lanes16.store(bestSender, Mem{Base: to.from, Index: r.block, Scale: 4})
	})
}

// takeGrants generates kernel.TakeGrants.
func takeGrants() {
	counting := lanes16.counting("takeGrantsLanes")
	TEXT("takeGrantsVector", NOSPLIT, "func(columns []int16, ports, first int, bids *[]int32, choice []int32)")
	Pragma("noescape")
	r := ring{base("columns"), Load(Param("ports"), GP64()), Load(Param("choice").Len(), GP64()), GP64()}
	bids := loadTops(Load(Param("bids"), GP64()))
	zero, noGain, j := broadcast(VPBROADCASTW, immediate(0)), broadcast(VPBROADCASTW, immediate(0x8000)), GP64()
	XORQ(j, j)
	Label("floor")
	for _, values := range []Register{bids.best, bids.second} {
		v, at := YMM(), Mem{Base: values, Index: j, Scale: 4}
		VPMAXSD(at, zero, v)
		VMOVDQU(v, at)
	}
	ADDQ(U8(8), j)
	CMPQ(j, r.ports)
	JB(LabelRef("floor"))

	r.eachBlock(counting, func(input [2]VecVirtual) {
		best, taken := filled(immediate(0x8000)), filled(immediate(0xffff))
		r.eachRow(func(j Register, output VecVirtual, column Mem) {
			price, granted := entry(bids.second, j), entry(bids.from, j)
			for k := range 2 {
				gain, t := YMM(), YMM()
				VMOVDQU(column.Offset(32*k), gain)
				VPSUBW(price, gain, gain)
				VPCMPEQW(granted, input[k], t)
				VPBLENDVB(t, gain, noGain, gain)
				VPCMPGTW(best[k], gain, t)
				VPBLENDVB(t, output, taken[k], taken[k])
				VPMAXSW(gain, best[k], best[k])
			}
		})
		lanes16.store(taken, Mem{Base: base("choice"), Index: r.block, Scale: 4})
	})
}

// differ generates kernel.Differ, for 32 ports at a time.
func differ() {
	TEXT("differVector", NOSPLIT, "func(a, b []int32, set []uint64)")
	Pragma("noescape")
	a, b, set, n, k := base("a"), base("b"), base("set"), Load(Param("a").Len(), GP64()), GP64()
	XORQ(k, k)
	Label("group")
	equal, part := GP32(), GP32()
	XORL(equal, equal)
	for v := 3; v >= 0; v-- {
		t := YMM()
		VMOVDQU(Mem{Base: a, Index: k, Scale: 4, Disp: 32 * v}, t)
		VPCMPEQD(Mem{Base: b, Index: k, Scale: 4, Disp: 32 * v}, t, t)
		VMOVMSKPS(t, part)
		SHLL(U8(8), equal)
		ORL(part, equal)
	}
	NOTL(equal)
	MOVL(equal, Mem{Base: set})
	ADDQ(U8(4), set)
	ADDQ(U8(32), k)
	CMPQ(k, n)
	JB(LabelRef("group"))
	VZEROUPPER()
	RET()
}
