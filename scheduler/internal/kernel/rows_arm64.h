// What the row scans share. EACH_ROW and END_ROWS enclose a loop in which rIndex
// takes each member of the bitset of rWords words at rRows.

#define rMatrix   R0
#define rPrices   R1
#define rStride   R2
#define rRows     R3
#define rWords    R4
#define rBest     R5
#define rTies     R6
#define rIndex    R7
#define rWordBase R8 // the row of the word's lowest bit
#define rMembers  R9 // what is left of the word
#define rTemp     R10
#define rRow      R11
#define rPrice    R12
#define rTied     R13
#define rLeft     R14

#define EACH_ROW \
	MOVD   ZR, rWordBase; \
word: \
	MOVD.P 8(rRows), rMembers; \
	CBZ    rMembers, nextWord; \
row: \
	RBIT   rMembers, rIndex; \
	CLZ    rIndex, rIndex; \
	ADD    rWordBase, rIndex

#define END_ROWS \
	SUB  $1, rMembers, rTemp; \
	AND  rTemp, rMembers; \
	CBNZ rMembers, row; \
nextWord: \
	ADD  $64, rWordBase; \
	SUB  $1, rWords; \
	CBNZ rWords, word
