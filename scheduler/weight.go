package scheduler

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// A Queue is what a weight sees of a queue that holds cells. It has the methods
//
//	Input() int      // its ports
//	Output() int
//	Len() int        // its cells
//	Age() int64      // the slots that its oldest cell has waited
//	InputLen() int   // the cells at its input
//	OutputLen() int  // the cells for its output
//
// and is valid only during the call that it is passed to.
type Queue = weight.Queue

// RegisterWeight makes every weighted scheduler but minsum-local accept
// weight=name. The summary is a few words for help. Call it from an init
// function or at the start of main. It panics if the name is taken or
// malformed, or weigh is nil.
// A built-in weight that the first release lacked gives way to yours of the same name.
//
// Each matching weighs every queue that holds cells, and several runs may do so
// at once, so weigh must depend on its argument alone. Its result is rounded to
// 1/256 or finer, and never to 0. One that is negative, infinite or NaN makes
// the scheduler panic, which a run returns as an error that names the queue.
func RegisterWeight(name, summary string, weigh func(Queue) float64) {
	switch _, taken := weight.Named(name); {
	case !spec.ValidName.MatchString(name):
		panic(fmt.Sprintf("scheduler.RegisterWeight: the name %q is not made of lower-case letters, digits and hyphens", name))
	case taken && !spec.IsReplaceableWeight(name):
		panic(fmt.Sprintf("scheduler.RegisterWeight: the name %q is taken", name))
	case weigh == nil:
		panic(fmt.Sprintf("scheduler.RegisterWeight: %s has no function", name))
	}
	weight.Rules = slices.DeleteFunc(weight.Rules, func(r weight.Rule) bool { return r.Name == name })
	spec.UserWeights = append(spec.UserWeights, name)
	weight.Rules = append(weight.Rules, weight.Rule{Name: name, Summary: cmp.Or(summary, name), OfQueue: weigh})
}

// withWeights returns a scheduler's own options followed by those of the weights.
func withWeights(own ...Option) []Option {
	return append(own, spec.OpenChoice("weight", describeWeights), alphaOption(), backlogOption())
}

// withLocalWeights is withWeights for a scheduler whose inputs see only their own queues.
func withLocalWeights(own ...Option) []Option {
	choice := ChoiceOption("weight", "a queue's weight: √length, its length, ln(1+length), length^alpha, the age of its oldest cell, or its first flow's remaining cells^−alpha",
		"sqrt", "length", "log", "power", "age", "remaining")
	return append(own, spec.Refusing(choice, func(name string) string {
		if rule, known := weight.Named(name); known && !rule.Local {
			return "can depend on other inputs' queues, which an input cannot see"
		}
		return ""
	}), alphaOption(), backlogOption())
}

func alphaOption() Option {
	alpha := FloatOption("alpha", "the exponent of weight=power or remaining", 0.5, 0, 8)
	return spec.OnlyWith("weight", "power", spec.OnlyWith("weight", "remaining", alpha))
}

func backlogOption() Option {
	backlog := FloatOption("backlog", "what each queued cell adds to weight=remaining, in which a flow of one cell weighs 1", 0, 0, 1)
	return spec.Unlisted(spec.OnlyWith("weight", "remaining", backlog))
}

func describeWeights() (summary string, names []string) {
	var summaries []string
	for _, rule := range weight.Rules {
		names, summaries = append(names, rule.Name), append(summaries, rule.Summary)
	}
	last := len(summaries) - 1
	return "a queue's weight: " + strings.Join(summaries[:last], ", ") + ", or " + summaries[last], names
}

// weightRule returns the rule that the options of withWeights ask for.
func (s Setup) weightRule() weight.Rule {
	rule, _ := weight.Named(s.Choice("weight"))
	rule.Alpha, rule.Backlog = s.Float("alpha"), s.Float("backlog")
	return rule
}

// weightedExchanges is LastExchanges for a scheduler whose requests carry a
// weight, of which the heaviest is given, and some more bits.
func weightedExchanges(weights *weight.Matrix, exchanges int, heaviest int32, more int) (int, int) {
	if !weights.Local() {
		return 0, 0
	}
	return exchanges, max(1, bits.Len32(uint32(heaviest))) + more
}

// weights returns a matrix for that rule, in its usual unit.
func (s Setup) weights() *weight.Matrix {
	rule := s.weightRule()
	return weight.New(s.Ports, rule, rule.Unit())
}
