package switchsim

import (
	"github.com/switchsim/switchsim/switchsim/internal/steady"
	"github.com/switchsim/switchsim/switchsim/internal/tally"
)

// Flows describes the flows of a run. A flow's completion time (FCT) is the slot
// in which its last cell left, less its arrival slot, plus 1. Its slowdown is
// that over its cells, and so 1 at best.
type Flows struct {
	// These cover the whole run: Arrived = Completed + Unfinished.
	Arrived    int64 `json:"arrived"`
	Completed  int64 `json:"completed"`
	Unfinished int64 `json:"unfinished"`

	// The rest is of the flows that finished in the measured slots.
	Measured  int64   `json:"measured"`
	MeanCells float64 `json:"mean_cells"`
	// FCT and Slowdown are nil if the run was unstable or no flow finished.
	FCT      *Delay    `json:"fct"`
	Slowdown *Slowdown `json:"slowdown"`
	// BySize has up to 20 ranges of size, with about as many flows in each.
	BySize []SizeRange `json:"by_size,omitempty"`
	// Batches are Result.Batches with flows for cells, and completion times for delays.
	Batches []Batch `json:"batches,omitempty"`
}

// Slowdown is [Delay] for slowdowns. Its percentiles are at most 0.8% high.
type Slowdown struct {
	Mean float64  `json:"mean"`
	CI95 *float64 `json:"ci95,omitempty"`
	P50  float64  `json:"p50"`
	P90  float64  `json:"p90"`
	P99  float64  `json:"p99"`
	P999 float64  `json:"p999"`
	Max  float64  `json:"max"`
}

// A SizeRange describes the flows of MinCells to MaxCells.
type SizeRange struct {
	MinCells  int      `json:"min_cells"`
	MaxCells  int      `json:"max_cells"`
	MeanCells float64  `json:"mean_cells"`
	Flows     int64    `json:"flows"`
	MeanFCT   float64  `json:"mean_fct"`
	Slowdown  Slowdown `json:"slowdown"`
}

const sizeRanges = 20

// flowCounts are the sums over the flows of a window.
type flowCounts struct {
	arrived, completed int64 // since slot 0; set when the window closes
	tally.Flows
}

func (c *flowCounts) merge(other *flowCounts) {
	c.arrived += other.arrived
	c.completed += other.completed
	c.Merge(&other.Flows)
}

func fctOf(t totals) fraction      { return fraction{t.fct, t.flows} }
func slowdownOf(t totals) fraction { return fraction{t.slowdown, t.flows} }

func (r *Result) addFlows(c *flowCounts) {
	f := &Flows{Arrived: c.arrived, Completed: c.completed, Unfinished: c.arrived - c.completed, Measured: c.Count, MeanCells: ratio(c.Cells, c.Count)}
	if r.Flows = f; f.Unfinished > 0 {
		r.warn("unfinished flows: %d of %d (%.2g%%) still had cells queued at the end, and no completion time counts them",
			f.Unfinished, f.Arrived, 100*ratio(f.Unfinished, f.Arrived))
	}
	if r.Verdict == Unstable || c.Count == 0 {
		return
	}
	f.FCT, f.Slowdown = summariseDelay(&c.Times), new(summariseSlowdown(c.BySize(1)[0]))
	for _, g := range c.BySize(sizeRanges) {
		f.BySize = append(f.BySize, SizeRange{
			MinCells: g.Smallest, MaxCells: g.Largest, MeanCells: ratio(g.Cells, g.Count),
			Flows: g.Count, MeanFCT: ratio(g.Time, g.Count), Slowdown: summariseSlowdown(g),
		})
	}
}

func (r *Result) addFlowIntervals(parts []totals, consecutive bool) {
	f := r.Flows
	f.FCT.CI95 = widened(interval(parts, fctOf, consecutive), f.FCT.Mean)
	f.Slowdown.CI95 = widened(interval(parts, slowdownOf, consecutive), f.Slowdown.Mean-1)
	r.Delay.CI95 = widened(r.Delay.CI95, r.Delay.Mean)
	for _, t := range parts {
		f.Batches = append(f.Batches, Batch{Start: t.start, End: t.end, Cells: t.flows, Delay: t.fct})
	}
}

// widened allows for a run that met too few long flows, and so underrates its
// error along with its mean. In a queue the error grows about as the square of
// the mean, so this is the error at the interval's upper end, to first order.
func widened(half *float64, mean float64) *float64 {
	if half == nil || mean <= 0 {
		return half
	}
	return new(steady.Round(*half * (1 + 2*(*half)/mean)))
}

func summariseSlowdown(g *tally.FlowGroup) Slowdown {
	s := Slowdown{Mean: ratio(g.Slowdown, g.Count), Max: g.Slowest}
	s.P50, s.P90, s.P99, s.P999 = g.Percentiles()
	return s
}

// countOneReplay turns the counts of several replays into those of one.
func (f *Flows) countOneReplay(replays int64) {
	f.Arrived, f.Completed, f.Measured = f.Arrived/replays, f.Completed/replays, f.Measured/replays
	for k := range f.BySize {
		f.BySize[k].Flows /= replays
	}
}

// leastShare is the part of traffic.Model.FlowSlots below which a run is too
// short to be judged: it has met few of the long flows that make most of the work.
const leastShare = 0.25

// tooShort reports whether the measured slots are too few for the flows.
func (o offer) tooShort(slots int64) bool {
	return o.model != nil && float64(slots) < leastShare*o.model.FlowSlots() || o.fullOfFlows()
}

// fullOfFlows reports a load at which flows have no steady state, however long the run.
func (o offer) fullOfFlows() bool {
	return o.model != nil && o.model.FlowSlots() > 0 && o.model.Load() >= 1
}
