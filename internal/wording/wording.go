// Package wording has the phrases and forms of numbers that messages, tables and reports share.
package wording

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Count writes a number and its noun, in the plural if need be.
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Grouped(n) + " " + noun + "s"
}

// Grouped writes a count with commas, from 10,000 on.
func Grouped[N int | int64](n N) string {
	digits := []byte(strconv.FormatInt(int64(n), 10))
	for at := len(digits) - 3; n >= 10_000 && at > 0; at -= 3 {
		digits = slices.Insert(digits, at, ',')
	}
	return string(digits)
}

// When is fmt.Sprintf if the condition holds, and else empty.
func When(condition bool, format string, args ...any) string {
	if !condition {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

// Number writes a value to four significant digits, or whole if it is larger.
func Number(value float64) string {
	if size := math.Abs(value); size >= 1000 && size < 1e15 {
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', 4, 64)
}

// PlusMinus writes a value and the half-width of its interval, both to the
// second digit of the half-width. A value that never varied stands alone.
func PlusMinus(value, half float64) string {
	switch {
	case half == 0:
		return Number(value)
	case !(half > 0) || math.IsInf(half, 0):
		return Number(value) + " ± " + Number(half)
	}
	places := decimals(half, 2)
	return fmt.Sprintf("%.*f ± %.*f", places, value, places, half)
}

// Span writes the ends of a range of values that are not negative, both to the
// same place: the fourth digit, or the second of half if that comes sooner.
func Span(low, high, half float64) string {
	if high == 0 {
		return "0"
	}
	places := decimals(high, 4)
	if half > 0 {
		places = min(places, decimals(half, 2))
	}
	from, to := fmt.Sprintf("%.*f", places, low), fmt.Sprintf("%.*f", places, high)
	return from + When(from != to, " to %s", to)
}

// decimals is how many it takes to show some digits of a value above 0.
func decimals(value float64, digits int) int {
	return max(0, digits-1-int(math.Floor(math.Log10(value))))
}

// Exact writes a number as the user gave it.
func Exact(value float64) string { return strconv.FormatFloat(value, 'g', 12, 64) }

// Estimate writes a value with the half-width of its interval, if it has one.
func Estimate(value float64, half *float64) string {
	if half == nil {
		return Number(value)
	}
	return PlusMinus(value, *half)
}
