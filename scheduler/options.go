package scheduler

import (
	"math"
	"math/bits"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/estimate"
	"github.com/switchsim/switchsim/scheduler/internal/kernel"
	"github.com/switchsim/switchsim/scheduler/internal/message"
)

// This file has the options that several schedulers share.

// logIterations declares the usual iteration count of a parallel scheduler.
func logIterations(summary string) Option {
	return spec.IntByPorts("iterations", summary, "⌈log₂N⌉", func(ports int) int { return max(1, log2(ports)) }, 1, queues.MaxPorts)
}

// rotateOption declares how SERENA completes a matching.
func rotateOption() Option {
	return spec.Unlisted(BoolOption("rotate", "turn the round robin that completes each matching; without it a cell may never leave", true))
}

// log2 rounds up.
func log2(ports int) int { return bits.Len(uint(ports - 1)) }

// minSumOptions returns the options that minsum and minsum-auction share, with the
// defaults in which they differ.
func minSumOptions(iterations int, noise float64, memory bool, damping float64) []Option {
	return []Option{
		IntOption("iterations", "the most rounds in a slot; a round is a message each way on every edge", iterations, 1, 1_000_000),
		FloatOption("noise", "break ties with noise below this share of a cell; 0 is off", noise, 0, 1),
		BoolOption("idle", "let a port stay unmatched, by flooring its best message at 0", true),
		BoolOption("memory", "start from the last slot's messages", memory),
		FloatOption("damping", "the share of its old value that an output keeps in a round; 0 is off", damping, 0, 0.95),
		BoolOption("early", "stop before the cap once the estimate is a matching that no port disputes", true),
		BoolOption("complete", "match the ports that the estimate leaves free greedily, in order of belief", true),
		BoolOption("merge", "keep the parts of the last slot's matching that are heavier", true),
	}
}

// messagePassing is what the options of minSumOptions set up: the messages,
// and the step from their estimate to a valid matching.
type messagePassing struct {
	*message.Graph
	rounder       *estimate.Rounder
	iterations    int
	memory, early bool
	damping       int32

	used int // rounds, in the last slot
	raw  bool
}

func newMessagePassing(s Setup) messagePassing {
	graph := message.New(s.Ports, s.weightRule(), s.Float("noise"), s.Bool("idle"), s.stream())
	return messagePassing{
		Graph: graph, rounder: estimate.NewRounder(graph, s.Bool("complete"), s.Bool("merge")),
		iterations: s.Int("iterations"), memory: s.Bool("memory"), early: s.Bool("early"),
		damping: int32(math.Ceil(s.Float("damping") * kernel.DampingSteps)),
	}
}

func (m *messagePassing) LastEffort() (iterations int, rawMatching bool) { return m.used, m.raw }
