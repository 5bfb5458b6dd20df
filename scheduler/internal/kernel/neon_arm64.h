// NEON instructions, as macros that encode them.
//
// Go's assembler lacks most of those that the kernels need, and an encoding takes
// a register's number. So a vector register is named by its number, which also
// lets vBest+k be the k-th of a run, and the few instructions that Go has are here
// too. Loads, stores and moves to general registers stay Go's, with V(n) or F(n).
//
// The names are Arm's. The operands are in Go's order, with the result last:
// V_SUB(L16, m, n, d) is d = n - m, in lanes of 16 bits.
//
// No kernel uses R16, R17, R18, R27 or R28, which are the linker's, the
// platform's, the assembler's and the runtime's.

// The widths of a lane.
#define L8  0
#define L16 1
#define L32 2

#define ENCODE(op, lane, m, n, d) WORD $((op) | (lane)<<22 | (m)<<16 | (n)<<5 | (d))

// Lane by lane. S is signed, U is unsigned, and Q saturates.
#define V_ADD(lane, m, n, d)     ENCODE(0x4e208400, lane, m, n, d)
#define V_SUB(lane, m, n, d)     ENCODE(0x6e208400, lane, m, n, d)
#define V_UQADD(lane, m, n, d)   ENCODE(0x6e200c00, lane, m, n, d)
#define V_SQSUB(lane, m, n, d)   ENCODE(0x4e202c00, lane, m, n, d)
#define V_SQDMULH(lane, m, n, d) ENCODE(0x4e20b400, lane, m, n, d) // the upper half of 2nm
#define V_SMAX(lane, m, n, d)    ENCODE(0x4e206400, lane, m, n, d)
#define V_SMIN(lane, m, n, d)    ENCODE(0x4e206c00, lane, m, n, d)
#define V_UMIN(lane, m, n, d)    ENCODE(0x6e206c00, lane, m, n, d)
#define V_CMEQ(lane, m, n, d)    ENCODE(0x6e208c00, lane, m, n, d) // all ones where n = m
#define V_CMGT(lane, m, n, d)    ENCODE(0x4e203400, lane, m, n, d) // all ones where n > m
#define V_USHL(lane, m, n, d)    ENCODE(0x6e204400, lane, m, n, d) // n << m

// Bit by bit.
#define V_AND(m, n, d)    ENCODE(0x4e201c00, 0, m, n, d)
#define V_ORR(m, n, d)    ENCODE(0x4ea01c00, 0, m, n, d)
#define V_BSL(m, n, d)    ENCODE(0x6e601c00, 0, m, n, d) // d = d ? n : m
#define V_BIT(mask, n, d) ENCODE(0x6ea01c00, 0, mask, n, d) // d = mask ? n : d
#define V_MOV(n, d)       V_ORR(n, n, d)
#define V_MOVI(byte, d)   ENCODE(0x4f00e400, 0, (byte)>>5, (byte)&31, d)

// Shifts by a constant. SLI and SRI keep the bits of d that the shift leaves empty.
#define V_SHL(lane, by, n, d)  ENCODE(0x4f005400, 0, (8<<lane)+(by), n, d)
#define V_SLI(lane, by, n, d)  ENCODE(0x6f005400, 0, (8<<lane)+(by), n, d)
#define V_SSHR(lane, by, n, d) ENCODE(0x4f000400, 0, (16<<lane)-(by), n, d)
#define V_SRI(lane, by, n, d)  ENCODE(0x6f004400, 0, (16<<lane)-(by), n, d)

// Changes of width. The lane is the narrow one, and the narrow values are the
// lower half of their vector, or with a 2 the upper.
#define V_SXTL(lane, n, d)     ENCODE(0x0f00a400, 0, 8<<lane, n, d)
#define V_SXTL2(lane, n, d)    ENCODE(0x4f00a400, 0, 8<<lane, n, d)
#define V_UQXTN(lane, n, d)    ENCODE(0x2e214800, lane, 0, n, d)
#define V_UQXTN2(lane, n, d)   ENCODE(0x6e214800, lane, 0, n, d)
#define V_SHRN(lane, by, n, d) ENCODE(0x0f008400, 0, (16<<lane)-(by), n, d)

