package scheduler

import "github.com/switchsim/switchsim/queues"

func init() {
	Register(Registration{
		Name:     "qps-islip",
		Summary:  "one iteration of QPS, then iSLIP on the ports that are left",
		Citation: "Gong, Tune, Liu, Yang and Xu, ACM SIGMETRICS 2017",
		style:    13,
		Options:  withWeights(logIterations("rounds in all, of which the first is QPS")),
		New: func(s Setup) Scheduler {
			p := &qpsISLIP{starter: newQPS(s, 1), finisher: newISLIP(s.Ports, s.Int("iterations")-1)}
			p.finisher.free = p.starter.free
			return p
		},
	})
}

// qpsISLIP has two parts that share their sets of free ports.
type qpsISLIP struct {
	starter  *qps
	finisher *islip
}

func (p *qpsISLIP) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	return p.finisher.extend(q, p.starter.Schedule(q, match))
}

func (p *qpsISLIP) LastExchanges() (exchanges, bits int) {
	return weightedExchanges(p.starter.sampler.Weights, 2+2*p.finisher.iterations, p.starter.heaviest, 0)
}
