package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// wordSearch is the address of a kernel.Search64.
type wordSearch struct{ Register }

func (s wordSearch) array(offset int, scale uint8, k Register) Mem {
	return Mem{Base: s.Register, Disp: offset, Index: k, Scale: scale}
}

func (s wordSearch) edges(i Register) Mem    { return s.array(0, 8, i) }
func (s wordSearch) found(k Register) Mem    { return s.array(512, 8, k) }
func (s wordSearch) outputOf(i Register) Mem { return s.array(1024, 4, i) }
func (s wordSearch) visited(k Register) Mem  { return s.array(1280, 4, k) }
func (s wordSearch) inputOf(j Register) Mem  { return s.array(1536, 4, j) }
func (s wordSearch) waiting() Mem            { return Mem{Base: s.Register, Disp: 2048} }
func (s wordSearch) free() Mem               { return s.waiting().Offset(8) }
func (s wordSearch) firstInput() Mem         { return s.waiting().Offset(16) }
func (s wordSearch) firstOutput() Mem        { return s.waiting().Offset(24) }

// first returns, as a set, the first member at or after the port at turn.
func first(set Register, turn Mem) Register {
	pointer, one := GP64(), GP64()
	MOVQ(turn, pointer)
	MOVL(U32(1), one.As32())
	SHLXQ(pointer, one, pointer)
	return roundRobin(set, pointer)
}

// start generates kernel.Search64.takeFree.
func start() {
	TEXT("startBMI", NOSPLIT, "func(search *uint64)")
	Pragma("noescape")
	s := wordSearch{Load(Param("search"), GP64())}
	left, outputs, unmatched, none, inputTurn, outputTurn := GP64(), GP64(), GP64(), GP64(), GP64(), GP64()
	MOVQ(s.waiting(), left)
	MOVQ(s.free(), outputs)
	XORQ(unmatched, unmatched)
	MOVQ(I32(-1), none)
	MOVQ(first(none, s.firstInput()), inputTurn)
	MOVQ(first(none, s.firstOutput()), outputTurn)
	TESTQ(left, left)
	JZ(LabelRef("done"))

	Label("input")
	i, j, choice := GP64(), GP64(), GP64()
	input := roundRobin(left, inputTurn)
	TZCNTQ(input, i)
	MOVQ(s.edges(i), choice)
	ANDQ(outputs, choice)
	output := roundRobin(choice, outputTurn)
	XORQ(output, outputs)
	TZCNTQ(output, j) // 64, and the carry flag, if there was no choice
	MOVL(i.As32(), s.inputOf(j))
	CMOVQCS(none, j)
	CMOVQCS(input, output)
	CMOVQCC(unmatched, output)
	ORQ(output, unmatched)
	MOVL(j.As32(), s.outputOf(i))
	XORQ(input, left)
	JNZ(LabelRef("input"))

	Label("done")
	MOVQ(unmatched, s.waiting())
	MOVQ(outputs, s.free())
	RET()
}

// grow generates kernel.Search64.Grow, with its search and flip.
func grow() {
	TEXT("growBMI", NOSPLIT, "func(search *uint64) (stuckInputs, stuckOutputs uint64)")
	Pragma("noescape")
	s := wordSearch{Load(Param("search"), GP64())}
	left, free, stuckInputs, stuckOutputs := GP64(), GP64(), GP64(), GP64()
	MOVQ(s.waiting(), left)
	MOVQ(s.free(), free)
	XORQ(stuckInputs, stuckInputs)
	XORQ(stuckOutputs, stuckOutputs)

	Label("root")
	TESTQ(left, left)
	JZ(LabelRef("done"))
	i, j, k, found, seen, waiting, inputs := GP64(), GP64(), GP64(), GP64(), GP64(), GP64(), GP64()
	root := first(left, s.firstInput())
	XORQ(root, left)
	TZCNTQ(root, i)
	MOVQ(stuckOutputs, seen)
	MOVQ(stuckInputs, inputs)
	XORQ(waiting, waiting)
	XORQ(k, k)
	ANDNQ(s.edges(i), seen, found)

	Label("step")
	MOVL(i.As32(), s.visited(k))
	MOVQ(found, s.found(k))
	TESTQ(found, free)
	JNZ(LabelRef("hit"))
	BTSQ(i, inputs)
	INCQ(k)
	ORQ(found, seen)
	ORQ(found, waiting)
	JZ(LabelRef("stuck"))
	TZCNTQ(waiting, j)
	BLSRQ(waiting, waiting)
	MOVL(s.inputOf(j), i.As32())
	ANDNQ(s.edges(i), seen, found)
	JMP(LabelRef("step"))

	Label("stuck")
	MOVQ(inputs, stuckInputs)
	MOVQ(seen, stuckOutputs)
	JMP(LabelRef("root"))

	Label("hit")
	XORQ(root, s.waiting())
	ANDQ(free, found)
	output := first(found, s.firstOutput())
	XORQ(output, free)
	TZCNTQ(output, j)
	Label("flip")
	old, mine, at := GP64(), GP64(), GP64()
	MOVL(s.visited(k), i.As32())
	MOVL(s.outputOf(i), old.As32())
	MOVL(old.As32(), mine.As32())
	MOVL(U32(64), at.As32())
	MOVQ(s.found(k), found)
	BTQ(j, found) // the carry flag says that this input is on the path
	CMOVQCS(j, at)
	CMOVQCS(j, mine)
	CMOVQCS(old, j)
	MOVL(i.As32(), s.inputOf(at))
	MOVL(mine.As32(), s.outputOf(i))
	DECQ(k)
	JNS(LabelRef("flip"))
	JMP(LabelRef("root"))

	Label("done")
	MOVQ(free, s.free())
	Store(stuckInputs, ReturnIndex(0))
	Store(stuckOutputs, ReturnIndex(1))
	RET()
}
