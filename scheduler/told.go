package scheduler

import (
	"math"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/queues"
)

// The files told*.go put the rounds of some schedulers into numbers and words,
// for the command watch. Before its first matching, the switch calls such a
// scheduler's method Telling, and from then on uses the one that it returns.
// That gives the same matchings, and fills the Talk during each.
//
// The algorithm calls a field named told as it goes. In a normal run that is nil,
// and each call is inlined to a test of it.

// A teller is what they all have.
type teller struct {
	talk  *tape.Talk
	ports int
}

func (t teller) queue(input, output int) int { return input*t.ports + output }

func (t teller) queuesOf(match []queues.Pair) (list []int) {
	for _, p := range match {
		list = append(list, t.queue(int(p.Input), int(p.Output)))
	}
	return list
}

// decimal writes a number for a sentence.
func decimal(x float64) string {
	return strings.Replace(strconv.FormatFloat(x, 'f', -1, 64), "-", "−", 1)
}

// difference writes a subtraction in fixed point with its result, as in 3 − 1.25 = 1.75. It
// reports whether that still holds once the three are rounded.
func difference(a, b int32, unit int) (text string, exact bool) {
	x, y, result := tape.Number(a, unit), tape.Number(b, unit), tape.Number(a-b, unit)
	taken, equals := decimal(y), " = "
	if y < 0 {
		taken = "(" + taken + ")"
	}
	if exact = math.Abs(x-y-result) < 0.001; !exact {
		equals = " ≈ "
	}
	return strings.ReplaceAll(decimal(x)+" − "+taken+equals+decimal(result), " ", "\u00a0"), exact // no line breaks in it
}
