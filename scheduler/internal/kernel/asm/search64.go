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
func (s wordSearch) freeInputs() Mem         { return Mem{Base: s.Register, Disp: 2048} }
func (s wordSearch) freeOutputs() Mem        { return s.freeInputs().Offset(8) }
func (s wordSearch) firstInput() Mem         { return s.freeInputs().Offset(16) }
func (s wordSearch) firstOutput() Mem        { return s.freeInputs().Offset(24) }

func (s wordSearch) ports() Mem                { return s.freeInputs().Offset(32) }
func (s wordSearch) edgesAfter(j Register) Mem { return s.array(2048+40, 8, j) }

// first returns, as a set, the first member at or after the port at turn.
func first(set Register, turn Mem) Register {
	pointer, one := GP64(), GP64()
	MOVQ(turn, pointer)
	MOVL(U32(1), one.As32())
	SHLXQ(pointer, one, pointer)
	return roundRobin(set, pointer)
}

// keep generates kernel.Search64.keep. It first finds the inputs that still have
// an edge to their output, without a branch.
func keep(s wordSearch, inputs, outputs Register) {
	k, still := GP64(), GP64()
	MOVQ(s.ports(), k)
	DECQ(k)
	ANDQ(I8(-4), k)
	XORQ(still, still)
	Label("four")
	for i := 3; i >= 0; i-- {
		edges, j := GP64(), GP64()
		MOVQ(s.edges(k).Offset(8*i), edges)
		MOVL(s.outputOf(k).Offset(4*i), j.As32())
		BTQ(j, edges)
		ADCQ(still, still)
	}
	SUBQ(U8(4), k)
	JNS(LabelRef("four"))
	ANDQ(inputs, still)
	JZ(LabelRef("kept"))

	Label("keep")
	i, j, input := GP64(), GP64(), GP64()
	TZCNTQ(still, i)
	BLSIQ(still, input)
	MOVL(s.outputOf(i), j.As32())
	TESTL(j.As32(), j.As32())
	JS(LabelRef("taken")) // it had none, which read as output 63
	BTRQ(j, outputs)
	JCC(LabelRef("taken"))
	XORQ(input, inputs)
	MOVL(i.As32(), s.inputOf(j))
	Label("taken")
	BLSRQ(still, still)
	JNZ(LabelRef("keep"))
	Label("kept")
}

// start generates kernel.Search64.keep and takeFree.
func start() {
	TEXT("startBMI", NOSPLIT, "func(search *uint64)")
	Pragma("noescape")
	s := wordSearch{Load(Param("search"), GP64())}
	left, outputs, unmatched, none, inputTurn, outputTurn := GP64(), GP64(), GP64(), GP64(), GP64(), GP64()
	MOVQ(s.freeInputs(), left)
	MOVQ(s.freeOutputs(), outputs)
	keep(s, left, outputs)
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
	MOVQ(unmatched, s.freeInputs())
	MOVQ(outputs, s.freeOutputs())
	RET()
}

// grow generates kernel.Search64.Grow, with its search and flip.
func grow() {
	TEXT("growBMI", NOSPLIT, "func(search *uint64) (stuckInputs, stuckOutputs uint64)")
	Pragma("noescape")
	s := wordSearch{Load(Param("search"), GP64())}
	left, free, stuckInputs, stuckOutputs := GP64(), GP64(), GP64(), GP64()
	MOVQ(s.freeInputs(), left)
	MOVQ(s.freeOutputs(), free)
	XORQ(stuckInputs, stuckInputs)
	XORQ(stuckOutputs, stuckOutputs)
	TESTQ(left, left)
	JZ(LabelRef("done"))
	noteEdgesAfter(s)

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
	ANDNQ(s.edgesAfter(j), seen, found)
	MOVL(s.inputOf(j), i.As32())
	JMP(LabelRef("step"))

	Label("stuck")
	MOVQ(inputs, stuckInputs)
	MOVQ(seen, stuckOutputs)
	JMP(LabelRef("root"))

	Label("hit")
	XORQ(root, s.freeInputs())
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
	MOVQ(s.edges(i), found)
	MOVQ(found, s.edgesAfter(at))
	DECQ(k)
	JNS(LabelRef("flip"))
	JMP(LabelRef("root"))

	Label("done")
	MOVQ(free, s.freeOutputs())
	Store(stuckInputs, ReturnIndex(0))
	Store(stuckOutputs, ReturnIndex(1))
	RET()
}

func noteEdgesAfter(s wordSearch) {
	j := GP64()
	XORQ(j, j)
	Label("after")
	for k := range 8 {
		t := GP64()
		MOVL(s.inputOf(j).Offset(4*k), t.As32())
		MOVQ(s.edges(t), t)
		MOVQ(t, s.edgesAfter(j).Offset(8*k))
	}
	ADDQ(U8(8), j)
	CMPQ(j, s.ports())
	JB(LabelRef("after"))
}
