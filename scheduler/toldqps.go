package scheduler

import (
	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/queues"
)

// toldQPS tells rounds of propose and accept.
type toldQPS struct {
	teller
	real     *qps
	proposed []int // in this round
	matched  int   // pairs, before it
}

func (p *qps) Telling(ports int, talk *tape.Talk) Scheduler {
	p.told = &toldQPS{teller: teller{talk, ports}, real: p}
	return p
}

func (p *qpsISLIP) Telling(ports int, talk *tape.Talk) Scheduler {
	p.starter.Telling(ports, talk)
	p.finisher.Telling(ports, talk)
	return p
}

func (t *toldQPS) propose(input, output int) {
	if t != nil {
		t.proposed = append(t.proposed, input*t.ports+output)
	}
}

func (t *toldQPS) round(match []queues.Pair) {
	if t != nil {
		t.tellRound(match)
	}
}

func (t *toldQPS) tellRound(match []queues.Pair) {
	if t.talk.Rounds == 0 {
		t.matched = 0
	}
	proposed, old, accepted := t.proposed, t.queuesOf(match[:t.matched]), t.queuesOf(match[t.matched:])
	if t.proposed, t.matched = nil, len(match); len(proposed) == 0 || !t.talk.NextRound() {
		return
	}
	step := tape.Step{
		Name: "proposals", To: tape.Outputs, Chosen: proposed, ChosenAs: "proposal", Matched: old,
		Says: "Each free input draws one of its queues, the heavier the likelier, and proposes to that output, not knowing if it is free.",
	}
	weights := t.real.sampler.Weights
	for _, queue := range proposed {
		step.Put(queue, tape.Number(weights.At(queue/t.ports, queue%t.ports), weights.Unit))
	}
	t.talk.Add(step)
	t.talk.Add(tape.Step{
		Name: "accepts", To: tape.Inputs, Edges: accepted, Chosen: accepted, ChosenAs: "accept", Matched: old,
		Says: "Each free output accepts its heaviest proposal, which adds " + wording.Count(len(accepted), "pair") + ".",
	})
}