// Across lanes. Those that end in V leave their result in lane 0, and clear the rest.
#define V_ADDV(lane, n, d)    ENCODE(0x4e31b800, lane, 0, n, d)
#define V_SMAXV(lane, n, d)   ENCODE(0x4e30a800, lane, 0, n, d)
#define V_SMINV(lane, n, d)   ENCODE(0x4e31a800, lane, 0, n, d)
#define V_UMINV(lane, n, d)   ENCODE(0x6e31a800, lane, 0, n, d)
#define V_ADDP(lane, m, n, d) ENCODE(0x4e20bc00, lane, m, n, d) // the sums of n's neighbours, then of m's
#define V_DUP(lane, n, d)     ENCODE(0x4e000400, 0, 1<<lane, n, d) // lane 0, in every lane

// FILL puts a general register in every lane.
#define FILL(lane, r, d) FMOVS r, F(d); V_DUP(lane, d, d)

// EACH4 and EACH8 apply an instruction to runs of registers.
#define EACH4(OP, lane, m, n, d) OP(lane, m, n, d); OP(lane, m+1, n+1, d+1); OP(lane, m+2, n+2, d+2); OP(lane, m+3, n+3, d+3)
#define EACH8(OP, lane, m, n, d) EACH4(OP, lane, m, n, d); EACH4(OP, lane, m+4, n+4, d+4)

// WITH4 and WITH8 do so with a single m.
#define WITH4(OP, lane, m, n, d) OP(lane, m, n, d); OP(lane, m, n+1, d+1); OP(lane, m, n+2, d+2); OP(lane, m, n+3, d+3)
#define WITH8(OP, lane, m, n, d) WITH4(OP, lane, m, n, d); WITH4(OP, lane, m, n+4, d+4)

// FOLD4 and FOLD8 combine a run into d, and overwrite the one or three registers after d.
#define FOLD4(OP, lane, n, d) OP(lane, n, n+2, d); OP(lane, n+1, n+3, d+1); OP(lane, d, d+1, d)
#define FOLD8(OP, lane, n, d) EACH4(OP, lane, n, n+4, d); FOLD4(OP, lane, d, d)

// Three runs of eight registers, which these load from a pointer that they advance.
#define vA 0
#define vB 8
#define vC 16
#define LOAD_A(r) VLD1.P 64(r), [V0.S4, V1.S4, V2.S4, V3.S4]; VLD1.P 64(r), [V4.S4, V5.S4, V6.S4, V7.S4]
#define LOAD_B(r) VLD1.P 64(r), [V8.S4, V9.S4, V10.S4, V11.S4]; VLD1.P 64(r), [V12.S4, V13.S4, V14.S4, V15.S4]
#define LOAD_C(r) VLD1.P 64(r), [V16.S4, V17.S4, V18.S4, V19.S4]; VLD1.P 64(r), [V20.S4, V21.S4, V22.S4, V23.S4]
#define STORE_A(r) VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(r); VST1.P [V4.S4, V5.S4, V6.S4, V7.S4], 64(r)

// BITS32 turns a run of eight comparisons of 32-bit lanes into 32 bits, alone in
// its first register. Each lane gathers a nibble from every vector, and keeps its
// own bit of each. SET_LANE_BITS must come first.
#define vLaneBits 31
#define SET_LANE_BITS VMOVQ $0x2222222211111111, $0x8888888844444444, V(vLaneBits)
#define BITS32(v) \
	V_SLI(L32, 4, v+1, v); V_SLI(L32, 4, v+3, v+2); V_SLI(L32, 4, v+5, v+4); V_SLI(L32, 4, v+7, v+6); \
	V_SLI(L32, 8, v+2, v); V_SLI(L32, 8, v+6, v+4); \
	V_SLI(L32, 16, v+4, v); \
	V_AND(vLaneBits, v, v); \
	V_ADDV(L32, v, v)
