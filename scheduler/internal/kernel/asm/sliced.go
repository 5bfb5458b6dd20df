package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The layout of a kernel.sliced.
const (
	orderAt      = 2 * sliceBytes
	keysAt       = orderAt + 2*(1024+8)
	keysByPortAt = keysAt + 8*(1024+8)
	nextAt       = keysByPortAt + 8*(1024+8)
	rankAt       = nextAt + 4*2048
	tagAt        = rankAt + 4*1024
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

// fillSteps generates the loop that puts each entry in its next place on both sides. Only
// for bids does it keep those places, and tag a key with more than its sender.
func fillSteps(name string, forBids bool) {
	TEXT(name, NOSPLIT, "func(toOutputs, toInputs *byte, entries *int64, places *uint32, n int)")
	Pragma("noescape")
	sides := []Register{Load(Param("toOutputs"), GP64()), Load(Param("toInputs"), GP64())}
	steps := []Register{sliceFields(sides[0], 1)[0], sliceFields(sides[1], 1)[0]}
	entry, end := Load(Param("entries"), GP64()), Load(Param("n"), GP64())
	LEAQ(Mem{Base: entry, Index: end, Scale: 8}, end)
	places := Load(Param("places"), GP64())
	SUBQ(entry, places) // an entry is as wide as its two places
	Label("entry")
	ports, key := []GPVirtual{GP64(), GP64()}, GP64()
	MOVWQZX(Mem{Base: entry}, ports[0])
	MOVWQZX(Mem{Base: entry, Disp: 2}, ports[1])
	IMUL3L(U32(1<<portBits), Mem{Base: entry, Disp: 4}, key.As32())
	for k, side := range sides {
		place, t := GP64(), GP32()
		next := Mem{Base: side, Index: ports[1-k], Scale: 4, Disp: nextAt}
		MOVL(next, place.As32())
		LEAL(Mem{Base: place, Disp: 16}, t)
		MOVL(t, next)
		MOVL(Mem{Base: sides[1-k], Index: ports[k], Scale: 4, Disp: rankAt}, t)
		MOVL(t, Mem{Base: steps[k], Index: place, Scale: 4})
		if forBids {
			MOVL(place.As32(), Mem{Base: entry, Index: places, Scale: 1, Disp: 4 * k})
			MOVL(Mem{Base: sides[1-k], Index: ports[k], Scale: 4, Disp: tagAt}, t)
			ADDL(key.As32(), t)
		} else {
			LEAL(Mem{Base: key, Index: ports[k], Scale: 1}, t)
		}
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
		storeKeys(best, second, Mem{Base: sliced, Index: port, Scale: 8, Disp: keysByPortAt})
	})
	eachReceiver(sliced, func(ranked, byPort Mem) { move(byPort, ranked) })
	VZEROUPPER()
	RET()
}

// storeKeys writes the keys of eight ports.
func storeKeys(best, second VecVirtual, at Mem) {
	low, high := YMM(), YMM()
	VPUNPCKLDQ(second, best, low)
	VPUNPCKHDQ(second, best, high)
	VMOVDQU(low.AsX(), at)
	VMOVDQU(high.AsX(), at.Offset(16))
	VEXTRACTI128(U8(1), low, at.Offset(32))
	VEXTRACTI128(U8(1), high, at.Offset(48))
}

// eachReceiver loops over the two homes of the keys in each lane of each block.
func eachReceiver(sliced Register, body func(ranked, byPort Mem)) {
	rank, port := GP64(), GP64()
	MOVQ(Mem{Base: sliced, Disp: sliceBytes + 8}, rank)
	SHLQ(U8(3), rank)
	Label("receivers")
	for lane := -8; lane < 0; lane++ {
		MOVWQZX(Mem{Base: sliced, Index: rank, Scale: 2, Disp: orderAt + 2*lane}, port)
		body(Mem{Base: sliced, Index: rank, Scale: 8, Disp: keysAt + 8*lane}, Mem{Base: sliced, Index: port, Scale: 8, Disp: keysByPortAt})
	}
	SUBQ(U8(8), rank)
	JNZ(LabelRef("receivers"))
}

