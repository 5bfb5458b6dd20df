package matrixfile

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
)

// Weights is the matrix of an assignment problem.
type Weights struct {
	*Matrix
	// standIn is the size from which a weight seems to forbid its pair, or +Inf.
	standIn float64
	sign    float64 // makes a bad weight a large one
}

// ReadWeights reads a matrix for a solver. Of the options it needs only those
// about labels and absent pairs.
func ReadWeights(name string, r io.Reader, minimise bool, options Options) (*Weights, error) {
	w := &Weights{sign: -1}
	if minimise {
		w.sign = 1
	}
	options.Limit, options.Forbidden = spec.MaxMatrixSize, math.Inf(int(w.sign))
	var err error
	if w.Matrix, err = Read(name, r, options); err != nil {
		return nil, err
	}
	for k, x := range w.Values {
		if math.Abs(x) <= spec.MaxWeight {
			continue
		}
		if err := spec.CheckWeight(x, minimise); err != nil {
			return nil, w.Errorf(k/w.Columns, k%w.Columns, "%w", err)
		}
	}
	for _, label := range slices.Concat(w.RowLabels, w.ColumnLabels) {
		if slices.Contains([]string{"total", "totals", "grand total", "sum"}, strings.ToLower(label)) {
			w.warnf("the numbers labelled %q are read as weights; if they are sums, take them out of the file", label)
		}
	}
	w.findStandIn()
	return w, nil
}

// typed matches the numbers that people write for "never".
var typed = regexp.MustCompile(`^(10{3,}|9{3,}|1e\+\d+|32767|65535|2147483647|4294967295)$`)

// findStandIn looks for bad weights a million times the size of all others, or
// a hundred times if they are a number such as 9999.
func (w *Weights) findStandIn() {
	w.standIn = math.Inf(1)
	worst := 0.0
	for _, x := range w.Values {
		if x *= w.sign; x > worst && !math.IsInf(x, 0) {
			worst = x
		}
	}
	from, factor := worst/1000, 1e6
	if typed.MatchString(text(worst)) && worst < 1e12 {
		from, factor = worst, 100
	}
	others, alike := 0.0, true
	for _, x := range w.Values {
		if x*w.sign < from && math.Abs(x) > others {
			others = math.Abs(x)
		}
		alike = alike && (x == 0 || x*w.sign >= worst)
	}
	if worst >= 999 && worst >= factor*others && (others > 0 || alike && worst >= 1e15) {
		w.standIn = from
		w.warnf("the weight %g looks like a forbidden pair, but is only a number, which a solver may choose and which spoils an auction%s", w.sign*worst, w.howToForbid())
	}
}

// Doubt returns a warning if an assignment has a pair that seems meant to be
// forbidden, and else "".
func (w *Weights) Doubt(assignment []int) string {
	for i, j := range assignment {
		if j >= 0 && w.at(i, j)*w.sign >= w.standIn {
			return fmt.Sprintf("the chosen weight %g, in row %d and column %d (counting from 0), looks like a forbidden pair; there may be no assignment without one%s",
				w.at(i, j), i, j, w.howToForbid())
		}
	}
	return ""
}
