package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A market is the state of an auction.
//
// Every bid is above its output's price, so it beats the bids of earlier rounds,
// and needs no second phase: it meets the highest so far at once, and the lower of
// the two bids again in the next round. A bid is packed as its amount, its rank in
// a tie, and its input.
type market struct {
	width
	highest             Mem // bid, by output; 0 for none
	opening             Mem // the prices at the start of the round
	price               Mem
	stream, first       GPVirtual
	bidders, sold, used GPVirtual
}

// auction generates Auction.Run.
func auction() {
	TEXT("auctionAVX2", 0, "func(weights, price *int32, ports, iterations int, delta, barred int32, share int64, bidders, random, match *uint64) (used int)")
	highest, opening := AllocLocal(8*64), AllocLocal(4*64)
	forEachWidth(func(w width) {
		m := market{w, w.zeroWords(highest), opening, pointer("price"), GP64(), nil, GP64(), GP64(), GP64()}
		MOVQ(pointer("random"), m.stream)
		MOVQ(pointer("bidders"), m.bidders)
		XORQ(m.sold, m.sold)
		XORQ(m.used, m.used)

		w.label("round")
		m.round()
		INCQ(m.used)
		CMPQ(m.used, argument("iterations"))
		JAE(w.ref("done"))
		TESTQ(m.bidders, m.bidders)
		JNZ(w.ref("round"))

		w.label("done")
		MOVQ(m.stream, pointer("random"))
		MOVQ(m.bidders, pointer("bidders"))
		Store(m.used, Return("used"))
		m.listOwners()
	})
}

func (m market) round() {
	for k := range int(m.width) {
		prices := YMM()
		VMOVDQU(m.price.Offset(32*k), prices)
		VMOVDQU(prices, m.opening.Offset(32*k))
	}
	m.first = below(m.stream, argument("ports"))
	left := GP64()
	MOVQ(m.bidders, left)
	XORQ(m.bidders, m.bidders)
	m.label("bidder")
	i := GP64()
	TZCNTQ(left, i)
	j, amount := m.bid(m.row(pointer("weights").Base, i))
	m.place(i, j, amount)
	BLSRQ(left, left)
	JNZ(m.ref("bidder"))
}

// bid returns the best output of a row, and what it is worth.
func (m market) bid(row Mem) (j, amount GPVirtual) {
	benefits := make([]VecVirtual, m.width)
	for k := range benefits {
		benefits[k] = YMM()
		VMOVDQU(row.Offset(32*k), benefits[k])
		VPSUBD(m.opening.Offset(32*k), benefits[k], benefits[k])
	}
	top := topTwoOf(benefits).acrossLanes()
	for _, benefit := range benefits {
		VPCMPEQD(top.best, benefit, benefit)
	}
	j = laneBits(benefits, true)
	MOVQ(below(m.stream, argument("ports")), RCX)
	RORQ(CL, j)
	TZCNTQ(j, j)
	ADDL(ECX, j.As32())
	ANDL(U8(63), j.As32())

	// With no other output in play, the second best may be the best at a barred price.
	barred, second := XMM(), GP32()
	VMOVSS(argument("barred"), barred)
	VPSUBD(barred, top.best.AsX(), barred)
	VPMAXSD(top.second.AsX(), barred, barred)
	VMOVD(barred, second)

	amount = GP64()
	MOVL(row.Idx(j, 4), amount.As32())
	MOVQ(argument("share"), RDX)
	IMULQ(amount, RDX)
	SARQ(U8(16), RDX)
	ADDL(argument("delta"), amount.As32())
	SUBL(second, amount.As32())
	ADDL(EDX, amount.As32())
	return j, amount
}

// place sets a bid against the highest for its output.
func (m market) place(i, j, bid GPVirtual) {
	rank, rival, loser, isBid := GP64(), GP64(), GP64(), GP64()
	LEAQ(Mem{Base: m.first, Disp: -1}, rank) // it falls from first on, going round
	SUBQ(i, rank)
	ANDL(U8(63), rank.As32())
	SHLL(U8(6), rank.As32())
	ORQ(i, rank)
	SHLQ(U8(32), bid)
	ORQ(rank, bid)

	MOVQ(m.highest.Idx(j, 8), rival)
	MOVQ(rival, loser)
	CMPQ(rival, bid)
	CMOVQHI(bid, loser)
	CMOVQHI(rival, bid)
	MOVQ(bid, m.highest.Idx(j, 8))
	SHRQ(U8(32), bid)
	MOVL(bid.As32(), m.price.Idx(j, 4))
	BTSQ(j, m.sold)

	MOVL(U32(1), isBid.As32())
	TESTQ(rival, rival)
	CMOVQEQ(rival, isBid)
	SHLXQ(loser, isBid, isBid)
	ORQ(isBid, m.bidders)
}

func (m market) listOwners() {
	match := pointer("match")
	m.label("owner")
	i, j := GP64(), GP64()
	TZCNTQ(m.sold, j)
	MOVQ(m.highest.Idx(j, 8), i)
	ANDL(U8(63), i.As32())
	appendPair(match, i, j)
	BLSRQ(m.sold, m.sold)
	JNZ(m.ref("owner"))
}

// A topTwo has the two largest of some values in each lane. Second is nil while there is only one.
type topTwo struct{ best, second VecVirtual }

func topTwoOf(values []VecVirtual) topTwo {
	if len(values) == 1 {
		return topTwo{best: values[0]}
	}
	return topTwoOf(values[:len(values)/2]).with(topTwoOf(values[len(values)/2:]))
}

func (a topTwo) with(b topTwo) topTwo {
	both := topTwo{YMM(), YMM()}
	VPMINSD(a.best, b.best, both.second)
	VPMAXSD(a.best, b.best, both.best)
	if a.second != nil {
		VPMAXSD(a.second, b.second, b.second)
		VPMAXSD(b.second, both.second, both.second)
	}
	return both
}

// acrossLanes puts the two largest of all lanes in every lane.
func (a topTwo) acrossLanes() topTwo {
	for _, swap := range []func(from, to VecVirtual){
		func(from, to VecVirtual) { VPERM2I128(U8(1), from, from, to) },
		func(from, to VecVirtual) { VPSHUFD(U8(0x4e), from, to) },
		func(from, to VecVirtual) { VPSHUFD(U8(0xb1), from, to) },
	} {
		swapped := topTwo{best: YMM()}
		swap(a.best, swapped.best)
		if a.second != nil {
			swapped.second = YMM()
			swap(a.second, swapped.second)
		}
		a = a.with(swapped)
	}
	return a
}
