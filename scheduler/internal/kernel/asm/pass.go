package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// lanes is the instructions for one width of message.
type lanes struct {
	goType                             string
	bytes                              int
	sub, min, max, dup, equal, greater func(...Op)
}

var (
	lanes16 = lanes{"int16", 2, VPSUBW, VPMINSW, VPMAXSW, VPBROADCASTW, VPCMPEQW, VPCMPGTW}
	lanes32 = lanes{"int32", 4, VPSUBD, VPMINSD, VPMAXSD, VPBROADCASTD, VPCMPEQD, VPCMPGTD}
)

// counting returns the lane numbers of two vectors.
func (l lanes) counting(name string) Mem {
	words := make([]uint32, 16)
	for k := range uint32(16) {
		if words[k] = k; l.bytes == 2 {
			words[k] = 2*k | (2*k+1)<<16
		}
	}
	return constant(name, words...)
}

// tops is the addresses of a kernel.Tops.
type tops struct{ best, second, from Register }

func loadTops(pointer Register) tops {
	fields := sliceFields(pointer, 3)
	return tops{fields[0], fields[1], fields[2]}
}

// pass generates kernel.Pass. A block of receivers, one to a lane of two
// vectors, keeps its tops in registers while every sender's row goes by, so
// there is no step across lanes.
func pass(name string, l lanes, readSecond, writeSecond bool) {
	counting := l.counting(name + "Lanes")
	TEXT(name, NOSPLIT, "func(w []"+l.goType+", ports int, from, to *[]int32, floor int32)")
	Pragma("noescape")
	w, ports := base("w"), Load(Param("ports"), GP64())
	from := loadTops(Load(Param("from"), GP64()))
	toPointer := Load(Param("to"), GP64())
	to, stride := loadTops(toPointer), GP64()
	MOVQ(Mem{Base: toPointer, Disp: 8}, stride)

	first := GP64() // the block's first receiver
	XORQ(first, first)
	Label("block")
	var receiver, best, second, bestSender [2]VecVirtual
	floor := Load(Param("floor"), GP32())
	minusOne, sender := YMM(), YMM()
	offset := broadcast(l.dup, first.As32())
	VPCMPEQD(offset, offset, minusOne)
	VPXOR(offset, offset, sender)
	l.sub(offset, sender, offset)
	for k := range 2 {
		receiver[k], bestSender[k] = YMM(), YMM()
		best[k], second[k] = broadcast(l.dup, floor), broadcast(l.dup, floor)
		VMOVDQU(counting.Offset(32*k), receiver[k])
		l.sub(offset, receiver[k], receiver[k])
		VMOVDQA(minusOne, bestSender[k])
	}

	row, s := GP64(), GP64()
	LEAQ(Mem{Base: w, Index: first, Scale: uint8(l.bytes)}, row)
	XORQ(s, s)
	Label("sender")
	itsBest, itsSecond, itsFrom := YMM(), YMM(), YMM()
	l.dup(Mem{Base: from.best, Index: s, Scale: 4}, itsBest)
	if readSecond {
		l.dup(Mem{Base: from.second, Index: s, Scale: 4}, itsSecond)
		l.dup(Mem{Base: from.from, Index: s, Scale: 4}, itsFrom)
	}
	for k := range 2 {
		t, message := YMM(), YMM()
		VMOVDQU(Mem{Base: row, Disp: 32 * k}, message)
		if readSecond {
			l.equal(itsFrom, receiver[k], t)
			VPBLENDVB(t, itsSecond, itsBest, t)
			l.sub(t, message, message)
		} else {
			l.sub(itsBest, message, message)
		}
		l.greater(best[k], message, t)
		VPBLENDVB(t, sender, bestSender[k], bestSender[k])
		if writeSecond {
			l.min(message, best[k], t)
			l.max(t, second[k], second[k])
		}
		l.max(message, best[k], best[k])
	}
	l.sub(minusOne, sender, sender)
	LEAQ(Mem{Base: row, Index: stride, Scale: uint8(l.bytes)}, row)
	INCQ(s)
	CMPQ(s, ports)
	JB(LabelRef("sender"))

	l.store(best, Mem{Base: to.best, Index: first, Scale: 4})
	if writeSecond {
		l.store(second, Mem{Base: to.second, Index: first, Scale: 4})
	}
	l.store(bestSender, Mem{Base: to.from, Index: first, Scale: 4})
	ADDQ(U8(64/l.bytes), first)
	CMPQ(first, ports)
	JB(LabelRef("block"))
	VZEROUPPER()
	RET()
}

// store writes the lanes of a block as 32-bit numbers.
func (l lanes) store(block [2]VecVirtual, to Mem) {
	for k, v := range block {
		if l.bytes == 4 {
			VMOVDQU(v, to.Offset(32*k))
			continue
		}
		wide := YMM()
		VPMOVSXWD(v.AsX(), wide)
		VMOVDQU(wide, to.Offset(64*k))
		VEXTRACTI128(U8(1), v, v.AsX())
		VPMOVSXWD(v.AsX(), wide)
		VMOVDQU(wide, to.Offset(64*k+32))
	}
}
