package matching

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/scheduler/matching/internal/scan"
)

// shortestPaths is the exact solver. It adds one row at a time, along the
// augmenting path that loses least weight, which Dijkstra's algorithm finds in
// O(n²). Throughout, every assigned row holds a column that maximises wᵢⱼ − pⱼ,
// which is (21) and (22). In a wide matrix a free column's price stays 0.
//
// On a square matrix two ideas of Jonker and Volgenant (1987) save most of the
// searching: a price starts at its column's largest weight, and a new row first
// tries a few bids of the auction with δ = 0, which keep (21) and (22) too.
type shortestPaths struct {
	w      matrix
	added  int
	price  []float64
	column []int // of each row
	owner  []int // of each column
	free   []int // the columns with no owner
	// maxRaise limits a bid, or a huge or forbidden second choice would
	// get into the prices and round the other weights away. 0 turns bids off.
	maxRaise float64

	// One search. A column that has been reached is +Inf in toll and distance,
	// so that the scans pass over it without a branch.
	toll, distance []float64
	visits         []visit
	zeros          []float64
}

// A visit scans one row, and then reaches the nearest column of all so far.
type visit struct {
	row      int
	offset   float64 // the way through this row to column j is offset + pⱼ − wᵢⱼ
	column   int
	distance float64
}

func newShortestPaths(w matrix) *shortestPaths {
	n := w.columns()
	s := &shortestPaths{
		w: w, column: unassigned(w.rows()), owner: unassigned(n), free: make([]int, n),
		price: make([]float64, n), toll: make([]float64, n), zeros: make([]float64, n),
		distance: make([]float64, n), visits: make([]visit, 0, w.rows()),
	}
	for j := range s.free {
		s.free[j] = j
	}
	if !w.wide() {
		s.resetDistances()
		for _, row := range w {
			scan.Relax(s.distance, s.zeros, row, 0)
		}
		for j, least := range s.distance {
			s.price[j], s.toll[j] = 0-least, 0-least
		}
		s.maxRaise = slices.Max(s.price) - slices.Min(s.price)
	}
	return s
}

func (s *shortestPaths) estimate() []int   { return s.column }
func (s *shortestPaths) prices() []float64 { return s.price }
func (s *shortestPaths) finished() bool    { return s.added == s.w.rows() }

func (s *shortestPaths) step() (sent int, stop bool) {
	if s.finished() {
		return 0, true
	}
	if row := s.bid(s.added); row != none {
		s.search(row)
		s.augment()
		s.raisePrices()
	}
	s.added++
	return 0, s.finished()
}

// bid lets a row take its best column, then the row that it ousted, and so on.
// It returns the row that is left without a column, or none. The bids come upon
// a free column after about n/free of them, unless a price war sets in.
func (s *shortestPaths) bid(row int) int {
	if s.maxRaise == 0 {
		return row
	}
	for range 2 * len(s.owner) / len(s.free) {
		first, second := scan.LeastTwo(s.price, s.w[row])
		j := scan.FirstAtMost(s.price, s.w[row], first)
		ousted := s.owner[j]
		if first == second && ousted != none {
			break
		}
		s.price[j] += min(second-first, s.maxRaise)
		s.toll[j] = s.price[j]
		s.column[row], s.owner[j] = j, row
		if ousted == none {
			s.take(j)
			return none
		}
		row, s.column[ousted] = ousted, none
	}
	return row
}

func (s *shortestPaths) take(free int) {
	at, _ := slices.BinarySearch(s.free, free)
	s.free = slices.Delete(s.free, at, at+1)
}

func (s *shortestPaths) resetDistances() {
	s.distance[0] = math.Inf(1)
	for filled := 1; filled < len(s.distance); filled *= 2 {
		copy(s.distance[filled:], s.distance[:filled])
	}
}

// search visits rows, from the new one on, until it reaches a free column.
func (s *shortestPaths) search(row int) {
	s.resetDistances()
	s.visits = s.visits[:0]
	offset, last := 0.0, math.Inf(-1)
	for {
		least := scan.Relax(s.distance, s.toll, s.w[row], offset)
		j := s.nearest(least, least == last)
		s.visits = append(s.visits, visit{row, offset, j, least})
		if row = s.owner[j]; row == none {
			return
		}
		s.toll[j], s.distance[j] = math.Inf(1), math.Inf(1)
		offset, last = least+(s.w[row][j]-s.price[j]), least
	}
}

// nearest returns a column at the least distance. On a plateau it prefers a
// free one, or a matrix full of ties would be searched whole for each row.
func (s *shortestPaths) nearest(least float64, plateau bool) int {
	if plateau {
		for _, j := range s.free {
			if s.distance[j] == least {
				return j
			}
		}
	}
	return scan.FirstAtMost(s.distance, s.zeros, least)
}

// augment moves each row on the path to its new column. The scans record no
// predecessors: a column's is a row whose sum gives its distance again.
func (s *shortestPaths) augment() {
	reached := s.visits[len(s.visits)-1]
	s.take(reached.column)
	for k := len(s.visits) - 1; k >= 0; k-- {
		v, j := s.visits[k], reached.column
		if v.offset+s.price[j]-s.w[v.row][j] == reached.distance {
			s.column[v.row], s.owner[j] = j, v.row
			reached = s.visits[max(k-1, 0)] // the visit that reached this row's old column
		}
	}
}

// raisePrices makes the path tight, and keeps (21).
func (s *shortestPaths) raisePrices() {
	length := s.visits[len(s.visits)-1].distance
	for _, v := range s.visits {
		if v.distance < length {
			s.price[v.column] += length - v.distance
		}
		s.toll[v.column] = s.price[v.column]
	}
}
