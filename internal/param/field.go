package param

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
)

// A Syntax reads and writes the values of one kind.
type Syntax[T comparable] struct {
	Type    Type
	Parse   func(string) (T, error)
	Format  func(T) string
	Choices func() []string
}

// At joins a syntax to the place of a value in a point.
func At[P any, T comparable](s Syntax[T], place func(*P) *T) Field[P] {
	return Field[P]{
		Type: s.Type, Choices: s.Choices,
		Set: func(p *P, text string) error {
			value, err := s.Parse(text)
			if err == nil {
				*place(p) = value
			}
			return err
		},
		Text: func(p P) string {
			var zero T
			if value := *place(&p); value != zero || s.Type == Seed {
				return s.Format(value)
			}
			return ""
		},
	}
}

// The syntaxes that take no argument.
var (
	Number   = Syntax[float64]{Type: Real, Parse: number, Format: formatNumber}
	Bool     = Syntax[bool]{Type: Switch, Parse: boolean, Format: strconv.FormatBool}
	Uint64   = Syntax[uint64]{Type: Seed, Parse: unsigned, Format: func(n uint64) string { return strconv.FormatUint(n, 10) }}
	Rate     = Syntax[float64]{Type: Quantity, Parse: LineRate, Format: formatNumber}
	Duration = Syntax[float64]{Type: Quantity, Parse: Seconds, Format: formatNumber}
	Text     = Syntax[string]{Type: Word, Parse: func(text string) (string, error) { return text, nil }, Format: func(text string) string { return text }}
	// WholeOrAuto is nil for "auto".
	WholeOrAuto = Syntax[*int64]{Type: Word, Parse: wholeOrAuto, Format: func(n *int64) string { return strconv.FormatInt(*n, 10) }}
)

// Count is a whole number.
func Count[T int | int64]() Syntax[T] {
	return Syntax[T]{Type: Whole, Parse: whole[T], Format: func(n T) string { return strconv.FormatInt(int64(n), 10) }}
}

// Component is the spec of one of the known components.
func Component(known func() []spec.Component) Syntax[string] {
	s := Text
	s.Type, s.Choices = Spec, func() []string { return spec.Names(known()) }
	return s
}

// Among is one of a few words. It leaves the first, the default, out of a point.
func Among(words ...string) Syntax[string] {
	s := Text
	s.Choices = func() []string { return words }
	s.Parse = func(text string) (string, error) {
		switch at := slices.Index(words, strings.ToLower(strings.TrimSpace(text))); at {
		case -1:
			return "", usage.Errorf("%q is none of %s", text, strings.Join(words, ", "))
		case 0:
			return "", nil
		default:
			return words[at], nil
		}
	}
	return s
}

// Positive refuses 0, which in a point would stand for the default.
func Positive[T int | int64 | float64](s Syntax[T]) Syntax[T] {
	parse := s.Parse
	s.Parse = func(text string) (T, error) {
		x, err := parse(text)
		if err == nil && x <= 0 {
			err = usage.Errorf("%s is not above 0", text)
		}
		return x, err
	}
	return s
}

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func number(text string) (float64, error) {
	x, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, usage.Errorf("%q is not a number such as 0.9", text)
	}
	return x, nil
}

// whole also accepts 1e6, but not 100.000, which may mean a hundred thousand.
func whole[T int | int64](text string) (T, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && int64(T(n)) == n {
		return T(n), nil
	}
	x, err := number(strings.TrimSpace(text))
	if err != nil || x != math.Trunc(x) || strings.HasSuffix(text, ".000") {
		return 0, usage.Errorf("%q is not a whole number", text)
	}
	if math.Abs(x) >= 1<<53 || float64(T(x)) != x {
		return 0, usage.Errorf("%s is too large", text)
	}
	return T(x), nil
}

func unsigned(text string) (uint64, error) {
	base := 10
	if strings.HasPrefix(text, "0x") {
		base = 0
	}
	n, err := strconv.ParseUint(strings.ReplaceAll(text, "_", ""), base, 64)
	if err != nil {
		return 0, usage.Errorf("%q is not a whole number from 0 to %d", text, uint64(math.MaxUint64))
	}
	return n, nil
}

func wholeOrAuto(text string) (*int64, error) {
	if strings.EqualFold(text, "auto") {
		return nil, nil
	}
	n, err := whole[int64](text)
	if err != nil {
		return nil, usage.Errorf("%w, nor auto", err)
	}
	return &n, nil
}

func boolean(text string) (bool, error) {
	b, err := strconv.ParseBool(text)
	if err != nil {
		return false, usage.Errorf("%q is neither true nor false", text)
	}
	return b, nil
}
