// Command asm generates the AVX2 kernels. It is a module of its own, so that
// users of switchsim never download the generator.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("amd64,!purego")
	scan("scan32Vector", 32)
	scan("scan64Vector", 64)
	scan("scanVector", 0)
	narrow()
	for _, stride := range []int{32, 64, 128} {
		scanBytes(fmt.Sprintf("scanBytes%dVector", stride), stride)
	}
	scanBytes("scanBytesVector", 0)
	pass("pass16Vector", lanes16, true, true)
	pass("benefits16Vector", lanes16, false, true)
	pass("bids16Vector", lanes16, true, false)
	pass("pass32Vector", lanes32, true, true)
	fillSteps("fillStepsAVX2", false)
	fillSteps("fillBidsAVX2", true)
	raise()
	packTops()
	passSliced()
	unpackTops()
	passFrom()
	takeGrants()
	differ()
	damp()
	unchosen()
	slip()
	for _, vectors := range []int{1, 2, 4} {
		slipWide(fmt.Sprintf("slip%dAVX2", 256*vectors), vectors)
		augment(fmt.Sprintf("augment%dAVX2", 256*vectors), vectors)
	}
	takeWord()
	remove()
	start()
	grow()
	Generate()
}

// base loads the address of a slice parameter.
func base(name string) Register { return Load(Param(name).Base(), GP64()) }

const sliceBytes = 24

// sliceFields loads the addresses of the first n fields of a struct of slices.
func sliceFields(pointer Register, n int) []Register {
	fields := make([]Register, n)
	for k := range fields {
		fields[k] = GP64()
		MOVQ(Mem{Base: pointer, Disp: sliceBytes * k}, fields[k])
	}
	return fields
}

// broadcast fills a new vector from a general register.
func broadcast(instruction func(...Op), from Register) VecVirtual {
	v := YMM()
	VMOVD(from, v.AsX())
	instruction(v.AsX(), v)
	return v
}

// across combines the eight lanes of v, and leaves the result in each.
func across(combine func(...Op), v VecVirtual) {
	other := YMM()
	VPERM2I128(U8(1), v, v, other)
	combine(other, v, v)
	for _, swap := range []U8{0x4e, 0xb1} {
		VPSHUFD(swap, v, other)
		combine(other, v, v)
	}
}

// constant declares read-only data of 32-bit words.
func constant(name string, words ...uint32) Mem {
	data := GLOBL(name, RODATA|NOPTR)
	for k, word := range words {
		DATA(4*k, U32(word))
	}
	return data
}

// reduce combines a power of two of vectors, lane by lane.
func reduce(combine func(...Op), values []VecVirtual) VecVirtual {
	if len(values) == 1 {
		return values[0]
	}
	result := YMM()
	combine(reduce(combine, values[:len(values)/2]), reduce(combine, values[len(values)/2:]), result)
	return result
}

// inPlace returns a parameter as an operand, which saves a register.
func inPlace(parameter gotypes.Component) Mem {
	resolved, err := parameter.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}
