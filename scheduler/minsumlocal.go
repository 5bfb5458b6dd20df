package scheduler

import (
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/local"
)

func init() {
	Register(Registration{
		Name:     "minsum-local",
		Summary:  "min-sum for a chip: a fixed number of narrow messages between ports, and nothing central",
		Citation: "after " + paper + ", section IV-A",
		style:    111,
		Options: withLocalWeights(
			spec.IntByPorts("rounds", "rounds of bids and prices, each of which ends in a tentative matching", "max(1,⌈log₂N⌉−2)",
				func(ports int) int { return max(1, log2(ports)-2) }, 0, queues.MaxPorts),
			IntOption("steps", "further rounds, whose matches are final", 2, 1, queues.MaxPorts),
			FloatOption("stick", "the share of its weight that a queue of the last matching gains; 0 is off", 0.25, 0, 4),
			IntOption("bits", "the width of a message; weights saturate to fit", 16, 4, 32)),
		New: func(s Setup) Scheduler {
			rule := local.NewRule(s.Int("rounds"), s.Int("steps"), s.Int("bits"), s.Float("stick"), s.weightRule())
			return &minSumLocal{local.NewMatcher(s.Ports, rule, s.stream()), rule, s.stream()}
		},
	})
}

// minSumLocal is specified, port by port, in internal/local/nodes.go.
type minSumLocal struct {
	*local.Matcher
	rule  local.Rule
	seeds rng.Stream // for the nodes, which take over when it is watched
}

func (m *minSumLocal) LastExchanges() (exchanges, bits int) {
	return 2 * (m.rule.Rounds + m.rule.Steps), m.rule.Bits
}
