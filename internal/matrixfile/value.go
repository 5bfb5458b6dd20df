package matrixfile

import (
	"math"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
)

// value reads a field as a number or an infinity.
func (m *Matrix) value(t *textfile.Table, column int) (float64, error) {
	field := t.Field(column)
	if len(field) > 0 && field[len(field)-1] <= '9' { // so it is no word
		return t.Float(column)
	}
	if x, ok := infinity(string(field)); ok {
		return x, nil
	}
	if isMissing(string(field)) && m.options.Forbidden != 0 {
		_, err := t.Float(column)
		return 0, usage.Errorf("%w%s", err, m.howToForbid())
	}
	return t.Float(column)
}

// infinity reads the spellings of C, Python, R, MATLAB, JSON and print.
func infinity(text string) (x float64, ok bool) {
	sign := 1
	for _, minus := range []string{"-", "−", "–"} {
		if rest, found := strings.CutPrefix(text, minus); found {
			text, sign = rest, -1
			break
		}
	}
	switch strings.ToLower(strings.TrimPrefix(text, "+")) {
	case "inf", "infinity", "∞", "np.inf", "numpy.inf", "math.inf":
		return math.Inf(sign), true
	}
	return 0, false
}

func isMissing(text string) bool {
	switch strings.ToLower(text) {
	case "", "nan", "na", "n/a", "null", "none", "-":
		return true
	}
	return false
}

func (m *Matrix) howToForbid() string {
	switch {
	case m.options.Forbidden > 0:
		return "; to forbid a pair, write inf"
	case m.options.Forbidden < 0:
		return "; to forbid a pair, write -inf"
	}
	return ""
}

// isValue accepts NaN and infinity too: they are no labels.
func isValue(field string) bool {
	_, infinite := infinity(field)
	return infinite || textfile.IsValue(field)
}

func countValues(fields []string) int {
	n := 0
	for _, field := range fields {
		if isValue(field) {
			n++
		}
	}
	return n
}

// whole reads a number that could count or name something: 3, 3.0 or 3e+00.
func whole(field string) (n int, ok bool) {
	x, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	if err != nil || x < 0 || x >= 1<<53 || x > math.MaxInt || x != math.Trunc(x) {
		return 0, false
	}
	return int(x), true
}

// wholes returns nil unless every field is whole.
func wholes(fields []string) []int {
	var numbers []int
	for _, field := range fields {
		n, ok := whole(field)
		if !ok {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

// text writes a number as a label.
func text(x float64) string {
	if math.Abs(x) < 1e21 && x == math.Trunc(x) {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
