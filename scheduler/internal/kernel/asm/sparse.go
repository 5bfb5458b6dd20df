package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The layout of a kernel.Sliced.
const (
	tableLength = 1024 + 8
	orderAt     = 2 * sliceBytes
	sentAt      = orderAt + 2*tableLength
	gotAt       = sentAt + 8*tableLength
)

const portBits, packedWidth = 10, 21

// passSliced generates kernel.Sliced.Pass. A lane has room for a key,
// sender − message·2¹⁰, which orders as an entry does. Each sender's tops are
// packed into a word of two halves, best·2¹⁰ + sender and (best − second)·2¹⁰ + from.
// A key is then −weight·2¹⁰ plus the first half, less the second if it is for that receiver.
func passSliced() {
	counting := lanes32.counting("portNumbers")
	TEXT("passSlicedAVX2", NOSPLIT, "func(sliced *[]int64, from, to *[]int32)")
	Pragma("noescape")
	sliced := Load(Param("sliced"), GP64())
	zero, ones, portMask := YMM(), YMM(), YMM()
	VPXOR(zero, zero, zero)
	VPCMPEQD(zero, zero, ones)
	VPSRLD(U8(32-portBits), ones, portMask)

	packTops(sliced, counting, ones)
	passBlocks(sliced, zero, portMask)
	unpackTops(sliced, zero, portMask)
	VZEROUPPER()
	RET()
}

// eachEight loops over the ports of a kernel.Tops, eight at a time.
func eachEight(name string, body func(t tops, port Register)) {
	pointer := Load(Param(name), GP64())
	t, port := loadTops(pointer), GP64()
	XORQ(port, port)
	Label(name + "Ports")
	body(t, port)
	ADDQ(U8(8), port)
	CMPQ(port, Mem{Base: pointer, Disp: 8})
	JB(LabelRef(name + "Ports"))
}

// packTops caps each value at the greatest weight, which changes no message above the floor.
// Its words lie in the order of the ports.
func packTops(sliced Register, counting Mem, ones VecVirtual) {
	most, eight, sender := YMM(), YMM(), YMM()
	VPSRLD(U8(32-packedWidth), ones, most)
	VPSRLD(U8(31), ones, eight)
	VPSLLD(U8(3), eight, eight)
	VMOVDQU(counting, sender)
	eachEight("from", func(t tops, port Register) {
		best, gap, from, none := YMM(), YMM(), YMM(), YMM()
		VPMINSD(Mem{Base: t.best, Index: port, Scale: 4}, most, best)
		VPMINSD(Mem{Base: t.second, Index: port, Scale: 4}, most, gap)
		VMOVDQU(Mem{Base: t.from, Index: port, Scale: 4}, from)
		VPSUBD(gap, best, gap)
		VPSLLD(U8(portBits), gap, gap)
		VPOR(from, gap, gap)
		VPSRAD(U8(31), from, none)
		VPANDN(gap, none, gap)
		VPSLLD(U8(portBits), best, best)
		VPOR(sender, best, best)
		VPADDD(eight, sender, sender)
		low, high := YMM(), YMM()
		VPUNPCKLDQ(gap, best, low)
		VPUNPCKHDQ(gap, best, high)
		at := Mem{Base: sliced, Index: port, Scale: 8, Disp: sentAt}
		VMOVDQU(low.AsX(), at)
		VMOVDQU(high.AsX(), at.Offset(16))
		VEXTRACTI128(U8(1), low, at.Offset(32))
		VEXTRACTI128(U8(1), high, at.Offset(48))
	})
}

func passBlocks(sliced Register, zero, portMask VecVirtual) {
	fields := sliceFields(sliced, 2)
	step, depth, blocks, order := fields[0], fields[1], GP64(), GP64()
	MOVQ(Mem{Base: sliced, Disp: sliceBytes + 8}, blocks)
	LEAQ(Mem{Base: sliced, Disp: orderAt}, order)
	// word is the entry of a table for the port whose number lies at an address.
	word := func(table int, number Mem) Mem {
		port := GP64()
		MOVWQZX(number, port)
		return Mem{Base: sliced, Index: port, Scale: 8, Disp: table}
	}
	// Shuffling keeps to the halves of a vector, so its lanes hold a block's
	// receivers in the order 0, 1, 4, 5, 2, 3, 6, 7.
	Label("block")
	receiver, best, second, steps := YMM(), YMM(), YMM(), GP32()
	VPSHUFD(U8(0xd8), Mem{Base: order}, receiver.AsX())
	VPMOVZXWD(receiver.AsX(), receiver)
	VMOVDQA(zero, best)
	VMOVDQA(zero, second)
	MOVL(Mem{Base: depth}, steps)

	Label("step")
	var pairs [4]VecVirtual // of receivers
	for k := range pairs {
		pairs[k] = YMM()
		VMOVQ(word(sentAt, Mem{Base: step, Disp: 16 * k}), pairs[k].AsX())
		VMOVHPS(word(sentAt, Mem{Base: step, Disp: 16*k + 8}), pairs[k].AsX(), pairs[k].AsX())
	}
	VINSERTI128(U8(1), pairs[1].AsX(), pairs[0], pairs[0])
	VINSERTI128(U8(1), pairs[3].AsX(), pairs[2], pairs[2])
	others, gap, key, t := YMM(), YMM(), YMM(), YMM()
	VSHUFPS(U8(0x88), pairs[2], pairs[0], others)
	VSHUFPS(U8(0xdd), pairs[2], pairs[0], gap)
	VPXOR(receiver, gap, gap)
	VPAND(portMask, gap, t)
	VPCMPEQD(zero, t, t)
	VPAND(t, gap, gap)
	VMOVDQU(Mem{Base: step}, key)
	VSHUFPS(U8(0xdd), Mem{Base: step, Disp: 32}, key, key)
	VPSLLD(U8(portBits), key, key)
	VPADDD(others, key, key)
	VPSUBD(gap, key, key)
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
		VMOVLPS(pair.AsX(), word(gotAt, Mem{Base: order, Disp: 4 * k}))
		VMOVHPS(pair.AsX(), word(gotAt, Mem{Base: order, Disp: 4*k + 2}))
	}
	ADDQ(U8(16), order)
	ADDQ(U8(4), depth)
	DECQ(blocks)
	JNZ(LabelRef("block"))
}

// unpackTops turns each receiver's two keys into its tops.
func unpackTops(sliced Register, zero, portMask VecVirtual) {
	eachEight("to", func(t tops, port Register) {
		at := Mem{Base: sliced, Index: port, Scale: 8, Disp: gotAt}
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
