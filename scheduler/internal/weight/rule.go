// Package weight holds the rules that weigh a queue, and keeps the weights of
// all queues up to date as integers.
package weight

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/portable"
)

// A Rule says what a queue that holds cells weighs. It has one of the two
// functions, or else OfFlows is set.
type Rule struct {
	Name, Summary string
	Whole         bool    // the weights are whole numbers
	Local         bool    // they depend on the queue alone, so its input can work them out
	Alpha         float64 // the value of the option alpha
	Backlog       float64 // and of backlog

	// OfLength is for a weight that depends on nothing else. It is tabulated,
	// and only the queues that moved are weighed again.
	OfLength func(length, alpha float64) float64
	// OfQueue is called for every busy queue in every update.
	OfQueue func(Queue) float64
	// OfFlows marks the rule that a ranking works out.
	OfFlows bool

	linear bool // the weight is the length
}

// Rules is all that the option weight accepts. The first is the default.
var Rules = []Rule{
	{Name: "length", Summary: "its length", Local: true, Whole: true, linear: true, OfLength: func(n, _ float64) float64 { return n }},
	{Name: "sqrt", Summary: "√length", Local: true, OfLength: func(n, _ float64) float64 { return math.Sqrt(n) }},
	{Name: "log", Summary: "ln(1+length)", Local: true, OfLength: func(n, _ float64) float64 { return portable.Log(1 + n) }},
	{Name: "power", Summary: "length^alpha", Local: true, OfLength: portable.Pow},
	{Name: "age", Summary: "the age of its oldest cell", Local: true, Whole: true, OfQueue: age},
	{Name: "port", Summary: "its length plus the backlogs of its two ports", Whole: true, OfQueue: port},
	{Name: "remaining", Summary: "its first flow's remaining cells^−alpha", Local: true, OfFlows: true},
}

// age gives a cell that has just arrived a weight of 1.
func age(q Queue) float64 { return float64(q.Age() + 1) }

func port(q Queue) float64 { return float64(q.Len() + q.InputLen() + q.OutputLen()) }

// Named returns the rule of that name, if there is one.
func Named(name string) (Rule, bool) {
	at := slices.IndexFunc(Rules, func(r Rule) bool { return r.Name == name })
	if at < 0 {
		return Rule{}, false
	}
	return Rules[at], true
}

// Unit returns the usual integer for a weight of 1: it keeps whole numbers as
// they are, and others to 10 binary places.
func (r Rule) Unit() int {
	if r.Whole {
		return 1
	}
	return 1 << 10
}
