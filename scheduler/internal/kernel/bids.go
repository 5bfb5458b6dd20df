package kernel

import (
	"github.com/switchsim/switchsim/internal/branchless"
	"github.com/switchsim/switchsim/queues"
)

// Bids is the second half of a round of the min-sum auction, at a cost for each port and none
// for an edge. It needs prices that start from 0 and are damped, and ports that may idle.
//
// Prices and bids then only rise, so a price stays below its output's highest bid. An input
// bids at most the price for any output but its best, so only that one bid can win.
type Bids struct {
	// A key is what a bid is above the price, then its bidder's complement, so that the first wins a tie,
	// and then a bit that says if the bidder is keen. These have each output's highest.
	narrow [1 + queues.MaxPorts]int32 // after an entry for the inputs with no best
	wide   [paddedMask + 1]int64      // with one such entry last
}

const bidShift = portBits + 1

// Raise takes the busy ports, and the inputs' benefits at the outputs' prices. It sets each output's From
// to its highest bidder, and its Best to that bid, damped towards the old one. It returns the number of
// inputs that won nothing and are keen, which is to have a best benefit above the margin.
func (b *Bids) Raise(inputs, outputs []int32, benefits, prices *Tops, margin, damping int32) (losers int) {
	return b.collect(inputs, benefits.store, margin) - b.award(outputs, prices.store, damping)
}

// RaiseAVX2 is Raise over all the ports, for weights that fit 16 bits.
func (b *Bids) RaiseAVX2(ports int, benefits, prices *Tops, margin, damping int32) (losers int) {
	checkPass(len(prices.Best)*ports, ports, benefits, prices)
	return raiseAVX2(&b.narrow[1], ports, &benefits.Best, &prices.Best, margin, damping)
}

func (b *Bids) collect(inputs []int32, benefits *topsStore, margin int32) (keen int) {
	_, _ = benefits.best[0], b.wide[0]
	for _, i := range inputs {
		i := uint32(i) % queues.MaxPorts
		isKeen, highest := branchless.Above(benefits.best[i], margin), &b.wide[benefits.from[i]&paddedMask]
		*highest = max(*highest, int64(benefits.best[i]-benefits.second[i])<<bidShift+2*int64(i^portMask)+int64(isKeen))
		keen += isKeen
	}
	return keen
}

// award returns the number of keen winners. An output with no bid has never had one, and its price is 0.
func (b *Bids) award(outputs []int32, prices *topsStore, damping int32) (keen int) {
	_, _ = prices.best[0], b.wide[0]
	for _, j := range outputs {
		j := uint32(j) % queues.MaxPorts
		key, old := b.wide[j], prices.best[j]
		bid := old + int32(key>>bidShift)
		unsold := (bid - 1) >> 31
		prices.best[j], prices.from[j], b.wide[j] = Damped(bid, old, damping), int32(^key>>1&portMask)|unsold, 0
		keen += int(int32(key) &^ unsold & 1)
	}
	return keen
}
