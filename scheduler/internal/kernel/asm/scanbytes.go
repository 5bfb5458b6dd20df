package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// surcharges generates kernel.Surcharges. Packing saturates.
func surcharges() {
	TEXT("surchargesVector", NOSPLIT, "func(price []int32, surcharge []uint8) int32")
	Pragma("noescape")
	price, surcharge, n := base("price"), base("surcharge"), Load(Param("price").Len(), GP64())
	lowest, order, j := YMM(), YMM(), GP64()
	vector := func(k int) Mem { return Mem{Base: price, Index: j, Scale: 4, Disp: 32 * (k - 4)} }
	VMOVDQU(Mem{Base: price}, lowest)
	MOVQ(n, j)
	Label("lowest")
	pair := [2]VecVirtual{YMM(), YMM()}
	for k, v := range pair {
		VMOVDQU(vector(2*k), v)
		VPMINSD(vector(2*k+1), v, v)
	}
	VPMINSD(pair[0], pair[1], pair[0])
	VPMINSD(pair[0], lowest, lowest)
	SUBQ(U8(32), j)
	JNZ(LabelRef("lowest"))
	across(VPMINSD, lowest)

	VMOVDQU(packOrder, order)
	MOVQ(n, j)
	Label("pack")
	var v [4]VecVirtual
	for k := range v {
		v[k] = YMM()
		VMOVDQU(vector(k), v[k])
		VPSUBD(lowest, v[k], v[k])
	}
	VPACKSSDW(v[1], v[0], v[0])
	VPACKSSDW(v[3], v[2], v[2])
	VPACKUSWB(v[2], v[0], v[0])
	VPERMD(v[0], order, v[0])
	VMOVDQU(v[0], Mem{Base: surcharge, Index: j, Scale: 1, Disp: -32})
	SUBQ(U8(32), j)
	JNZ(LabelRef("pack"))

	result := GP32()
	VMOVD(lowest.AsX(), result)
	Store(result, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

// scanBytes generates kernel.ScanBytes for one stride, whose row then stays in
// registers, or for any multiple of 64 from 192 if stride is 0.
func scanBytes(name string, stride int) {
	TEXT(name, NOSPLIT, "func(lacks, surcharge []uint8, most int32, rows []uint64, best []int32, ties []uint64)")
	Pragma("noescape")
	lacks, surcharge, best, ties := base("lacks"), base("surcharge"), base("best"), base("ties")
	rowBytes := Load(Param("surcharge").Len(), GP64())
	held := make([]VecVirtual, stride/32)
	for k := range held {
		held[k] = YMM()
		VMOVDQU(Mem{Base: surcharge, Disp: 32 * k}, held[k])
	}
	eachMember("row", base("rows"), inPlace(Param("rows").Len()), func(i GPVirtual) {
		row := GP64()
		MOVQ(i, row)
		IMULQ(rowBytes, row)
		var least Register
		if stride == 0 {
			least = scanManyBytes(lacks, row, surcharge, rowBytes, ties)
		} else {
			least = scanFewBytes(Mem{Base: lacks, Index: row, Scale: 1}, held, ties, i)
		}
		top := Load(Param("most"), GP32())
		SUBL(least, top)
		MOVL(top, Mem{Base: best, Index: i, Scale: 4})
	})
	VZEROUPPER()
	RET()
}

func scanFewBytes(row Mem, surcharge []VecVirtual, ties Register, i GPVirtual) Register {
	sums := make([]VecVirtual, len(surcharge))
	for k := range sums {
		sums[k] = YMM()
		VPADDUSB(row.Offset(32*k), surcharge[k], sums[k])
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
func scanManyBytes(lacks, row, surcharge, rowBytes, ties Register) Register {
	at, tied := GP64(), GP64()
	MOVQ(row, tied)
	SHRQ(U8(3), tied)
	ADDQ(ties, tied)
	ADDQ(lacks, row)
	sum := func(index Register, offset int) VecVirtual {
		v := YMM()
		VMOVDQU(Mem{Base: row, Index: index, Scale: 1, Disp: offset}, v)
		VPADDUSB(Mem{Base: surcharge, Index: index, Scale: 1, Disp: offset}, v, v)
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
