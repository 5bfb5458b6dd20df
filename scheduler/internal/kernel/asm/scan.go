package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// packOrder undoes the interleaving of two rounds of packing.
var packOrder = constant("packOrder", 0, 4, 1, 5, 2, 6, 3, 7)

// scan generates kernel.Scan for one stride, whose row then stays in
// registers, or for any if stride is 0.
func scan(name string, stride int) {
	TEXT(name, NOSPLIT, "func(w, price []int32, rows []uint64, best []int32, ties []uint64)")
	Pragma("noescape")
	w, price, rows, best, ties := base("w"), base("price"), base("rows"), base("best"), base("ties")
	rowBytes := Load(Param("price").Len(), GP64())
	SHLQ(U8(2), rowBytes)
	words := Load(Param("rows").Len(), GP64())
	order := YMM()
	VMOVDQU(packOrder, order)

	word, left := GP64(), GP64()
	XORQ(word, word)
	Label("word")
	MOVQ(Mem{Base: rows, Index: word, Scale: 8}, left)
	TESTQ(left, left)
	JZ(LabelRef("nextWord"))

	Label("row")
	i, row, tied := GP64(), GP64(), GP64()
	TZCNTQ(left, i)
	BLSRQ(left, left)
	if stride == 0 {
		MOVQ(word, row)
		SHLQ(U8(6), row)
		ADDQ(row, i)
		MOVQ(i, tied)
		IMULQ(words, tied)
		LEAQ(Mem{Base: ties, Index: tied, Scale: 8}, tied)
	} else {
		LEAQ(Mem{Base: ties, Index: i, Scale: 8}, tied)
	}
	MOVQ(i, row)
	IMULQ(rowBytes, row)
	ADDQ(w, row)
	result := Mem{Base: best, Index: i, Scale: 4}
	if stride == 0 {
		scanLongRow(row, price, rowBytes, result, tied, order)
	} else {
		scanShortRow(row, price, stride, result, tied, order)
	}
	TESTQ(left, left)
	JNZ(LabelRef("row"))

	Label("nextWord")
	INCQ(word)
	CMPQ(word, words)
	JB(LabelRef("word"))
	VZEROUPPER()
	RET()
}

func scanShortRow(row, price Register, stride int, result Mem, tied Register, order Register) {
	values := profits(Mem{Base: row}, Mem{Base: price}, stride/8)
	top := reduce(VPMAXSD, values)
	spread(top, result)
	mask := equalMask(values[:4], top, order)
	if stride == 64 {
		high := equalMask(values[4:], top, order)
		SHLQ(U8(32), high)
		ORQ(high, mask)
	}
	MOVQ(mask, Mem{Base: tied})
}

// scanLongRow goes over the row twice, 32 columns at a time.
func scanLongRow(row, price, rowBytes Register, result Mem, tied Register, order Register) {
	at := GP64()
	chunk := func() []VecVirtual {
		return profits(Mem{Base: row, Index: at, Scale: 1}, Mem{Base: price, Index: at, Scale: 1}, 4)
	}
	top := YMM()
	VPCMPEQD(order, order, top)
	VPSLLD(U8(31), top, top)
	XORQ(at, at)
	Label("largest")
	VPMAXSD(reduce(VPMAXSD, chunk()), top, top)
	SUBQ(I8(-128), at)
	CMPQ(at, rowBytes)
	JB(LabelRef("largest"))
	spread(top, result)

	XORQ(at, at)
	Label("equal")
	MOVL(equalMask(chunk(), top, order).As32(), Mem{Base: tied})
	ADDQ(U8(4), tied)
	SUBQ(I8(-128), at)
	CMPQ(at, rowBytes)
	JB(LabelRef("equal"))
	TESTQ(U32(128), rowBytes)
	JZ(LabelRef("wholeWords"))
	MOVL(U32(0), Mem{Base: tied})
	Label("wholeWords")
}

// profits loads n vectors of weight less price.
func profits(row, price Mem, n int) []VecVirtual {
	values := make([]VecVirtual, n)
	for k := range values {
		values[k] = YMM()
		VMOVDQU(row.Offset(32*k), values[k])
		VPSUBD(price.Offset(32*k), values[k], values[k])
	}
	return values
}

// spread puts the largest lane of top in all its lanes, and in result.
func spread(top VecVirtual, result Mem) {
	across(VPMAXSD, top)
	VMOVD(top.AsX(), result)
}

// equalMask returns a bit for each lane of four vectors that equals top. It
// overwrites them.
func equalMask(v []VecVirtual, top, order Register) GPVirtual {
	for _, value := range v {
		VPCMPEQD(top, value, value)
	}
	VPACKSSDW(v[1], v[0], v[0])
	VPACKSSDW(v[3], v[2], v[2])
	VPACKSSWB(v[2], v[0], v[0])
	VPERMD(v[0], order, v[0])
	mask := GP64()
	VPMOVMSKB(v[0], mask.As32())
	return mask
}
