package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The layout of a kernel.sliced.
const (
	orderAt = 2 * sliceBytes
	keysAt  = orderAt + 2*(1024+8)
	nextAt  = keysAt + 8*(1024+8)
)

const portBits = 10

// lowBits returns a vector whose lanes have so many ones.
func lowBits(n int) VecVirtual {
	v := YMM()
	VPCMPEQD(v, v, v)
	VPSRLD(U8(32-n), v, v)
	return v
}

// eachEight loops over the ports of a kernel.Tops, eight at a time.
func eachEight(body func(t tops, port Register)) {
	pointer := Load(Param("tops"), GP64())
	t, port := loadTops(pointer), GP64()
	XORQ(port, port)
	Label("ports")
	body(t, port)
	ADDQ(U8(8), port)
	CMPQ(port, Mem{Base: pointer, Disp: 8})
	JB(LabelRef("ports"))
}

// fillSteps generates the loop that puts each entry in its next place on both sides.
func fillSteps() {
	TEXT("fillStepsAVX2", NOSPLIT, "func(toOutputs, toInputs *byte, entries *int64, n int)")
	Pragma("noescape")
	sides := []Register{Load(Param("toOutputs"), GP64()), Load(Param("toInputs"), GP64())}
	steps := []Register{sliceFields(sides[0], 1)[0], sliceFields(sides[1], 1)[0]}
	entry, end := Load(Param("entries"), GP64()), Load(Param("n"), GP64())
	LEAQ(Mem{Base: entry, Index: end, Scale: 8}, end)
	Label("entry")
	ports, key := []GPVirtual{GP64(), GP64()}, GP64()
	MOVWQZX(Mem{Base: entry}, ports[0])
	MOVWQZX(Mem{Base: entry, Disp: 2}, ports[1])
	IMUL3L(U32(1<<portBits), Mem{Base: entry, Disp: 4}, key.As32())
	for k, side := range sides {
		sender, place, t := ports[k].As32(), GP64(), GP32()
		next := Mem{Base: side, Index: ports[1-k], Scale: 4, Disp: nextAt}
		MOVL(next, place.As32())
		LEAL(Mem{Base: place, Disp: 16}, t)
		MOVL(t, next)
		LEAL(Mem{Base: key, Index: ports[k], Scale: 1}, t)
		MOVL(sender, Mem{Base: steps[k], Index: place, Scale: 4})
		MOVL(t, Mem{Base: steps[k], Index: place, Scale: 4, Disp: 32})
	}
	ADDQ(U8(8), entry)
	CMPQ(entry, end)
	JB(LabelRef("entry"))
	RET()
}

// packTops generates the step from a side's tops to its keys. It caps each value at the
// greatest weight, which changes no message above the floor.
func packTops() {
	TEXT("packTopsAVX2", NOSPLIT, "func(sliced *byte, tops *[]int32)")
	Pragma("noescape")
	sliced, most, zero := Load(Param("sliced"), GP64()), lowBits(31-portBits), YMM()
	VPXOR(zero, zero, zero)
	eachEight(func(t tops, port Register) {
		best, second, from := YMM(), YMM(), YMM()
		for k, key := range []VecVirtual{best, second} {
			VPMINSD(Mem{Base: []Register{t.best, t.second}[k], Index: port, Scale: 4}, most, key)
			VPSUBD(key, zero, key)
			VPSLLD(U8(portBits), key, key)
		}
		VMOVDQU(Mem{Base: t.from, Index: port, Scale: 4}, from)
		VBLENDVPS(from, best, second, second) // with no From, every edge takes off Best
		VPMAXSD(zero, from, from)
		VPOR(from, best, best)
		low, high := YMM(), YMM()
		VPUNPCKLDQ(second, best, low)
		VPUNPCKHDQ(second, best, high)
		at := Mem{Base: sliced, Index: port, Scale: 8, Disp: keysAt}
		VMOVDQU(low.AsX(), at)
		VMOVDQU(high.AsX(), at.Offset(16))
		VEXTRACTI128(U8(1), low, at.Offset(32))
		VEXTRACTI128(U8(1), high, at.Offset(48))
	})
	VZEROUPPER()
	RET()
}

// passSliced generates a pass from the senders' keys to the receivers' keys and tops.
func passSliced() {
	TEXT("passSlicedAVX2", NOSPLIT, "func(senders, sliced *byte, tops *[]int32)")
	Pragma("noescape")
	sliced, portMask, zero := Load(Param("sliced"), GP64()), lowBits(portBits), YMM()
	VPXOR(zero, zero, zero)
	passBlocks(Load(Param("senders"), GP64()), sliced, zero, portMask)
	unpackTops(sliced, zero, portMask)
	VZEROUPPER()
	RET()
}

