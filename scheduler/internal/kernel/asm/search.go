package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// wideSearch is the address of a kernel.Search.
type wideSearch struct{ Register }

func (s wideSearch) set(k int) Mem { return Mem{Base: s.Register, Disp: setBytes * k} }
func (s wideSearch) free() Mem     { return s.set(0) }
func (s wideSearch) stuck() Mem    { return s.set(1) }
func (s wideSearch) room() Mem     { return s.set(2) }

func (s wideSearch) array(k int, at Register) Mem {
	return Mem{Base: s.Register, Disp: 3*setBytes + 4*1024*k, Index: at, Scale: 4}
}

func (s wideSearch) inputOf(j Register) Mem  { return s.array(0, j) }
func (s wideSearch) outputOf(i Register) Mem { return s.array(1, i) }
func (s wideSearch) visited(k Register) Mem  { return s.array(2, k) }
func (s wideSearch) levels(k Register) Mem   { return s.array(3, k) }

// augment generates kernel.Search.augment, for sets of some vectors. A vector may take
// in words of the next row, but those outputs are never free and always stuck.
func augment(name string, vectors int) {
	TEXT(name, NOSPLIT, "func(search, edges *uint64, words, root, firstOutput int) (end int)")
	Pragma("noescape")
	s := wideSearch{Load(Param("search"), GP64())}
	edges, words := Load(Param("edges"), GP64()), Load(Param("words"), GP64())
	row := func(input Register) Mem {
		IMULQ(words, input)
		return Mem{Base: edges, Index: input, Scale: 8}
	}
	zero, seen, reached := YMM(), newSet(vectors).load(s.stuck()), newSet(vectors)
	VPXOR(zero, zero, zero)
	end, level, root := GP64(), GP64(), Load(Param("root"), GP64()).(GPVirtual)
	XORQ(level, level)
	LEAQ(Mem{Base: root, Disp: 1}, end)
	MOVL(s.visited(root), root.As32())
	reached.load(row(root))

	Label("level")
	hit := reached.and(s.free())
	anyHit := reduce(func(ops ...Op) { VPOR(ops[0], ops[1], ops[2]) }, hit)
	VPTEST(anyHit, anyHit)
	JNZ(LabelRef("hit"))
	for k := range reached {
		VPANDN(reached[k], seen[k], reached[k])
		VPOR(reached[k], seen[k], seen[k])
	}
	reached.store(s.room())
	busy := reached.busyWords(zero)
	JZ(LabelRef("stuck"))
	INCQ(level)
	MOVL(end.As32(), s.levels(level))
	for _, v := range reached {
		VPXOR(v, v, v)
	}

	Label("word")
	w, left, i := GP64(), GP64(), GP64()
	TZCNTQ(busy, w)
	MOVQ(Mem{Base: s.Register, Disp: s.room().Disp, Index: w, Scale: 8}, left)
	SHLQ(U8(8), w)
	ADDQ(s.Register, w)
	Label("output")
	TZCNTQ(left, i)
	MOVL(wideSearch{w}.inputOf(i), i.As32())
	MOVL(i.As32(), s.visited(end))
	INCQ(end)
	itsRow := row(i)
	for k, v := range reached {
		VPOR(itsRow.Offset(32*k), v, v)
	}
	BLSRQ(left, left)
	JNZ(LabelRef("output"))
	BLSRQ(busy, busy)
	JNZ(LabelRef("word"))
	JMP(LabelRef("level"))

	Label("stuck")
	seen.store(s.stuck())
	Store(end, ReturnIndex(0))
	VZEROUPPER()
	RET()

	Label("hit")
	flip(s, hit.next(Load(Param("firstOutput"), GP64()).(GPVirtual), s.room(), zero), level, edges, words)
	Store(level, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

// flip generates kernel.Search.flip, and counts level down to 0.
func flip(s wideSearch, j, level GPVirtual, edges, words Register) {
	w, bit, k, i := GP64(), GP64(), GP64(), GP64()
	split := func() {
		MOVQ(j, w)
		SHRQ(U8(6), w)
		MOVL(U32(1), bit.As32())
		SHLXQ(j, bit, bit)
	}
	split()
	XORQ(bit, Mem{Base: s.Register, Disp: s.free().Disp, Index: w, Scale: 8})
	join := func() {
		MOVL(i.As32(), s.inputOf(j))
		MOVL(s.outputOf(i), k.As32())
		MOVL(j.As32(), s.outputOf(i))
		MOVL(k.As32(), j.As32())
	}
	TESTQ(level, level)
	JZ(LabelRef("root"))

	Label("back")
	LEAQ(Mem{Base: edges, Index: w, Scale: 8}, w)
	MOVL(s.levels(level), k.As32())
	Label("input")
	MOVL(s.visited(k), i.As32())
	INCQ(k)
	IMULQ(words, i)
	TESTQ(bit, Mem{Base: w, Index: i, Scale: 8})
	JZ(LabelRef("input"))
	MOVL(s.visited(k).Offset(-4), i.As32())
	join()
	split()
	DECQ(level)
	JNZ(LabelRef("back"))

	Label("root")
	MOVL(s.visited(Load(Param("root"), GP64())), i.As32())
	join()
}

// takeWord generates kernel.Search.takeWordGo, without a branch on the edges.
func takeWord() {
	TEXT("takeWordBMI", NOSPLIT, "func(search, edges *uint64, words int, waiting []int32, w int, part uint64) (left int)")
	Pragma("noescape")
	s := wideSearch{Load(Param("search"), GP64())}
	edges, words, w := Load(Param("edges"), GP64()), Load(Param("words"), GP64()), Load(Param("w"), GP64())
	waiting, end, left := base("waiting"), Load(Param("waiting").Len(), GP64()), GP64()
	LEAQ(Mem{Base: waiting, Index: end, Scale: 4}, end)
	LEAQ(Mem{Base: edges, Index: w, Scale: 8}, edges)
	MOVQ(waiting, left)
	word := Mem{Base: s.Register, Disp: s.free().Disp, Index: w, Scale: 8}
	free, first, spare := Load(Param("part"), GP64()), GP64(), GP64()
	ANDQ(word, free)
	XORQ(free, word)
	RORXQ(U8(64-6), w, first)
	MOVL(U32(3*1024), spare.As32()) // a place in levels, for the input of no output

	Label("input")
	i, j, choice := GP64(), GP64(), GP64()
	MOVL(Mem{Base: waiting}, i.As32())
	MOVL(i.As32(), Mem{Base: left})
	MOVQ(i, choice)
	IMULQ(words, choice)
	MOVQ(Mem{Base: edges, Index: choice, Scale: 8}, choice)
	ANDQ(free, choice)
	BLSIQ(choice, choice)
	XORQ(choice, free)
	TZCNTQ(choice, j) // sets the carry flag if there was no choice
	LEAQ(Mem{Base: first, Index: j, Scale: 1}, j)
	LEAQ(Mem{Base: left, Disp: 4}, choice)
	CMOVQCS(choice, left)
	CMOVQCS(spare, j)
	MOVL(j.As32(), s.outputOf(i))
	MOVL(i.As32(), s.inputOf(j))
	ADDQ(U8(4), waiting)
	CMPQ(waiting, end)
	JB(LabelRef("input"))

	ORQ(free, word)
	SUBQ(base("waiting"), left)
	SHRQ(U8(2), left)
	Store(left, ReturnIndex(0))
	RET()
}
