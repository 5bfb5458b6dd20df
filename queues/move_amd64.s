//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These are push, pop, pushSmall and popSmall, for cells that fit the pool's first
// block. The gain is mostly in registers, bit instructions and fetching ahead.

#define q       DI
#define pair    SI
#define lists   R8
#define block   R9
#define freed   R10
#define rows    R11
#define columns R12
#define i       R13
#define j       R14
#define l       R15
#define out     DX

// AHEAD is how far before its turn a pair's list is fetched, in bytes of pairs.
#define AHEAD (24*Pair__size)

#define BEGIN \
	MOVQ Queues_lists(q), lists \
	MOVQ (Queues_pool+pool_blocks)(q), block \
	MOVL (Queues_pool+pool_free)(q), freed \
	MOVQ Queues_rows(q), rows \
	MOVQ Queues_columns(q), columns

// NEXT loads a pair and finds its list, or leaves if a port is out of range.
// In a switch of up to CACHED ports the lists are near enough not to fetch them.
#define CACHED 192
#define NEXT(end) \
	MOVQ       Queues_ports(q), l \
	CMPL       l, $CACHED \
	JLS        fetched \
	LEAQ       AHEAD(pair), AX \
	CMPQ       AX, end \
	CMOVQCC    pair, AX \
	MOVL       Pair_Input(AX), BX \
	IMULL      l, BX \
	ADDL       Pair_Output(AX), BX \
	ADDL       BX, BX \
	PREFETCHT0 (lists)(BX*8) \
fetched: \
	MOVL       Pair_Input(pair), i \
	MOVL       Pair_Output(pair), j \
	CMPL       i, l \
	JCC        done \
	CMPL       j, l \
	JCC        done \
	IMULL      i, l \
	ADDL       j, l \
	SHLL       $4, l \
	ADDQ       lists, l \
	ADDQ       $Pair__size, pair

// LINK is list.append and link.
#define LINK \
	MOVL    list_newest(l), AX \
	CMPL    list_length(l), $0 \
	CMOVLEQ freed, AX \
	MOVL    freed, list_newest(l) \
	INCL    list_length(l) \
	INCQ    list_accepted(l) \
	MOVL    cell_next(block)(freed*1), BX \
	MOVQ    Queues_slot(q), CX \
	MOVQ    CX, cell_arrival(block)(freed*1) \
	MOVL    cell_next(block)(AX*1), CX \
	CMPL    AX, freed \
	CMOVLEQ freed, CX \
	MOVL    CX, cell_next(block)(freed*1) \
	MOVL    freed, cell_next(block)(AX*1) \
	MOVL    BX, freed

// UNLINK is list.unlink, but for the length. It writes the cell out.
#define UNLINK \
	MOVL list_newest(l), AX \
	MOVL cell_next(block)(AX*1), BX \
	MOVL cell_next(block)(BX*1), CX \
	MOVL CX, cell_next(block)(AX*1) \
	MOVL freed, cell_next(block)(BX*1) \
	MOVL BX, freed \
	MOVQ cell_arrival(block)(BX*1), CX \
	MOVQ CX, Cell_Arrival(out) \
	MOVL i, Pair_Input(out) \
	MOVL j, Pair_Output(out) \
	ADDQ $Cell__size, out

// WORDS turns i and j into the numbers of their words in a set of ports. The
// queue's bit is then in word AX of the rows, and in word l of the columns.
#define WORDS \
	MOVQ  Queues_words(q), AX \
	MOVL  AX, l \
	IMULL i, AX \
	IMULL j, l \
	SHRL  $6, i \
	SHRL  $6, j \
	ADDL  j, AX \
	ADDL  i, l

// BUSY sets the ports whose backlog is not 0, for 32 ports from AX on. Packing keeps to the halves of a vector.
#define BUSY(backlogs, words) \
	VMOVDQU   backlogs(q)(AX*4), Y0 \
	VMOVDQU   (backlogs+64)(q)(AX*4), Y1 \
	VPACKSSDW (backlogs+32)(q)(AX*4), Y0, Y0 \
	VPACKSSDW (backlogs+96)(q)(AX*4), Y1, Y1 \
	VPACKSSWB Y1, Y0, Y0 \
	VPERMD    Y0, Y3, Y0 \
	VPCMPGTB  Y2, Y0, Y0 \
	VPMOVMSKB Y0, CX \
	MOVL      CX, words(q)(BX*4)

#define FIND_BUSY \
	MOVQ      $0x0703060205010400, AX \
	VMOVQ     AX, X3 \
	VPMOVZXBD X3, Y3 \
	VPXOR     Y2, Y2, Y2 \
	XORL      AX, AX \
	XORL      BX, BX \
busy: \
	BUSY(Queues_atInput, Queues_inputWords) \
	BUSY(Queues_forOutput, Queues_outputWords) \
	ADDL      $32, AX \
	INCL      BX \
	CMPQ      AX, Queues_ports(q) \
	JCS       busy \
	VZEROUPPER

// func pushBMI(queues *Queues, cells []Pair) (all bool)
TEXT ·pushBMI(SB), NOSPLIT, $8-33
	MOVQ queues+0(FP), q
	MOVQ cells_base+8(FP), pair
	MOVQ cells_len+16(FP), AX
	LEAQ (pair)(AX*8), AX
	MOVQ AX, end-8(SP)
	BEGIN