func passBlocks(senders, sliced Register, zero, portMask VecVirtual) {
	fields := sliceFields(sliced, 2)
	step, depth, blocks, order := fields[0], fields[1], GP64(), GP64()
	MOVQ(Mem{Base: sliced, Disp: sliceBytes + 8}, blocks)
	LEAQ(Mem{Base: sliced, Disp: orderAt}, order)
	// word is the two keys of the port whose number lies at an address.
	word := func(side Register, number Mem) Mem {
		port := GP64()
		MOVWQZX(number, port)
		return Mem{Base: side, Index: port, Scale: 8, Disp: keysAt}
	}
	// Shuffling keeps to the halves of a vector, so the pairs of lanes go in this order.
	firstLane := [4]int{0, 4, 2, 6}
	Label("block")
	receiver, best, second, steps := YMM(), YMM(), YMM(), GP32()
	VPMOVZXWD(Mem{Base: order}, receiver)
	VMOVDQA(zero, best)
	VMOVDQA(zero, second)
	MOVL(Mem{Base: depth}, steps)

	Label("step")
	var pairs [4]VecVirtual // of receivers
	for k := range pairs {
		pairs[k] = YMM()
		VMOVQ(word(senders, Mem{Base: step, Disp: 4 * firstLane[k]}), pairs[k].AsX())
		VMOVHPS(word(senders, Mem{Base: step, Disp: 4*firstLane[k] + 4}), pairs[k].AsX(), pairs[k].AsX())
	}
	VINSERTI128(U8(1), pairs[1].AsX(), pairs[0], pairs[0])
	VINSERTI128(U8(1), pairs[3].AsX(), pairs[2], pairs[2])
	others, itsSecond, key, t := YMM(), YMM(), YMM(), YMM()
	VSHUFPS(U8(0x88), pairs[2], pairs[0], others)
	VSHUFPS(U8(0xdd), pairs[2], pairs[0], itsSecond)
	VPAND(portMask, others, t)
	VPCMPEQD(receiver, t, t)
	VBLENDVPS(t, itsSecond, others, others)
	VPANDN(others, portMask, others)
	VMOVDQU(Mem{Base: step, Disp: 32}, key)
	VPSUBD(others, key, key)
	VPMAXSD(key, best, t)
	VPMINSD(t, second, second)
	VPMINSD(key, best, best)
	ADDQ(U8(64), step)
	DECL(steps)
	JNZ(LabelRef("step"))

	VPUNPCKLDQ(second, best, pairs[0])
	VPUNPCKHDQ(second, best, pairs[2])
	VEXTRACTI128(U8(1), pairs[0], pairs[1].AsX())
	VEXTRACTI128(U8(1), pairs[2], pairs[3].AsX())
	for k, pair := range pairs {
		VMOVLPS(pair.AsX(), word(sliced, Mem{Base: order, Disp: 2 * firstLane[k]}))
		VMOVHPS(pair.AsX(), word(sliced, Mem{Base: order, Disp: 2*firstLane[k] + 2}))
	}
	ADDQ(U8(16), order)
	ADDQ(U8(4), depth)
	DECQ(blocks)
	JNZ(LabelRef("block"))
}

// unpackTops turns each receiver's two keys into its tops.
func unpackTops(sliced Register, zero, portMask VecVirtual) {
	eachEight(func(t tops, port Register) {
		at := Mem{Base: sliced, Index: port, Scale: 8, Disp: keysAt}
		low, high, best, second, from := YMM(), YMM(), YMM(), YMM(), YMM()
		VMOVDQU(at, low.AsX())
		VMOVDQU(at.Offset(16), high.AsX())
		VINSERTI128(U8(1), at.Offset(32), low, low)
		VINSERTI128(U8(1), at.Offset(48), high, high)
		VSHUFPS(U8(0x88), high, low, best)
		VSHUFPS(U8(0xdd), high, low, second)
		VPAND(portMask, best, from)
		VPCMPEQD(zero, best, low)
		VPOR(low, from, from)
		VMOVDQU(from, Mem{Base: t.from, Index: port, Scale: 4})
		for k, key := range []VecVirtual{best, second} {
			VPSRAD(U8(portBits), key, key)
			VPSUBD(key, zero, key)
			VMOVDQU(key, Mem{Base: []Register{t.best, t.second}[k], Index: port, Scale: 4})
		}
	})
}
