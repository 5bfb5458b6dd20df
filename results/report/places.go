package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/switchsim"
)

// A criterion is what the points of one setting are ranked by.
type criterion string

const (
	byDelay      criterion = "mean delay"
	byCompletion criterion = "mean completion time"
	byLoss       criterion = "loss"
	byThroughput criterion = "throughput"
	byMakespan   criterion = "makespan"
)

// isTime reports whether the criterion has meaning only once a run has settled.
func (c criterion) isTime() bool { return c == byDelay || c == byCompletion }

// Shares of a mean delay or a loss.
const (
	negligibleShare = 0.01
	// seedShare is a gap that another seed can close in a single replay.
	seedShare = 0.05
	// negligibleSlots is a gap in delay that is nothing however small the delay.
	negligibleSlots = 0.001
)

func criterionFor(points []*point) criterion {
	switch others := crossbars(points); {
	case ofDemand(points):
		return byMakespan
	case saturated(points):
		return byThroughput
	case slices.ContainsFunc(others, func(p *point) bool { return p.LossRate != others[0].LossRate }):
		return byLoss
	case !slices.ContainsFunc(points, func(p *point) bool { return p.Delay != nil && !p.hasFlowTimes() }):
		return byCompletion
	}
	return byDelay
}

// judged returns the result whose delay a point is ranked by.
func (p *point) judged(by criterion) switchsim.Result {
	if by == byCompletion {
		return p.asCompletions()
	}
	return p.Result
}

// ranked puts the reference first, then the best. The points without a rank
// come last: the undecided, then the unstable by throughput. By loss an undecided
// point keeps its place, since full buffers settle sooner than good ones.
func ranked(points []*point) []*point {
	by := criterionFor(points)
	order := func(p *point) []float64 {
		switch {
		case p.reference():
			return []float64{0}
		case by == byMakespan:
			return []float64{1, float64(p.Makespan)}
		case by == byThroughput || p.Delay == nil:
			return []float64{3, -p.Throughput}
		case p.settled() || by == byLoss:
			return []float64{1, p.LossRate, p.judged(by).Delay.Mean}
		}
		return []float64{2, p.LossRate, p.judged(by).Delay.Mean}
	}
	return slices.SortedStableFunc(slices.Values(points), func(a, b *point) int { return slices.Compare(order(a), order(b)) })
}

// rankable reports whether a point has the figure that a criterion ranks by.
func (p *point) rankable(by criterion) bool {
	return (!by.isTime() || p.settled()) && (by != byLoss || p.Delay != nil)
}

// score is that figure.
func (p *point) score(by criterion) float64 {
	switch by {
	case byLoss:
		return p.LossRate
	case byThroughput:
		return p.Throughput
	case byMakespan:
		return float64(p.Makespan)
	default:
		return p.judged(by).Delay.Mean
	}
}

// scoreHalf is the half-width of the score's interval, if that is symmetric, and else 0.
func (p *point) scoreHalf(by criterion) float64 {
	switch {
	case by == byThroughput && p.ThroughputCI95 != nil:
		return *p.ThroughputCI95
	case by.isTime() && p.judged(by).Delay.CI95 != nil:
		return *p.judged(by).Delay.CI95
	}
	return 0
}

// scoreText writes the score, with its interval if that is short.
func (p *point) scoreText(by criterion) string {
	switch by {
	case byLoss:
		return cmp.Or(wording.When(p.LossRate > 0, "%.3g", p.LossRate), "none seen")
	case byMakespan:
		return wording.Grouped(p.Makespan)
	case byThroughput:
		return cellOf("throughput")(p)
	default:
		return wording.PlusMinus(p.score(by), p.scoreHalf(by))
	}
}

// tiers groups rankable points that are in order. One that ties with the first
// of the rank above joins that rank.
func tiers(points []*point, by criterion) (groups [][]*point) {
	for _, p := range points {
		if last := len(groups) - 1; last >= 0 && tied(groups[last][0], p, by) {
			groups[last] = append(groups[last], p)
		} else {
			groups = append(groups, []*point{p})
		}
	}
	return groups
}

// places numbers points that are in order, and marks those that share a rank.
// A gap is that in delay to the point above.
func places(points []*point, by criterion) (ranks, gaps map[*point]string) {
	ranks, gaps = map[*point]string{}, map[*point]string{}
	var placed []*point
	for _, p := range points {
		switch {
		case !p.rankable(by):
			ranks[p] = wording.When(p.Verdict != switchsim.Stable, "%s", p.Verdict)
		case p.reference():
			ranks[p] = "reference"
		default:
			if len(placed) > 0 && by.isTime() {
				d, _ := switchsim.Compare(p.judged(by), placed[len(placed)-1].judged(by)) // both have a delay
				gaps[p] = difference(d)
			}
			placed = append(placed, p)
		}
	}
	rank := 1
	for _, group := range tiers(placed, by) {
		for _, p := range group {
			ranks[p] = wording.When(len(group) > 1, "≈ ") + strconv.Itoa(rank) + wording.When(by == byLoss && !p.settled(), " (%s)", p.Verdict)
		}
		rank += len(group)
	}
	return ranks, gaps
}

// tied reports whether chance can explain the gap between two points, or it is negligible.
func tied(a, b *point, by criterion) bool {
	share := negligibleShare
	if a.Trace != nil && a.Replications <= 1 {
		share = seedShare
	}
	switch {
	case by == byMakespan:
		return a.Makespan == b.Makespan
	case by == byThroughput:
		const shownTo = 0.00005
		gap := math.Abs(a.Throughput - b.Throughput)
		return gap < shownTo*min(1, 100*a.Throughput) || a.ThroughputCI95 != nil && b.ThroughputCI95 != nil && gap <= math.Hypot(*a.ThroughputCI95, *b.ThroughputCI95)
	case a.LossRate != b.LossRate:
		return b.LossRate-a.LossRate <= share*b.LossRate || a.LossInterval != nil && b.LossInterval != nil && b.LossInterval[0] <= a.LossInterval[1]
	}
	d, _ := switchsim.Compare(b.judged(by), a.judged(by)) // both have a delay
	return withinInterval(d) || math.Abs(d.Mean) <= max(share*b.judged(by).Delay.Mean, negligibleSlots)
}

func withinInterval(d switchsim.Difference) bool { return d.CI95 != nil && math.Abs(d.Mean) <= *d.CI95 }

func difference(d switchsim.Difference) string {
	sign := "+"
	if d.Mean < 0 {
		sign = "−"
	}
	return wording.When(withinInterval(d), "≈ ") + sign + wording.Estimate(math.Abs(d.Mean), d.CI95)
}
