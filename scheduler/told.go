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

// A difference is a subtraction whose three numbers are each rounded.
type difference struct{ from, taken, result float64 }

func subtraction(from, taken int32, unit int) difference {
	return difference{tape.Number(from, unit), tape.Number(taken, unit), tape.Number(from-taken, unit)}
}

func (d difference) exact() bool { return math.Abs(d.from-d.taken-d.result) < 0.001 }

// String gives 3 − 1.25 = 1.75, with spaces that break no line.
func (d difference) String() string {
	taken, equals := decimal(d.taken), "="
	if d.taken < 0 {
		taken = "(" + taken + ")"
	}
	if !d.exact() {
		equals = "≈"
	}
	return strings.Join([]string{decimal(d.from), "−", taken, equals, decimal(d.result)}, "\u00a0")
}
