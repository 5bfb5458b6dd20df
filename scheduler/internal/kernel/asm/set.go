package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// eachMember generates a loop over the members of a bitset.
func eachMember(label string, set Register, words Op, body func(member GPVirtual)) {
	word, left, first := GP64(), GP64(), GP64()
	XORQ(word, word)
	Label(label + "Word")
	MOVQ(Mem{Base: set, Index: word, Scale: 8}, left)
	TESTQ(left, left)
	JZ(LabelRef(label + "Next"))
	RORXQ(U8(64-6), word, first)
	Label(label)
	member := GP64()
	TZCNTQ(left, member)
	ADDQ(first, member)
	body(member)
	BLSRQ(left, left)
	JNZ(LabelRef(label))
	Label(label + "Next")
	INCQ(word)
	CMPQ(word, words)
	JB(LabelRef(label + "Word"))
}

// A vectorSet is a set of ports in vector registers, 256 to each.
type vectorSet []VecVirtual

// setBytes is the size of a kernel.wideSet.
const setBytes = 128

func newSet(vectors int) vectorSet {
	s := make(vectorSet, vectors)
	for k := range s {
		s[k] = YMM()
	}
	return s
}

func (s vectorSet) load(from Mem) vectorSet {
	for k, v := range s {
		VMOVDQU(from.Offset(32*k), v)
	}
	return s
}

func (s vectorSet) store(to Mem) {
	for k, v := range s {
		VMOVDQU(v, to.Offset(32*k))
	}
}

// and returns a new set, of the members that are also in the one at an address.
func (s vectorSet) and(other Mem) vectorSet {
	both := newSet(len(s))
	for k, v := range s {
		VPAND(other.Offset(32*k), v, both[k])
	}
	return both
}

// busyWords returns a bit for each word that has a member.
func (s vectorSet) busyWords(zero Register) GPVirtual {
	var all GPVirtual
	for k, v := range s {
		empty, mask := YMM(), GP64()
		VPCMPEQQ(zero, v, empty)
		VMOVMSKPD(empty, mask.As32())
		if k == 0 {
			all = mask
			continue
		}
		SHLL(U8(4*k), mask.As32())
		ORL(mask.As32(), all.As32())
	}
	XORL(U32(1<<(4*len(s))-1), all.As32())
	return all
}

// next generates bitset.NextInBoth, for which it needs a set's room in memory. It leaves
// the carry flag set if there is no member.
func (s vectorSet) next(from GPVirtual, room Mem, zero Register) GPVirtual {
	s.store(room)
	word := func(w Register) Mem { return Mem{Base: room.Base, Disp: room.Disp, Index: w, Scale: 8} }
	later, w, head := s.busyWords(zero), GP64(), GP64()
	MOVL(from.As32(), w.As32())
	SHRL(U8(6), w.As32())
	// The busy words after w, going round, come from two copies end to end.
	IMUL3L(U32(1<<(4*len(s))+1), later.As32(), later.As32())
	SHRXL(w.As32(), later.As32(), later.As32())
	SHRXQ(from, word(w), head)
	SHLXQ(from, head, head)
	ANDL(I8(-2), later.As32())
	TZCNTL(later.As32(), later.As32())
	ADDL(w.As32(), later.As32())
	ANDL(U8(4*len(s)-1), later.As32())
	TESTQ(head, head)
	CMOVQEQ(later, w)
	CMOVQEQ(word(later), head)
	SHLL(U8(6), w.As32())
	TZCNTQ(head, head)
	LEAQ(Mem{Base: w, Index: head, Scale: 1}, w)
	return w
}
