package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// level generates kernel.Search.Level, 256 outputs at a time. A vector may
// take in words of the next row, which meet only the zeros that pad Free.
func level() {
	TEXT("levelAVX2", NOSPLIT, "func(search *[]uint64, start, end int) int")
	Pragma("noescape")
	search := Load(Param("search"), GP64())
	fields := sliceFields(search, 6)
	edges, free, seen, reached, inputOf, visited := fields[0], fields[1], fields[2], fields[3], fields[4], fields[5]
	words, w, end := GP64(), GP64(), Load(Param("end"), GP64())
	MOVQ(Mem{Base: search, Disp: sliceBytes + 8}, words)

	hit, all := YMM(), YMM()
	VPXOR(hit, hit, hit)
	XORQ(w, w)
	Label("chunk")
	k, row := Load(Param("start"), GP64()), GP64()
	VPXOR(all, all, all)
	Label("input")
	MOVL(Mem{Base: visited, Index: k, Scale: 4}, row.As32())
	IMULQ(words, row)
	VPOR(Mem{Base: edges, Index: row, Scale: 8}, all, all)
	INCQ(k)
	CMPQ(k, end)
	JB(LabelRef("input"))
	VMOVDQU(all, Mem{Base: reached, Index: w, Scale: 8})
	VPAND(Mem{Base: free, Index: w, Scale: 8}, all, all)
	VPOR(all, hit, hit)
	ADDQ(U8(32), edges)
	ADDQ(U8(4), w)
	CMPQ(w, words)
	JB(LabelRef("chunk"))
	VPTEST(hit, hit)
	JZ(LabelRef("extend"))
	MOVQ(I32(-1), end)
	JMP(LabelRef("done"))

	Label("extend")
	XORQ(w, w)
	Label("word")
	fresh, j := GP64(), GP64()
	MOVQ(Mem{Base: seen, Index: w, Scale: 8}, fresh)
	ANDNQ(Mem{Base: reached, Index: w, Scale: 8}, fresh, fresh)
	JZ(LabelRef("nextWord"))
	ORQ(fresh, Mem{Base: seen, Index: w, Scale: 8})
	Label("output")
	TZCNTQ(fresh, j)
	MOVL(Mem{Base: inputOf, Index: j, Scale: 4}, j.As32())
	MOVL(j.As32(), Mem{Base: visited, Index: end, Scale: 4})
	INCQ(end)
	BLSRQ(fresh, fresh)
	JNZ(LabelRef("output"))
	Label("nextWord")
	ADDQ(U32(4*64), inputOf)
	INCQ(w)
	CMPQ(w, words)
	JB(LabelRef("word"))

	Label("done")
	Store(end, ReturnIndex(0))
	VZEROUPPER()
	RET()
}
