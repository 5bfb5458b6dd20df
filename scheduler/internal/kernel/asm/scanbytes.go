package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// narrow generates kernel.Narrow. Packing saturates.
func narrow() {
	TEXT("narrowVector", NOSPLIT, "func(price []int32, narrow []uint8, positive []uint64)")
	Pragma("noescape")
	price, narrow, positive, n := base("price"), base("narrow"), base("positive"), Load(Param("price").Len(), GP64())
	zero, order, j, mask := YMM(), YMM(), GP64(), GP32()
	VPXOR(zero, zero, zero)
	VMOVDQU(packOrder, order)
	XORQ(j, j)
	Label("pack")
	var v [4]VecVirtual
	for k := range v {
		v[k] = YMM()
		at := Mem{Base: price, Index: j, Scale: 4, Disp: 32 * k}
		VPMAXSD(at, zero, v[k])
		VMOVDQU(v[k], at)
	}
	VPACKSSDW(v[1], v[0], v[0])
	VPACKSSDW(v[3], v[2], v[2])
	VPACKUSWB(v[2], v[0], v[0])
	VPERMD(v[0], order, v[0])
	VMOVDQU(v[0], Mem{Base: narrow, Index: j, Scale: 1})
	VPCMPEQB(zero, v[0], v[0])
	VPMOVMSKB(v[0], mask)
	NOTL(mask)
	MOVL(mask, Mem{Base: positive})
	ADDQ(U8(4), positive)
	ADDQ(U8(32), j)
	CMPQ(j, n)
	JB(LabelRef("pack"))
	VZEROUPPER()
	RET()
}

// scanBytes generates kernel.ScanBytes for one stride, whose row then stays in
// registers, or for any multiple of 64 from 192 if stride is 0.
func scanBytes(name string, stride int) {
	TEXT(name, NOSPLIT, "func(lacks, price []uint8, rows []uint64, best []int32, ties []uint64)")
	Pragma("noescape")
	lacks, price, best, ties := base("lacks"), base("price"), base("best"), base("ties")
	rowBytes := Load(Param("price").Len(), GP64())
	held := make([]VecVirtual, stride/32)
	for k := range held {
		held[k] = YMM()
		VMOVDQU(Mem{Base: price, Disp: 32 * k}, held[k])
	}
	eachMember("row", base("rows"), inPlace(Param("rows").Len()), func(i GPVirtual) {
		row := GP64()
		MOVQ(i, row)
		IMULQ(rowBytes, row)
		var least Register
		if stride == 0 {
			least = scanManyBytes(lacks, row, price, rowBytes, ties)
		} else {
			least = scanFewBytes(Mem{Base: lacks, Index: row, Scale: 1}, held, ties, i)
		}
		XORL(U32(255), least)
		MOVL(least, Mem{Base: best, Index: i, Scale: 4})
	})
	VZEROUPPER()
	RET()
}

func scanFewBytes(row Mem, price []VecVirtual, ties Register, i GPVirtual) Register {
	sums := make([]VecVirtual, len(price))
	for k := range sums {
		sums[k] = YMM()
		VPADDUSB(row.Offset(32*k), price[k], sums[k])
	}
	least, value := leastByte(reduce(VPMINUB, sums))
	tied := Mem{Base: ties, Index: i, Scale: 8}
	if len(sums) == 4 {
		tied = Mem{Base: GP64()}
		LEAQ(Mem{Base: ties, Index: i, Scale: 8}, tied.Base)
		tied.Index, tied.Scale = i, 8
	}
	for k, sum := range sums {
		mask := GP64()
		VPCMPEQB(least, sum, sum)
		VPMOVMSKB(sum, mask.As32())
		if len(sums) == 1 {
			MOVQ(mask, tied)
		} else {
			MOVL(mask.As32(), tied.Offset(4*k))
		}
	}
	return value
}

// heldWords is how much of a long row stays in registers between the two passes.
const heldWords = 6

// scanManyBytes goes over a row of three words or more twice, a word of columns at a time.
func scanManyBytes(lacks, row, price, rowBytes, ties Register) Register {
	at, tied := GP64(), GP64()
	MOVQ(row, tied)
	SHRQ(U8(3), tied)
	ADDQ(ties, tied)
	ADDQ(lacks, row)
	sum := func(index Register, offset int) VecVirtual {
		v := YMM()
		VMOVDQU(Mem{Base: row, Index: index, Scale: 1, Disp: offset}, v)
		VPADDUSB(Mem{Base: price, Index: index, Scale: 1, Disp: offset}, v, v)
		return v
	}
	leaveAfter := func(words int, label string) {
		if words >= 3 {
			CMPQ(rowBytes, U32(64*words))
			JE(LabelRef(label))
		}
	}
	var held [2 * heldWords]VecVirtual
	all := YMM()
	VPCMPEQB(all, all, all)
	for k := range held {
		held[k] = sum(nil, 32*k)
		if VPMINUB(held[k], all, all); k%2 == 1 {
			leaveAfter(k/2+1, "found")
		}
	}
	MOVQ(U32(64*heldWords), at)
	Label("least")
	VPMINUB(sum(at, 0), all, all)
	VPMINUB(sum(at, 32), all, all)
	ADDQ(U8(64), at)
	CMPQ(at, rowBytes)
	JB(LabelRef("least"))
	Label("found")
	least, value := leastByte(all)

	mark := func(v VecVirtual, offset int) {
		mask := GP32()
		VPCMPEQB(least, v, v)
		VPMOVMSKB(v, mask)
		MOVL(mask, Mem{Base: tied, Disp: offset})
	}
	for k, v := range held {
		if mark(v, 4*k); k%2 == 1 {
			leaveAfter(k/2+1, "marked")
		}
	}
	MOVQ(U32(64*heldWords), at)
	Label("equal")
	mark(sum(at, 0), 8*heldWords)
	mark(sum(at, 32), 8*heldWords+4)
	ADDQ(U8(8), tied)
	ADDQ(U8(64), at)
	CMPQ(at, rowBytes)
	JB(LabelRef("equal"))
	Label("marked")
	return value
}

// leastByte returns the least lane of v, in every lane of a vector and in a general register.
func leastByte(v VecVirtual) (VecVirtual, Register) {
	least, high, value := YMM(), XMM(), GP32()
	VEXTRACTI128(U8(1), v, high)
	VPMINUB(v.AsX(), high, least.AsX())
	VPSRLW(U8(8), least.AsX(), high)
	VPMINUB(high, least.AsX(), least.AsX())
	VPHMINPOSUW(least.AsX(), least.AsX())
	VPEXTRB(U8(0), least.AsX(), value)
	VPBROADCASTB(least.AsX(), least)
	return least, value
}
