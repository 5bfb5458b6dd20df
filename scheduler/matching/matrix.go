package matching

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
)

// A matrix is a slice of rows of one length.
type matrix [][]float64

func (w matrix) rows() int    { return len(w) }
func (w matrix) columns() int { return len(w[0]) }

// wide reports whether some columns must stay idle, which the paper's square
// matrices never ask for.
func (w matrix) wide() bool { return w.columns() > w.rows() }

func zeros(rows, columns int) matrix {
	return slices.Collect(slices.Chunk(make([]float64, rows*columns), columns))
}

func newMatrix(rows, columns int, at func(i, j int) float64) matrix {
	w := zeros(rows, columns)
	for i, row := range w {
		for j := range row {
			row[j] = at(i, j)
		}
	}
	return w
}

// squared returns w with as many copies of row below it as make it square.
// The copies share their memory.
func (w matrix) squared(row []float64) matrix {
	return slices.Concat(w, slices.Repeat(matrix{row}, w.columns()-w.rows()))
}

func unassigned(n int) []int { return slices.Repeat([]int{none}, n) }

// check refuses a bad matrix, and reports whether it forbids any pair.
func (w matrix) check(minimise bool) (forbids bool, err error) {
	if len(w) == 0 || len(w[0]) == 0 {
		return false, usage.Errorf("the matrix is empty")
	}
	if max(w.rows(), w.columns()) > spec.MaxMatrixSize {
		return false, usage.Errorf("the matrix is %d×%d; the limit is %[3]d×%[3]d", w.rows(), w.columns(), spec.MaxMatrixSize)
	}
	for i, row := range w {
		if len(row) != w.columns() {
			return false, usage.Errorf("row %d has %d weights, but row 0 has %d", i, len(row), w.columns())
		}
		for j, x := range row {
			// Without the sign, bits are in the order of magnitudes, NaN last.
			if math.Float64bits(x)<<1 > math.Float64bits(spec.MaxWeight)<<1 {
				if err := spec.CheckWeight(x, minimise); err != nil {
					return false, usage.Errorf("row %d, column %d: %w", i, j, err)
				}
				forbids = true
			}
		}
	}
	return forbids, nil
}

// weight is the total of an assignment.
func (w matrix) weight(assignment []int) float64 {
	var total sum
	for i, j := range assignment {
		if j != none {
			total.add(w[i][j])
		}
	}
	return total.value()
}

// profits returns the least r that satisfies (21) with these prices.
func (w matrix) profits(prices []float64) []float64 {
	profits := make([]float64, w.rows())
	for i, row := range w {
		profits[i] = benefits(row, prices).first
	}
	return profits
}

// extremes returns the least weight and the greatest, of the pairs that are allowed.
func (w matrix) extremes() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, row := range w {
		for _, x := range row {
			if !forbidden(x) {
				low, high = min(low, x), max(high, x)
			}
		}
	}
	return low, high
}

// spread is the weights' range or, if they are all equal, a step that rounding
// will not swallow.
func (w matrix) spread() float64 {
	low, high := w.extremes()
	if low == high {
		return max(1, math.Abs(high))
	}
	return high - low
}

func (w matrix) every(holds func(float64) bool) bool {
	for _, row := range w {
		for _, x := range row {
			if !holds(x) {
				return false
			}
		}
	}
	return true
}

// nudge returns an amount below ε/n, as Theorem 3 asks of δ and Note 1 of the
// noise. ε is unknown, but is at least the last decimal place that the weights
// use. A tiny nudge makes a solver slow, so places below the share finest of
// the weights' range are ignored, and so are those that rounding would swallow.
func (w matrix) nudge(finest float64) float64 {
	low, high := w.extremes()
	if low == high {
		return w.spread()
	}
	n := float64(w.rows() + 1)
	floor := max((high-low)*finest, max(high, -low)*n*0x1p-48, 1e-300)
	for exponent := 300; math.Pow10(exponent) > floor; exponent-- {
		place := math.Pow10(exponent)
		if place <= 2*(high-low) && w.every(func(x float64) bool {
			return forbidden(x) || math.Abs(x/place-math.Round(x/place)) <= math.Abs(x/place)*0x1p-50
		}) {
			return place / n
		}
	}
	return floor / n
}

// withNoise returns a copy whose best assignment is almost surely unique (Note 1).
func (w matrix) withNoise(seed uint64) matrix {
	size, random := w.nudge(1e-3), rng.New(seed, rng.Scheduler)
	return newMatrix(w.rows(), w.columns(), func(i, j int) float64 {
		return w[i][j] + float64(size*random.Unit())
	})
}

// A sum keeps what rounding drops from each addition (Knuth's two-sum), so
// that large terms can cancel and leave the small ones.
type sum struct{ high, low float64 }

func (s *sum) add(x float64) {
	total := s.high + x
	part := total - s.high
	s.low += (s.high - (total - part)) + (x - part)
	s.high = total
}

func (s *sum) value() float64 { return s.high + s.low }
