package scheduler

import (
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
	"github.com/switchsim/switchsim/scheduler/internal/plan"
)

func init() {
	Register(Registration{
		Name:     "bvn",
		Summary:  "circuits: plans a Birkhoff-von Neumann decomposition of the queues",
		Citation: "Birkhoff, 1946; von Neumann, 1953",
		style:    20,
		New:      func(s Setup) Scheduler { return newPlanner(s.Ports, plan.NewBirkhoff(s.Ports)) },
	})
	Register(Registration{
		Name:     "solstice",
		Summary:  "circuits: plans a decomposition that takes long matchings first",
		Citation: "Liu et al., CoNEXT 2015",
		style:    21,
		New:      func(s Setup) Scheduler { return newPlanner(s.Ports, plan.NewSolstice(s.Ports)) },
	})
	Register(Registration{
		Name:     "eclipse",
		Summary:  "circuits: plans each matching and its length to move the most cells per slot",
		Citation: "Bojja Venkatakrishnan et al., SIGMETRICS 2016",
		style:    22,
		Options: []Option{
			ChoiceOption("solver", "what finds the heaviest matching for each length that is tried", "exact", "minsum"),
			spec.OnlyWith("solver", "minsum", IntOption("iterations", "the most iterations of min-sum for a matching", 32, 1, 1_000_000)),
		},
		New: func(s Setup) Scheduler {
			if s.Choice("solver") == "minsum" {
				return newPlanner(s.Ports, plan.NewEclipse(plan.MinSum(s.Int("iterations"))))
			}
			return newPlanner(s.Ports, plan.NewEclipse(plan.Exact))
		},
	})
}

// A planner makes a plan for the queues as they stand, plays it, and plans
// again. The rules are in internal/plan.
type planner struct {
	rule            plan.Rule
	inputs, outputs []int // those that were busy: the rows and columns of the demand
	cells           []int64

	held []queues.Pair // for Schedule
	left int64
}

func newPlanner(ports int, rule plan.Rule) *planner {
	return &planner{
		rule: rule, cells: make([]int64, ports*ports),
		inputs: make([]int, 0, ports), outputs: make([]int, 0, ports), held: make([]queues.Pair, 0, ports),
	}
}

// Plan leaves out what a step has only for padding, or for cells that have gone
// some other way: the pairs of empty queues, and time that no queue can use.
func (p *planner) Plan(q *queues.Queues, cost int64, match []queues.Pair) ([]queues.Pair, int64) {
	for {
		step, ok := p.rule.Next()
		if !ok {
			p.rule.Start(p.demand(q), cost)
			continue
		}
		longest := 0
		for row, i := range p.inputs {
			if column := int(step.Columns[row]); column >= 0 && column < len(p.outputs) && q.Len(i, p.outputs[column]) > 0 {
				match, longest = append(match, pairs.Of(i, p.outputs[column])), max(longest, q.Len(i, p.outputs[column]))
			}
		}
		if longest > 0 {
			return match, min(step.Cells, int64(longest))
		}
	}
}

// demand returns the lengths at the busy ports, with empty lines to make them square.
func (p *planner) demand(q *queues.Queues) plan.Demand {
	p.inputs, p.outputs = p.inputs[:0], p.outputs[:0]
	for i := range bitset.Set(q.BusyInputs()).All() {
		p.inputs = append(p.inputs, i)
	}
	for j := range bitset.Set(q.BusyOutputs()).All() {
		p.outputs = append(p.outputs, j)
	}
	size := max(len(p.inputs), len(p.outputs))
	d := plan.Demand{Size: size, Cells: p.cells[:size*size]}
	clear(d.Cells)
	for row, i := range p.inputs {
		for column, j := range p.outputs {
			d.Row(row)[column] = int64(q.Len(i, j))
		}
	}
	return d
}

// Schedule plays a plan for changes that cost nothing, a cell in each call.
func (p *planner) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	busy := func(pair queues.Pair) bool { return q.Len(int(pair.Input), int(pair.Output)) > 0 }
	if p.left == 0 || !slices.ContainsFunc(p.held, busy) {
		p.held, p.left = p.Plan(q, 0, p.held[:0])
	}
	p.left--
	return append(match, p.held...)
}
