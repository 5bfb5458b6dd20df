package scheduler

import (
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

// toldGrants tells rounds of request, grant and accept.
type toldGrants struct {
	teller
	real            Scheduler
	grants, accepts string // which of them a port picks

	weights             *weight.Matrix  // nil if a request has none
	grantFrom, acceptAt []int           // the scheduler's own pointers, or nil
	atOutputs, atInputs *tape.Registers // those, before this round
	granted             []int           // in this round
}

func (s *islip) Telling(ports int, talk *tape.Talk) Scheduler {
	s.usePlainLoop(ports)
	s.told = &toldGrants{
		teller: teller{talk, ports}, real: s, grantFrom: s.grantFrom, acceptAt: s.acceptAt,
		grants: "the first request at or after its pointer", accepts: "the first grant at or after its pointer",
	}
	s.told.readPointers()
	return s.told
}

func (p *pim) Telling(ports int, talk *tape.Talk) Scheduler {
	p.told = &toldGrants{teller: teller{talk, ports}, real: p, grants: "one request at random", accepts: "one grant at random"}
	return p.told
}

func (l *ilqf) Telling(ports int, talk *tape.Talk) Scheduler {
	l.told = &toldGrants{teller: teller{talk, ports}, real: l, weights: l.weights, grants: "its heaviest request", accepts: "its heaviest grant"}
	return l.told
}

func (t *toldGrants) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	match = t.real.Schedule(q, match)
	t.talk.Outcome = "After " + wording.Count(t.talk.Rounds, "round") + " no two free ports have a cell between them."
	if len(t.requests(q, match)) > 0 {
		t.talk.Outcome = "It stops at its cap of " + wording.Count(t.talk.Rounds, "round") + ", though more ports could be matched."
	}
	return match
}

func (t *toldGrants) grant(input, output int) {
	if t != nil {
		t.granted = append(t.granted, input*t.ports+output)
	}
}

// round follows the accepts, which are the pairs from match[before] on.
func (t *toldGrants) round(q *queues.Queues, match []queues.Pair, before int) {
	if t != nil {
		t.tellRound(q, match, before)
	}
}

func (t *toldGrants) tellRound(q *queues.Queues, match []queues.Pair, before int) {
	requests, granted, accepted := t.requests(q, match[:before]), t.granted, t.queuesOf(match[before:])
	if t.granted = nil; len(requests) == 0 || !t.talk.NextRound() {
		t.readPointers()
		return
	}
	old := t.queuesOf(match[:before])
	t.add(tape.Step{
		Name: "requests", To: tape.Outputs, Edges: requests, Matched: old,
		Says: "Each free input requests every free output that it has a cell for: " + wording.Count(len(requests), "request") + " in all.",
	})
	t.add(tape.Step{
		Name: "grants", To: tape.Inputs, Edges: granted, Chosen: granted, ChosenAs: "grant", Matched: old,
		Says: "Each output grants " + t.grants + "." + t.contest(granted),
	})
	says := "Each input accepts " + t.accepts + ", which adds " + wording.Count(len(accepted), "pair") + "."
	if t.grantFrom != nil && t.pointersMoved() {
		says += " In iSLIP's first round, pointers then move to one past the partner."
	} else if t.grantFrom != nil {
		says += " No pointer moves."
	}
	t.readPointers()
	t.add(tape.Step{Name: "accepts", To: tape.Outputs, Edges: accepted, Chosen: accepted, ChosenAs: "accept", Matched: old, Says: says})
}

// requests returns the busy queues whose ports a matching leaves free.
func (t *toldGrants) requests(q *queues.Queues, match []queues.Pair) (list []int) {
	for queue := range t.ports * t.ports {
		i, j := queue/t.ports, queue%t.ports
		if q.Len(i, j) > 0 && !slices.ContainsFunc(match, func(p queues.Pair) bool { return int(p.Input) == i || int(p.Output) == j }) {
			list = append(list, queue)
		}
	}
	return list
}

// contest names the input with the most grants.
func (t *toldGrants) contest(granted []int) string {
	count := make([]int, t.ports)
	for _, queue := range granted {
		count[queue/t.ports]++
	}
	if most := slices.Max(count); most > 1 {
		return fmt.Sprintf(" Input %d gets %d grants, and can use only one.", slices.Index(count, most), most)
	}
	return " No input gets two grants."
}

func (t *toldGrants) add(step tape.Step) {
	step.AtInputs, step.AtOutputs = t.atInputs, t.atOutputs
	for _, queue := range step.Edges {
		if t.weights != nil {
			step.Values = append(step.Values, tape.Number(t.weights.At(queue/t.ports, queue%t.ports), t.weights.Unit))
		}
	}
	t.talk.Add(step)
}

func (t *toldGrants) readPointers() {
	read := func(pointers []int) *tape.Registers {
		r := &tape.Registers{Name: "pointer", Values: map[int]float64{}, Points: true}
		for port, at := range pointers {
			r.Values[port] = float64(at)
		}
		return r
	}
	if t.grantFrom != nil {
		t.atInputs, t.atOutputs = read(t.acceptAt), read(t.grantFrom)
	}
}

func (t *toldGrants) pointersMoved() bool {
	for port := range t.ports {
		if t.atInputs.Values[port] != float64(t.acceptAt[port]) || t.atOutputs.Values[port] != float64(t.grantFrom[port]) {
			return true
		}
	}
	return false
}
