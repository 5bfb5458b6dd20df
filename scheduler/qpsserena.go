package scheduler

import (
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/merge"
)

func init() {
	Register(Registration{
		Name:     "qps-serena",
		Summary:  "merges the last matching with one made by an iteration of QPS",
		Citation: "Gong, Tune, Liu, Yang and Xu, ACM SIGMETRICS 2017",
		style:    7,
		Options:  withWeights(rotateOption()),
		New: func(s Setup) Scheduler {
			return &qpsSerena{starter: newQPS(s, 1), memory: merge.NewFull(s.Ports, s.Bool("rotate"))}
		},
	})
}

// qpsSerena is serena with QPS in place of the arrivals.
type qpsSerena struct {
	starter *qps
	memory  *merge.Full
}

func (p *qpsSerena) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	return p.memory.Improve(q, p.starter.sampler.Weights, p.starter.Schedule(q, match))
}