func move(from, to Mem) {
	t := GP64()
	MOVQ(from, t)
	MOVQ(t, to)
}

// passSliced generates a pass from the senders' keys to the receivers'. It returns their checksum.
func passSliced() {
	TEXT("passSlicedAVX2", NOSPLIT, "func(senders, sliced *byte) int32")
	Pragma("noescape")
	senders, sliced := Load(Param("senders"), GP64()), Load(Param("sliced"), GP64())
	fields, blocks, rank := sliceFields(sliced, 2), GP64(), GP64()
	step, depth, portMask, minusOne, checksum := fields[0], fields[1], lowBits(portBits), lowBits(32), YMM()
	MOVQ(Mem{Base: sliced, Disp: sliceBytes + 8}, blocks)
	XORQ(rank, rank)
	VPXOR(checksum, checksum, checksum)

	Label("block")
	receiver, best, second, steps := YMM(), YMM(), YMM(), GP32()
	VPMOVZXWD(Mem{Base: sliced, Index: rank, Scale: 2, Disp: orderAt}, receiver)
	VPXOR(checksum, checksum, best)
	VPXOR(checksum, checksum, second)
	MOVL(Mem{Base: depth}, steps)

	Label("step")
	others, itsSecond := gatherKeys(senders, step)
	key, t := YMM(), YMM()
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

	storeKeys(best, second, Mem{Base: sliced, Index: rank, Scale: 8, Disp: keysAt})
	VPAND(portMask, best, t)
	VPSUBD(minusOne, t, t)
	VPSUBD(minusOne, receiver, receiver)
	VPMADDWD(receiver, t, t)
	VPSIGND(best, t, t) // 0 where no message was above the floor
	VPSUBD(t, checksum, checksum)
	ADDQ(U8(8), rank)
	ADDQ(U8(4), depth)
	DECQ(blocks)
	JNZ(LabelRef("block"))

	across(VPADDD, checksum)
	result := GP32()
	VMOVD(checksum.AsX(), result)
	Store(result, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

// gatherKeys loads the keys of a step's senders.
func gatherKeys(senders, step Register) (best, second VecVirtual) {
	keys := func(lane int) Mem {
		rank := GP64()
		MOVL(Mem{Base: step, Disp: 4 * lane}, rank.As32())
		return Mem{Base: senders, Index: rank, Scale: 8, Disp: keysAt}
	}
	var pairs [4]VecVirtual // of lanes
	for k := range pairs {
		pairs[k] = YMM()
		VMOVQ(keys(2*k), pairs[k].AsX())
		VMOVHPS(keys(2*k+1), pairs[k].AsX(), pairs[k].AsX())
	}
	VINSERTI128(U8(1), pairs[2].AsX(), pairs[0], pairs[0])
	VINSERTI128(U8(1), pairs[3].AsX(), pairs[1], pairs[1])
	best, second = YMM(), YMM()
	VSHUFPS(U8(0x88), pairs[1], pairs[0], best)
	VSHUFPS(U8(0xdd), pairs[1], pairs[0], second)
	return best, second
}

// unpackTops generates the step from a side's keys to its tops.
func unpackTops() {
	TEXT("unpackTopsAVX2", NOSPLIT, "func(sliced *byte, tops *[]int32)")
	Pragma("noescape")
	sliced, portMask, zero := Load(Param("sliced"), GP64()), lowBits(portBits), YMM()
	VPXOR(zero, zero, zero)
	eachReceiver(sliced, move)
	eachEight(func(t tops, port Register) {
		at := Mem{Base: sliced, Index: port, Scale: 8, Disp: keysByPortAt}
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
	VZEROUPPER()
	RET()
}
