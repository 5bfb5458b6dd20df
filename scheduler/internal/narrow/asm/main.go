// Command asm writes package narrow's assembly. It is a module of its own, so
// that only `go generate` needs avo.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("amd64,!purego")
	weighted()
	drawEach()
	qps()
	auction()
	Generate()
}

// A width is the vectors in a row of weights, each for eight ports.
type width int

// forEachWidth generates a body for each width, and the jumps to the narrowest
// that holds the parameter ports.
func forEachWidth(body func(width)) {
	for _, w := range []width{1, 2, 4, 8} {
		if w < 8 {
			CMPQ(Load(Param("ports"), GP64()), U8(8*w))
			JA(w.ref("wider"))
		}
		body(w)
		VZEROUPPER()
		RET()
		if w < 8 {
			w.label("wider")
		}
	}
}

func (w width) label(name string)        { Label(string(w.ref(name))) }
func (w width) ref(name string) LabelRef { return LabelRef(fmt.Sprint(name, 8*w)) }

// row returns where an input's weights start. Rows are 32 or 64 weights apart.
func (w width) row(weights Register, input GPVirtual) Mem {
	at := GP64()
	IMUL3Q(U32(4*max(32, 8*w)), input, at)
	ADDQ(weights, at)
	return Mem{Base: at}
}

// zeroWords returns room on the stack for a word at each port, all 0.
func (w width) zeroWords(room Mem) Mem {
	zero := YMM()
	VPXOR(zero, zero, zero)
	for k := range 2 * int(w) {
		VMOVDQU(zero, room.Offset(32*k))
	}
	return room
}

func pointer(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }

// argument returns where a parameter lies, to save a register.
func argument(name string) Mem {
	at, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return at.Addr
}

func constant(name string, lanes ...uint32) Mem {
	at := GLOBL(name, RODATA|NOPTR)
	for k, lane := range lanes {
		DATA(4*k, U32(lane))
	}
	return at
}

// The two constants of package rng.
var (
	step = ConstData("step", U64(0xa0761d6478bd642f))
	salt = ConstData("salt", U64(0xe7037ed1a0b428db))
)

// next generates rng.Stream.Uint64, into RDX.
func next(stream GPVirtual) {
	low := GP64()
	ADDQ(step, stream)
	MOVQ(stream, RDX)
	XORQ(salt, RDX)
	MULXQ(stream, low, RDX)
	XORQ(low, RDX)
}

// below generates rng.Stream.Below.
func below(stream GPVirtual, n Op) GPVirtual {
	next(stream)
	high := GP64()
	MULXQ(n, high, high)
	return high
}

// appendPair writes a queues.Pair, and moves match past it. It overwrites output.
func appendPair(match Mem, input, output GPVirtual) {
	SHLQ(U8(32), output)
	ORQ(input, output)
	MOVQ(output, match)
	ADDQ(U8(8), match.Base)
}

// packOrder undoes the interleaving of two rounds of packing.
var packOrder = constant("packOrder", 0, 4, 1, 5, 2, 6, 3, 7)

// laneBits returns a bit for each lane of some comparisons, which it overwrites.
// The bits may be in any order unless inOrder is set.
func laneBits(v []VecVirtual, inOrder bool) GPVirtual {
	if len(v) == 2 || len(v) == 8 {
		half := len(v) / 2
		low, high := laneBits(v[:half], inOrder), laneBits(v[half:], inOrder)
		SHLQ(U8(8*half), high)
		ORQ(high, low)
		return low
	}
	bits := GP64()
	if len(v) == 1 {
		VMOVMSKPS(v[0], bits.As32())
		return bits
	}
	VPACKSSDW(v[1], v[0], v[0])
	VPACKSSDW(v[3], v[2], v[2])
	VPACKSSWB(v[2], v[0], v[0])
	if inOrder {
		VMOVDQU(packOrder, v[1])
		VPERMD(v[0], v[1], v[0])
	}
	VPMOVMSKB(v[0], bits.As32())
	return bits
}
