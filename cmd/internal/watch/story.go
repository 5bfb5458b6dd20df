package watch

import (
	"fmt"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// A story is what the page's scripts are given. picture.js has the same types.
type story struct {
	Ports     int    `json:"ports"`
	FirstSlot int64  `json:"firstSlot"`
	Panes     []pane `json:"panes"`
}

// A pane is one scheduler's side of the page.
type pane struct {
	Name    string    `json:"-"`
	Summary string    `json:"-"`
	Weight  string    `json:"-"`     // its rule, if that is not the length and the name does not say so
	Slots   [][]stage `json:"slots"` // a slot has as many stages in each pane
}

// A stage is a part of a slot in which the queues stand still: the arrivals, a
// matching with its rounds, or the departures. Counts are by queue.
type stage struct {
	Steps []tape.Step `json:"steps"`

	Waiting   []int `json:"waiting"`
	Granted   []int `json:"granted,omitempty"`
	FirstFlow []int `json:"firstFlow,omitempty"` // its remaining cells
	AtOutputs []int `json:"atOutputs,omitempty"` // by output
	Arrived   []int `json:"arrived,omitempty"`   // the dropped ones too
	Dropped   []int `json:"dropped,omitempty"`
	Crossed   []int `json:"crossed,omitempty"`

	Delivered   []tape.Cell `json:"delivered,omitempty"`
	Joined      []int       `json:"joined,omitempty"`
	DarkInputs  []int       `json:"darkInputs,omitempty"`
	DarkOutputs []int       `json:"darkOutputs,omitempty"`
	Score       *score      `json:"score,omitempty"` // it belongs to the last step
}

// A score is a matching's weight beside the best, in cells.
type score struct {
	Weight int   `json:"weight"`
	Most   int   `json:"most"`
	Best   []int `json:"best,omitempty"` // left out if the matching is as heavy
}

func (r *Recording) story() story {
	s := story{Ports: r.points[0].Ports, FirstSlot: r.slots[0][0].Number}
	for k, p := range r.points {
		side := newPane(p.Scheduler)
		for at, slot := range r.slots[k] {
			matchings := 0
			for _, slots := range r.slots {
				matchings = max(matchings, len(slots[at].Decisions))
			}
			side.Slots = append(side.Slots, narrator{p, slot}.stages(matchings))
		}
		s.Panes = append(s.Panes, side)
	}
	return s
}

func newPane(scheduler string) pane {
	s, _ := spec.ParseFabric(scheduler) // it has just run
	fabrics, weight := spec.Fabrics(), s.Values()["weight"]
	return pane{
		Name: scheduler, Summary: fabrics[slices.Index(spec.Names(fabrics), s.Name)].Summary,
		Weight: wording.When(weight != "" && weight != "length" && !strings.Contains(scheduler, "weight="), "(weight=%s)", weight),
	}
}

// A narrator tells one slot of one switch.
type narrator struct {
	point results.Point
	tape.Slot
}

// stages has one for each of so many matchings, even if this switch made fewer.
func (n narrator) stages(matchings int) (stages []stage) {
	filled := n.Before
	filled.Waiting = slices.Clone(filled.Waiting)
	for queue := range filled.Waiting {
		filled.Waiting[queue] += n.Arrived[queue] - n.Dropped[queue]
	}
	if sum(n.Arrived) > 0 {
		s := n.stage(filled, tape.Step{Name: "arrivals", Says: n.arrivals()})
		s.Arrived, s.Dropped = n.Arrived, n.Dropped
		stages = append(stages, s)
	}
	for k := range matchings {
		switch {
		case k < len(n.Decisions):
			stages = append(stages, n.matching(k))
		case k == 0:
			stages = append(stages, n.stage(filled, tape.Step{Name: "no new matching", Says: n.unasked(filled)}))
		default:
			same := stages[len(stages)-1]
			same.Steps = same.Steps[len(same.Steps)-1:]
			stages = append(stages, same)
		}
	}
	return append(stages, n.departures(filled))
}

// stage shows the crossbar too, unless a matching that is yet to be made in this slot may change it.
func (n narrator) stage(b tape.Backlog, steps ...tape.Step) stage {
	s := stage{Steps: steps, Waiting: b.Waiting, Granted: b.Granted, AtOutputs: b.AtOutputs}
	if len(n.Decisions) == 0 || n.point.Latency > 0 {
		s.DarkInputs, s.DarkOutputs = n.Crossbar.DarkInputs, n.Crossbar.DarkOutputs
	}
	if len(n.Decisions) == 0 && n.point.Latency == 0 {
		s.Joined = n.Crossbar.Pairs
	}
	return s
}

func (n narrator) arrivals() string {
	cells := wording.Count(sum(n.Arrived), "cell")
	says := cells + " " + verb(sum(n.Arrived), "arrive") + ". A cell joins the queue that its input keeps for its output."
	switch {
	case n.point.IsDemand():
		says = "The whole demand is there at once: " + cells + "."
	case n.FlowsArrived > 0:
		says = fmt.Sprintf("%s %s, with %s. A flow joins its queue whole.", wording.Count(n.FlowsArrived, "flow"), verb(n.FlowsArrived, "arrive"), cells)
	case n.point.Scheduler == switchsim.OutputQueued:
		says = cells + " " + verb(sum(n.Arrived), "arrive") + ". A cell goes straight to its output, so a column here is one queue."
	}
	return says + wording.When(sum(n.Dropped) > 0, " Full buffers drop %s.", wording.Count(sum(n.Dropped), "cell"))
}

func (n narrator) matching(k int) stage {
	d := n.Decisions[k]
	result := &score{Weight: d.Weight, Most: d.BestWeight}
	says := fmt.Sprintf("The matching weighs %s, and none weighs more.", wording.Count(d.Weight, "cell"))
	if d.Weight < d.BestWeight {
		result.Best = d.Best
		says = fmt.Sprintf("The matching weighs %s, and the best would weigh %s.", wording.Count(d.Weight, "cell"), wording.Grouped(d.BestWeight))
	}
	if len(d.Talk.Steps) == 0 {
		d.Talk.Outcome = "The scheduler joins " + wording.Count(len(d.Match), "pair") + " of ports."
	}
	says = strings.TrimSpace(d.Talk.Outcome+wording.When(!d.Talk.Wanted(), " The first %d rounds were shown.", tape.MaxRounds)) + " " + says
	switch {
	case d.Declined:
		says += " It gains too little, so the hold keeps the old one."
	case n.point.Latency > 0:
		says += fmt.Sprintf(" It reaches the crossbar in slot %d.", n.Number+n.point.Latency)
	}
	last := tape.Step{Name: "matching" + wording.When(len(n.Decisions) > 1, " %d of %d", k+1, len(n.Decisions)), Says: strings.TrimSpace(says), Matched: d.Match}
	if steps := d.Talk.Steps; len(steps) > 0 {
		last.AtInputs, last.AtOutputs = steps[len(steps)-1].AtInputs, steps[len(steps)-1].AtOutputs
	}
	s := n.stage(d.Backlog, append(slices.Clone(d.Talk.Steps), last)...)
	if s.Score = result; !n.point.IsDemand() { // whose flows are only a way to hold its cells
		s.FirstFlow = d.FirstFlow
	}
	return s
}

func (n narrator) unasked(b tape.Backlog) string {
	switch {
	case n.point.Scheduler == switchsim.OutputQueued:
		return "The output-queued switch needs no matching: each output has its cells already."
	case sum(b.Waiting) == 0:
		return "No cell is waiting for a matching, so the scheduler is not asked."
	}
	return "The switch holds its matching, so the scheduler is not asked."
}

func (n narrator) departures(filled tape.Backlog) stage {
	s := n.stage(n.After)
	s.Delivered, s.Joined, s.DarkInputs, s.DarkOutputs = n.Delivered, n.Crossbar.Pairs, n.Crossbar.DarkInputs, n.Crossbar.DarkOutputs
	s.Crossed = atInputs(filled)
	for queue, cells := range atInputs(n.After) {
		s.Crossed[queue] -= cells
	}
	crossed, left := sum(s.Crossed), sum(atInputs(n.After))+sum(n.After.AtOutputs)

	step := tape.Step{Name: "departures"}
	var says []string
	if dark := len(s.DarkInputs); dark > 0 {
		who := fmt.Sprintf("%d of the %d inputs are", dark, n.point.Ports)
		if dark == n.point.Ports {
			step.Name, who = "dark", "All ports are"
		}
		says = append(says, fmt.Sprintf("%s dark while the circuits change, until slot %d.", who, n.Number+n.Crossbar.DarkFor))
	} else if n.point.Latency > 0 && len(s.Joined) > 0 {
		says = append(says, fmt.Sprintf("The crossbar is %s behind the scheduler.", wording.Count(n.point.Latency, "slot")))
	}
	switch cells := wording.Count(len(n.Delivered), "cell"); {
	case left == 0 && len(n.Delivered) == 0:
	case n.point.Scheduler == switchsim.OutputQueued:
		says = append(says, "Each output that has a cell sends one: "+cells+" in all.")
	case n.After.AtOutputs != nil:
		says = append(says, fmt.Sprintf("%s %s to the outputs' queues. Each output sends at most one: %s in all.", wording.Count(crossed, "cell"), verb(crossed, "move"), cells))
	case crossed == 0:
		says = append(says, "No cell can cross.")
	default:
		says = append(says, fmt.Sprintf("%s %s through the crossbar and %s.", cells, verb(crossed, "move"), verb(crossed, "leave")))
	}
	if n.FlowsFinished > 0 && !n.point.IsDemand() {
		says = append(says, "That finishes "+wording.Count(n.FlowsFinished, "flow")+".")
	}
	if left == 0 {
		says = append(says, "The switch is empty.")
	} else {
		says = append(says, wording.Count(left, "cell")+" "+verb(left, "remain")+".")
	}
	step.Says = strings.Join(says, " ")
	s.Steps = []tape.Step{step}
	return s
}

// atInputs returns the cells that have yet to cross, granted or not.
func atInputs(b tape.Backlog) []int {
	cells := slices.Clone(b.Waiting)
	for queue, granted := range b.Granted {
		cells[queue] += granted
	}
	return cells
}

func sum(counts []int) (total int) {
	for _, n := range counts {
		total += n
	}
	return total
}

// verb agrees with a count.
func verb(count int, plural string) string { return plural + wording.When(count == 1, "s") }
