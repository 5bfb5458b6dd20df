package matching

import "math"

// sale is what the two forms of the min-sum auction (section V-B) have in
// common: each column's highest bid becomes its price, and step 4 makes an
// estimate of the highest bidders. δ is that of section V-C.
type sale struct {
	w          matrix
	edges      int
	lastResort float64
	delta      float64
	priceTest  bool
	offers     []topTwo // the bids that each column got in this iteration
	price      []float64
	object     []int
}

func newSale(w matrix, delta float64, priceTest bool) sale {
	return sale{
		w: w, edges: w.edges(), lastResort: w.lastResort(), delta: delta, priceTest: priceTest,
		offers: make([]topTwo, w.columns()), price: make([]float64, w.columns()), object: unassigned(w.rows()),
	}
}

func (s *sale) open() {
	for j := range s.offers {
		s.offers[j] = s.w.columnStart()
	}
}

// settle sets the prices and runs step 4. Form II prints the test as b ≥ pⱼ,
// which must mean the price before this iteration, as in form I and (23).
// A row that wins several columns is shown with the last.
func (s *sale) settle() (sent int, stop bool) {
	for i := range s.object {
		s.object[i] = none
	}
	winners, refused := 0, 0
	for j, offer := range s.offers {
		switch {
		case s.priceTest && offer.first < s.price[j]:
			refused++
		case offer.at != none:
			if s.object[offer.at] == none {
				winners++
			} else {
				refused++
			}
			s.object[offer.at] = j
		}
		s.price[j] = offer.first
	}
	return 2 * s.edges, winners == s.w.rows() && refused == 0 // step 5
}

func (s *sale) estimate() []int   { return s.object }
func (s *sale) prices() []float64 { return s.price }

func (s *sale) memory(to []float64) []float64 { return append(to, s.price...) }

// minSumAuctionI is the min-sum auction as messages on the edges.
type minSumAuctionI struct {
	sale
	toColumn, toRow matrix // both by row, then column
}

func newMinSumAuctionI(s sale) *minSumAuctionI {
	rows, columns := s.w.rows(), s.w.columns()
	nothing := newMatrix(rows, columns, func(int, int) float64 { return math.NaN() })
	return &minSumAuctionI{sale: s, toColumn: nothing, toRow: zeros(rows, columns)} // step 2
}

func (a *minSumAuctionI) step() (sent int, stop bool) {
	a.open()
	for i, row := range a.w { // step 3: the first line of (19)
		others := benefits(row, a.toRow[i]).orElse(a.lastResort)
		for j, w := range row {
			a.toColumn[i][j] = w - others.except(j) + a.delta
			a.offers[j].see(i, a.toColumn[i][j])
		}
	}
	for i := range a.w { // and the second
		for j, offer := range a.offers {
			a.toRow[i][j] = offer.first
		}
	}
	return a.settle()
}

func (a *minSumAuctionI) messages(i, j int) (toColumn, toRow float64) {
	return a.toColumn[i][j], a.toRow[i][j]
}

// minSumAuctionII is the min-sum auction as bids and prices.
type minSumAuctionII struct {
	sale
	buyers []topTwo // jᵢ, vᵢ and uᵢ of (20)
}

func newMinSumAuctionII(s sale) *minSumAuctionII {
	a := &minSumAuctionII{sale: s, buyers: make([]topTwo, s.w.rows())}
	for i := range a.buyers {
		a.buyers[i] = topTwo{math.NaN(), math.NaN(), none} // no bids yet
	}
	return a
}

func (a *minSumAuctionII) step() (sent int, stop bool) {
	a.open()
	for i, row := range a.w { // phase 1
		a.buyers[i] = benefits(row, a.price).orElse(a.lastResort) // step 1 (20)
		for j := range row {
			a.offers[j].see(i, a.bid(i, j))
		}
	}
	return a.settle() // phase 2
}

// bid is step 2: wᵢⱼ − uᵢ + δ for the best object, and wᵢⱼ − vᵢ + δ for the others.
func (a *minSumAuctionII) bid(i, j int) float64 {
	return a.w[i][j] - a.buyers[i].except(j) + a.delta
}

func (a *minSumAuctionII) messages(i, j int) (toColumn, toRow float64) {
	return a.bid(i, j), a.price[j]
}
