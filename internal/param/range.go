package param

import (
	"math/big"
	"regexp"
	"strings"

	"github.com/switchsim/switchsim/internal/usage"
)

const longestRange = 10_000

// TakesRange reports whether text is meant as a range of the parameter.
func (p Parameter[P]) TakesRange(text string) bool {
	return p.Varies && (p.Type == Whole || p.Type == Real || p.Type == Quantity) && strings.Contains(text, ":")
}

var decimal = regexp.MustCompile(`^[+-]?(\d{1,20}\.?\d{0,20}|\.\d{1,20})([eE][+-]?\d{1,2})?$`)

// Range lists the values of first:last:step, up to last and with it if a step
// lands there. It counts in exact decimals, so each is as a user would write it.
func Range(text string) ([]string, error) {
	words := strings.Split(text, ":")
	if len(words) != 3 {
		return nil, usage.Errorf("%q is not a range: write first:last:step, as in 0.5:0.95:0.05", text)
	}
	var numbers [3]big.Rat
	for k, word := range words {
		word = strings.ReplaceAll(strings.TrimSpace(word), "_", "")
		if !decimal.MatchString(word) {
			return nil, usage.Errorf("%q in the range %s is not a plain number", word, text)
		}
		numbers[k].SetString(word)
	}
	first, last, step := &numbers[0], &numbers[1], &numbers[2]
	span := new(big.Rat).Sub(last, first)
	switch {
	case span.Sign() < 0:
		return nil, usage.Errorf("the range %s ends below its start; the order is first:last:step", text)
	case step.Sign() <= 0:
		return nil, usage.Errorf("the range %s needs a step above 0", text)
	case span.Sign() > 0 && step.Cmp(span) > 0, span.Sign() == 0 && step.Cmp(last) > 0: // as first:step:last would be
		return nil, usage.Errorf("the step of %s is longer than the range; the order is first:last:step", text)
	case span.Quo(span, step).Cmp(big.NewRat(longestRange, 1)) >= 0:
		return nil, usage.Errorf("the range %s has more than %d values; take a longer step", text, longestRange)
	}
	var values []string
	for x := first; x.Cmp(last) <= 0; x.Add(x, step) {
		digits, _ := x.FloatPrec() // exact, for a sum of decimals
		values = append(values, x.FloatString(digits))
	}
	return values, nil
}
