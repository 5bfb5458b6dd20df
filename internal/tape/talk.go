package tape

import "math"

// Talk is what a scheduler tells of one matching. It is empty if it tells nothing.
type Talk struct {
	Steps   []Step
	Outcome string // how the last step led to the matching
	Rounds  int    // in all, also past MaxRounds
	Muted   bool   // nobody listens, as in a warm-up, so the scheduler may spare itself the work
}

// NextRound counts a round, and reports whether its steps are wanted.
func (t *Talk) NextRound() bool {
	t.Rounds++
	return t.Wanted()
}

// Wanted reports whether the steps of this round are kept.
func (t *Talk) Wanted() bool { return !t.Muted && t.Rounds <= MaxRounds }

// Add appends a step to this round.
func (t *Talk) Add(s Step) {
	s.Round = t.Rounds
	t.Steps = append(t.Steps, s)
}

// A Side is the ports that a step's messages go to.
type Side string

// The sides.
const (
	Inputs  Side = "inputs"
	Outputs Side = "outputs"
)

// A Step is one picture of a round, with its sentence.
type Step struct {
	Round int    `json:"round,omitempty"` // from 1; 0 before the first
	Name  string `json:"name"`
	Says  string `json:"says"`

	To       Side      `json:"to,omitempty"`       // empty if the numbers are not sent
	Edges    []int     `json:"edges,omitempty"`    // the queues that have a message or a number
	Values   []float64 `json:"values,omitempty"`   // one for each edge, or none
	Chosen   []int     `json:"chosen,omitempty"`   // the edges that stand out
	ChosenAs string    `json:"chosenAs,omitempty"` // why they do, for the legend
	Matched  []int     `json:"matched,omitempty"`  // the pairs so far

	AtInputs  *Registers `json:"atInputs,omitempty"`
	AtOutputs *Registers `json:"atOutputs,omitempty"`
}

// Put gives an edge a number.
func (s *Step) Put(queue int, value float64) {
	s.Edges, s.Values = append(s.Edges, queue), append(s.Values, value)
}

// Registers are a number that the ports of one side keep, such as a price.
type Registers struct {
	Name   string          `json:"name"`
	Values map[int]float64 `json:"values"`           // by port
	Points bool            `json:"points,omitempty"` // they are ports of the other side
}

// Number turns fixed point into a number of two decimals.
func Number(value int32, unit int) float64 {
	return math.Round(100*float64(value)/float64(unit))/100 + 0 // adding 0 turns −0 into 0
}
