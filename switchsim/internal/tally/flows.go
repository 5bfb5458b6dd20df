package tally

import (
	"cmp"
	"math"
	"math/bits"
)

// FlowSums add up some flows.
type FlowSums struct {
	Count                 int64
	Cells, Time, Slowdown float64
}

func (s *FlowSums) add(other FlowSums) {
	s.Count += other.Count
	s.Cells += other.Cells
	s.Time += other.Time
	s.Slowdown += other.Slowdown
}

// Flows counts finished flows, in bounded memory. The zero value is ready to use.
type Flows struct {
	FlowSums
	Times  Histogram
	bySize []*FlowGroup // 32 to an octave; nil where there are no flows
}

// A FlowGroup is the flows of a range of sizes.
type FlowGroup struct {
	FlowSums
	Smallest, Largest int
	Slowest           float64
	excess            Histogram // of the slowdowns over 1, in excessSteps
}

const (
	sizeBits    = 5
	excessSteps = 1024
)

func newFlowGroup() *FlowGroup { return &FlowGroup{excess: Histogram{limit: 2 << octaveBits}} }

func (f *Flows) group(at int) *FlowGroup {
	for len(f.bySize) <= at {
		f.bySize = append(f.bySize, nil)
	}
	if f.bySize[at] == nil {
		f.bySize[at] = newFlowGroup()
	}
	return f.bySize[at]
}

// Add counts a flow that took a number of slots.
func (f *Flows) Add(cells int, slots int64) {
	one := FlowSums{1, float64(cells), float64(slots), float64(slots) / float64(cells)}
	f.add(one)
	f.Times.Add(slots)
	shift := max(0, bits.Len(uint(cells))-1-sizeBits)
	g := f.group(shift<<sizeBits + cells>>shift)
	g.add(one)
	g.cover(cells, cells, one.Slowdown)
	g.excess.Add(int64(min(math.Ceil(max(0, one.Slowdown-1)*excessSteps), 1<<62)))
}

func (g *FlowGroup) cover(smallest, largest int, slowest float64) {
	g.Smallest, g.Largest, g.Slowest = min(cmp.Or(g.Smallest, smallest), smallest), max(g.Largest, largest), max(g.Slowest, slowest)
}

func (g *FlowGroup) merge(other *FlowGroup) {
	g.add(other.FlowSums)
	g.cover(other.Smallest, other.Largest, other.Slowest)
	g.excess.Merge(&other.excess)
}

// Merge adds the flows of another count.
func (f *Flows) Merge(other *Flows) {
	f.add(other.FlowSums)
	f.Times.Merge(&other.Times)
	for at, g := range other.bySize {
		if g != nil {
			f.group(at).merge(g)
		}
	}
}

// BySize parts the flows into at most n groups of about equal count, the
// smallest flows first. Sizes within 3% of each other may not be parted.
func (f *Flows) BySize(n int) (groups []*FlowGroup) {
	var before int64
	place := -1
	for _, g := range f.bySize {
		if g == nil {
			continue
		}
		// It goes where its middle flow belongs.
		if middle := int(float64(n) * float64(2*before+g.Count) / float64(2*f.Count)); middle > place {
			place, groups = middle, append(groups, newFlowGroup())
		}
		groups[len(groups)-1].merge(g)
		before += g.Count
	}
	return groups
}

// Percentiles returns those of the slowdown, at most 0.8% high.
func (g *FlowGroup) Percentiles() (p50, p90, p99, p999 float64) {
	s := g.excess.Summary()
	slowdown := func(excess int64) float64 { return min(1+float64(excess)/excessSteps, g.Slowest) }
	return slowdown(s.P50), slowdown(s.P90), slowdown(s.P99), slowdown(s.P999)
}
