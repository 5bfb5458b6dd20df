package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The fields of a kernel.WideSLIP.
const (
	inputsAt, outputsAt, roomAt, grantedAt = 0, setBytes, 2 * setBytes, 3 * setBytes

	grantFromAt  = grantedAt + setBytes + 16
	acceptFromAt = grantFromAt + 4*1024
	nearestAt    = acceptFromAt + 4*1025
)

// slipWide generates kernel.WideSLIP.Extend, for sets of some vectors. Ports
// are counted round all the bits of those, which keeps their order.
func slipWide(name string, vectors int) {
	TEXT(name, NOSPLIT, "func(state, columns *uint64, words int, pairs *int32, iterations int) int")
	Pragma("noescape")
	state, pairs, iterations := Load(Param("state"), GP64()), Load(Param("pairs"), GP64()), AllocLocal(8)
	columns, words, zero := Load(Param("columns"), GP64()), inPlace(Param("words")), YMM()
	MOVQ(Load(Param("iterations"), GP64()), iterations)
	VPXOR(zero, zero, zero)
	set := func(offset int) Mem { return Mem{Base: state, Disp: offset} }
	word := func(offset int, w Register) Mem { return Mem{Base: state, Disp: offset, Index: w, Scale: 8} }
	entry := func(offset int, port Register) Mem { return Mem{Base: state, Disp: offset, Index: port, Scale: 4} }
	lastPort := U32(256*vectors - 1)
	// change applies an instruction to a port's bit in a set.
	change := func(instruction func(Op, Op), offset int, port Register) {
		w, bit := GP64(), GP64()
		MOVL(U32(1), bit.As32())
		SHLXQ(port, bit, bit)
		MOVQ(port, w)
		SHRQ(U8(6), w)
		instruction(bit, word(offset, w))
	}

	grant := func(label string) {
		inputs, w, left, granting := newSet(vectors).load(set(inputsAt)), GP64(), GP64(), GP64()
		XORQ(w, w)
		Label(label + "Word")
		MOVQ(word(outputsAt, w), left)
		TESTQ(left, left)
		JZ(LabelRef(label + "Next"))
		MOVQ(left, granting)
		Label(label)
		j, from, t := GP64(), GP64(), GP64()
		TZCNTQ(left, j)
		RORXQ(U8(64-6), w, t)
		ADDQ(t, j)
		MOVL(entry(grantFromAt, j), from.As32())
		MOVQ(j, t)
		IMULQ(words, t)
		i := inputs.and(Mem{Base: columns, Index: t, Scale: 8}).next(from, set(roomAt), zero)
		MOVL(U32(1024), t.As32())
		CMOVQCS(t, i)
		SBBQ(t, t) // an output that has no request will have none later
		BLSIQ(left, from)
		ANDQ(from, t)
		XORQ(t, granting)
		SUBL(entry(acceptFromAt, i), j.As32())
		ANDL(lastPort, j.As32())
		CMPL(j.As32(), entry(nearestAt, i))
		CMOVLHI(entry(nearestAt, i), j.As32())
		MOVL(j.As32(), entry(nearestAt, i))
		change(ORQ, grantedAt, i)
		BLSRQ(left, left)
		JNZ(LabelRef(label))
		MOVQ(granting, word(outputsAt, w))
		Label(label + "Next")
		INCQ(w)
		CMPQ(w, words)
		JB(LabelRef(label + "Word"))
	}

	accept := func(label string, movePointers bool) {
		granted, before := GP64(), GP64()
		MOVQ(pairs, before)
		LEAQ(set(grantedAt), granted)
		eachMember(label, granted, words, func(i GPVirtual) {
			j := GP64()
			MOVL(entry(nearestAt, i), j.As32())
			MOVL(U32(1<<32-1), entry(nearestAt, i))
			ADDL(entry(acceptFromAt, i), j.As32())
			ANDL(lastPort, j.As32())
			MOVL(i.As32(), Mem{Base: pairs})
			MOVL(j.As32(), Mem{Base: pairs, Disp: 4})
			ADDQ(U8(8), pairs)
			change(XORQ, outputsAt, j)
			if movePointers {
				next := GP32()
				LEAL(Mem{Base: j, Disp: 1}, next)
				MOVL(next, entry(acceptFromAt, i))
				INCL(i.As32())
				ANDL(lastPort, i.As32())
				MOVL(i.As32(), entry(grantFromAt, j))
			}
		})
		for k, v := range newSet(vectors).load(set(grantedAt)) {
			VPANDN(set(inputsAt+32*k), v, v)
			VMOVDQU(v, set(inputsAt+32*k))
			VMOVDQU(zero, set(grantedAt+32*k))
		}
		CMPQ(pairs, before)
		JE(LabelRef("done"))
	}

	grant("firstGrant")
	accept("firstAccept", true)
	Label("again")
	DECQ(iterations)
	JZ(LabelRef("done"))
	grant("grant")
	accept("accept", false)
	JMP(LabelRef("again"))

	Label("done")
	SUBQ(Load(Param("pairs"), GP64()), pairs)
	SHRQ(U8(3), pairs)
	Store(pairs, ReturnIndex(0))
	VZEROUPPER()
	RET()
}
