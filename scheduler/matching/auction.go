package matching

import "math"

// shrink is what ε-scaling divides δ by between one auction and the next.
const shrink = 5

// auction is Bertsekas's algorithm, as in section V-A. With ε-scaling it is a
// series of auctions, each starting from the prices of the last.
type auction struct {
	w            matrix
	rows         int // the real buyers, which come first in w
	delta, final float64
	loneRaise    float64 // what a buyer with one object allowed adds to its price
	listeners    []int   // how many buyers hear each object's price
	raised       bool    // the last iteration raised a price
	price        []float64
	object       []int // S, by buyer
	owner        []int // S, by object
	waiting      []int // I
	reserve      []int // indifferent buyers, who would all bid alike and so join I one at a time
	bids         []bid // of the last iteration
	place        []int // where each buyer's bid last stood in bids
	leader       []int // scratch: the highest of the bids for each object, or none
}

type bid struct {
	buyer, object int
	amount        float64
}

func newAuction(w matrix, delta float64, scaling bool) *auction {
	n := w.columns()
	a := &auction{w: w, rows: w.rows(), final: delta, price: make([]float64, n), place: make([]int, n), leader: unassigned(n)}
	if w.edges() < w.rows()*n {
		a.loneRaise = w.spread()
	}
	if delta == 0 {
		finest := 1e-3
		if scaling {
			finest = 1e-12 // a small δ costs only a few more auctions
		}
		a.final = w.nudge(finest)
	}
	a.delta = a.final
	if scaling {
		low, high := w.extremes()
		a.delta = max(a.final, (high-low)/shrink)
		// An object left unsold must be among the cheapest, but may keep a high
		// price from an earlier auction. Indifferent buyers take up the spares.
		a.w = w.squared(make([]float64, n))
	}
	a.listeners = a.w.degrees()
	a.open()
	return a
}

// open starts an auction with nothing sold.
func (a *auction) open() {
	a.object, a.owner = unassigned(a.w.rows()), unassigned(a.w.columns())
	for i := range a.w {
		a.wait(i)
	}
}

func (a *auction) wait(buyer int) {
	if buyer < a.rows {
		a.waiting = append(a.waiting, buyer)
	} else {
		a.reserve = append(a.reserve, buyer)
	}
}

func (a *auction) complete() bool { return len(a.waiting)+len(a.reserve) == 0 }

func (a *auction) step() (sent int, stop bool) {
	if a.complete() && a.delta > a.final {
		a.delta = max(a.final, a.delta/shrink)
		a.open()
	}
	if last := len(a.reserve) - 1; last >= 0 {
		a.waiting, a.reserve = append(a.waiting, a.reserve[last]), a.reserve[:last]
	}

	// Phase 1: bidding.
	a.bids = a.bids[:0]
	for k, i := range a.waiting {
		best := benefits(a.w[i], a.price) // step 1 (18)
		best = best.orElse(a.secondChoice(best.first))
		j := best.at
		a.place[i] = k
		a.bids = append(a.bids, bid{i, j, a.w[i][j] - best.except(j) + a.delta}) // step 2
		if a.leader[j] == none || a.bids[k].amount > a.bids[a.leader[j]].amount {
			a.leader[j] = k
		}
	}

	// Phase 2: assignment.
	a.waiting = a.waiting[:0]
	sent, a.raised = len(a.bids), false
	for k, b := range a.bids {
		if a.leader[b.object] != k {
			a.wait(b.buyer)
			continue
		}
		a.leader[b.object] = none
		// Step 3. A bid is below the price only by rounding.
		a.raised = a.raised || b.amount > a.price[b.object]
		a.price[b.object] = max(a.price[b.object], b.amount)
		sent += a.listeners[b.object]
		if loser := a.owner[b.object]; loser != none { // step 4
			a.object[loser] = none
			a.wait(loser)
		}
		a.owner[b.object], a.object[b.buyer] = b.buyer, b.object
	}
	return sent, a.complete() && a.delta == a.final
}

// secondChoice is u of (18) for a buyer who has no other object, and so is
// content at any price.
func (a *auction) secondChoice(first float64) float64 {
	if a.loneRaise == 0 { // a 1×1 matrix
		return 0
	}
	return first - a.loneRaise
}

func (a *auction) memory(to []float64) []float64 {
	to = append(append(to, a.delta), a.price...)
	for _, buyers := range [...][]int{a.owner, a.waiting, a.reserve} {
		for _, i := range buyers {
			to = append(to, float64(i))
		}
	}
	return to
}

func (a *auction) estimate() []int { return a.object[:a.rows] }

func (a *auction) prices() []float64 { return a.price }

func (a *auction) messages(i, j int) (toColumn, toRow float64) {
	toColumn, toRow = math.NaN(), math.NaN()
	if b, ok := a.lastBid(i); ok && b.object == j {
		toColumn = b.amount
	}
	if owner := a.owner[j]; owner != none {
		if _, justSold := a.lastBid(owner); justSold {
			toRow = a.price[j]
		}
	}
	return toColumn, toRow
}

// lastBid returns a buyer's bid, if it made one in the last iteration.
func (a *auction) lastBid(buyer int) (bid, bool) {
	if k := a.place[buyer]; k < len(a.bids) && a.bids[k].buyer == buyer {
		return a.bids[k], true
	}
	return bid{}, false
}