next:
	NEXT(end-8(SP))

	LINK
	INCL  Queues_atInput(q)(i*4)
	INCL  Queues_forOutput(q)(j*4)
	MOVL  $1, AX
	SHLXQ i, AX, BX
	SHLXQ j, AX, CX
	WORDS
	ORQ   CX, (rows)(AX*8)
	ORQ   BX, (columns)(l*8)
	CMPQ  pair, end-8(SP)
	JCS   next

done:
	FIND_BUSY
	MOVL  freed, (Queues_pool+pool_free)(q)
	CMPQ  pair, end-8(SP)
	SETEQ all+32(FP)
	RET

// func popBMI(queues *Queues, pairs []Pair, left *Cell) (n int, all bool)
TEXT ·popBMI(SB), NOSPLIT, $8-49
	MOVQ queues+0(FP), q
	MOVQ pairs_base+8(FP), pair
	MOVQ pairs_len+16(FP), AX
	LEAQ (pair)(AX*8), AX
	MOVQ AX, end-8(SP)
	MOVQ left+32(FP), out
	BEGIN

next:
	NEXT(end-8(SP))
	CMPL list_length(l), $0
	JEQ  more

	UNLINK

	DECL  Queues_atInput(q)(i*4)
	DECL  Queues_forOutput(q)(j*4)

	// A queue that empties gives a 1 to shift to its bit.
	XORL  CX, CX
	DECL  list_length(l)
	SETEQ CL
	SHLXQ i, CX, BX
	SHLXQ j, CX, CX
	WORDS
	XORQ  CX, (rows)(AX*8)
	XORQ  BX, (columns)(l*8)

more:
	CMPQ pair, end-8(SP)
	JCS  next

done:
	FIND_BUSY
	MOVL  freed, (Queues_pool+pool_free)(q)
	CMPQ  pair, end-8(SP)
	SETEQ all+48(FP)
	SUBQ  left+32(FP), out
	SHRQ  $4, out
	MOVQ  out, n+40(FP)
	RET

// NEXT_SMALL is NEXT, with masks in place of the checks.
#define NEXT_SMALL \
	MOVL  Pair_Input(pair), i \
	MOVL  Pair_Output(pair), j \
	ANDL  $63, i \
	ANDL  $63, j \
	MOVL  i, l \
	IMULL Queues_ports(q), l \
	ADDL  j, l \
	SHLL  $4, l \
	ADDQ  lists, l \
	ADDQ  $Pair__size, pair

#define ROW    (Queues_small+small_rows)(q)(i*8)
#define COLUMN (Queues_small+small_columns)(q)(j*8)

// These take the registers of the views.
#define inputs  R11
#define outputs R12
#define last    R11

// func pushSmallBMI(queues *Queues, cells []Pair)
TEXT ·pushSmallBMI(SB), NOSPLIT, $0-32
	MOVQ queues+0(FP), q
	MOVQ cells_base+8(FP), pair
	MOVQ cells_len+16(FP), DX
	LEAQ (pair)(DX*8), DX
	BEGIN
	MOVQ Queues_inputWords(q), inputs
	MOVQ Queues_outputWords(q), outputs

next:
	NEXT_SMALL
	LINK
	MOVL  $1, AX
	SHLXQ i, AX, BX
	SHLXQ j, AX, CX
	ORQ   CX, ROW
	ORQ   BX, COLUMN
	ORQ   BX, inputs
	ORQ   CX, outputs
	CMPQ  pair, DX
	JCS   next

	MOVL freed, (Queues_pool+pool_free)(q)
	MOVQ inputs, Queues_inputWords(q)
	MOVQ outputs, Queues_outputWords(q)
	RET

// func popSmallBMI(queues *Queues, pairs []Pair, left *Cell) (n int)
TEXT ·popSmallBMI(SB), NOSPLIT, $0-48
	MOVQ queues+0(FP), q
	MOVQ pairs_base+8(FP), pair
	MOVQ left+32(FP), out
	BEGIN
	MOVQ pairs_len+16(FP), last
	LEAQ (pair)(last*8), last

next:
	NEXT_SMALL
	CMPL  list_length(l), $0
	JEQ   more
	UNLINK
	XORL  CX, CX
	DECL  list_length(l)
	SETEQ CL
	SHLXQ i, CX, BX
	SHLXQ j, CX, CX
	XORQ  CX, ROW
	XORQ  BX, COLUMN

more:
	CMPQ pair, last
	JCS  next

	XORL AX, AX
	XORL BX, BX
	XORL i, i

ports:
	ORQ  (Queues_small+small_rows)(q)(i*8), AX
	ORQ  (Queues_small+small_columns)(q)(i*8), BX
	ORQ  (Queues_small+small_rows+8)(q)(i*8), AX
	ORQ  (Queues_small+small_columns+8)(q)(i*8), BX
	ADDL $2, i
	CMPQ i, Queues_ports(q)
	JCS  ports

	MOVQ AX, Queues_outputWords(q)
	MOVQ BX, Queues_inputWords(q)
	MOVL freed, (Queues_pool+pool_free)(q)
	SUBQ left+32(FP), out
	SHRQ $4, out
	MOVQ out, n+40(FP)
	RET
