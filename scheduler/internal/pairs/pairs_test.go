package pairs

import (
	"math/rand/v2"
	"testing"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/queues"
)

func plainAppendChoices(match []queues.Pair, inputs, outputOf []int32) []queues.Pair {
	for _, i := range inputs {
		if outputOf[i] >= 0 {
			match = append(match, Of(int(i), int(outputOf[i])))
		}
	}
	return match
}

// One input in five has no choice.
func BenchmarkAppendChoices(b *testing.B) {
	random, choices := rand.New(rand.NewPCG(1, 1)), make([]int32, 32<<12)
	for k := range choices {
		choices[k] = max(-1, random.Int32N(40)-8)
	}
	run := func(form string, appendChoices func([]queues.Pair, []int32, []int32) []queues.Pair) {
		b.Run("form="+form, func(b *testing.B) {
			match, inputs := make([]queues.Pair, 0, 32), bitset.Set{1<<32 - 1}.Append(nil)
			for k := 0; b.Loop(); k = (k + 32) % len(choices) {
				appendChoices(match, inputs, choices[k:])
			}
		})
	}
	run("tuned", AppendChoices)
	run("plain", plainAppendChoices)
}
