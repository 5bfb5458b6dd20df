package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// Summary returns the few sentences that open the report of a set: a count of
// its points, and then what was found. Their wording may change in any release.
func Summary(set results.Set) []string {
	s := newStudy(set)
	return append([]string{s.outcome()}, s.findings()...)
}

// A contest is a ranking of crossbars.
type contest struct {
	by        criterion
	points    []*point   // in order
	groups    [][]*point // those that have a rank, by rank
	reference []*point   // if there is one beside those, with the figure
}

func (s *study) contests() (all []contest) {
	for _, points := range s.focus {
		c := contest{by: criterionFor(points), points: crossbars(ranked(points))}
		c.groups = tiers(filter(c.points, func(p *point) bool { return p.rankable(c.by) }), c.by)
		c.reference = filter(points, func(p *point) bool { return p.reference() && p.rankable(c.by) && p != c.points[0] })
		all = append(all, c)
	}
	return all
}

// spread is the gap from the first rank to the last: as a share of the larger
// figure, and then as it is. It is nil if there is none.
func (c contest) spread() []float64 {
	if len(c.groups) < 2 {
		return nil
	}
	first, last := c.groups[0][0].score(c.by), c.groups[len(c.groups)-1][0].score(c.by)
	if first == last {
		return nil
	}
	gap := math.Abs(first - last)
	return []float64{gap / max(first, last), gap}
}

func widest(contests []contest) contest {
	return slices.MaxFunc(contests, func(a, b contest) int { return slices.Compare(a.spread(), b.spread()) })
}

// byCriterion puts the criterion that most contests have first, and throughput,
// which is only of a saturated switch, after others that have as many.
func byCriterion(contests []contest) [][]contest {
	kinds := groupBy(contests, func(c contest) criterion { return c.by })
	weight := func(kind []contest) int {
		if kind[0].by == byThroughput {
			return 2*len(kind) - 1
		}
		return 2 * len(kind)
	}
	slices.SortStableFunc(kinds, func(a, b []contest) int { return weight(b) - weight(a) })
	return kinds
}

// findings are paragraphs that say no more than the rankings do.
func (s *study) findings() (paragraphs []string) {
	const toldInFull = 3
	if contests := s.contests(); len(contests) <= toldInFull {
		for _, c := range contests {
			paragraphs = append(paragraphs, "For "+s.tell(c))
		}
	} else {
		for _, kind := range byCriterion(contests) {
			paragraphs = append(paragraphs, s.tally(kind))
		}
	}
	if caveats := distinct([]string{s.unsettled(switchsim.Unstable), s.unsettled(switchsim.Undecided), s.losses(), s.gaps()}, itself); len(caveats) > 0 {
		paragraphs = append(paragraphs, strings.Join(caveats, " "))
	}
	return paragraphs
}

// tell gives a contest's setting, its first and last rank, and who has none. It ends a sentence.
func (s *study) tell(c contest) string {
	var clauses []string
	if len(c.groups) > 0 {
		first, last := c.groups[0], c.groups[len(c.groups)-1]
		best := wording.When(c.by != byThroughput, "least ") + wording.When(c.by == byThroughput, "highest ") + string(c.by)
		switch figure := s.scores(first, c.by); {
		case len(c.groups) == 1 && len(first) == 1:
			clauses = append(clauses, fmt.Sprintf("the %s of %s is %s", c.by, s.list(first), figure))
		case len(c.groups) == 1:
			clauses = append(clauses, fmt.Sprintf("%s tie in %s, with %s", s.list(first), c.by, figure))
		case c.by == byLoss && first[0].LossRate == c.groups[1][0].LossRate:
			clauses = append(clauses, fmt.Sprintf("%s %s the least delay of those with the %s, %s",
				s.list(first), cmp.Or(wording.When(len(first) > 1, "tie for"), "has"), best, figure))
		case len(first) > 1:
			clauses = append(clauses, fmt.Sprintf("%s tie for the %s, %s", s.list(first), best, figure))
		default:
			clauses = append(clauses, fmt.Sprintf("%s has the %s, %s", s.list(first), best, figure))
		}
		if len(c.groups) > 1 {
			clauses = append(clauses, fmt.Sprintf("%s %s last, with %s", s.list(last), toBe(last), s.scores(last, c.by))+c.pairedGap())
		}
	}
	unranked := filter(c.points, func(p *point) bool { return !p.rankable(c.by) })
	for _, alike := range groupBy(unranked, func(p *point) switchsim.Verdict { return p.Verdict }) {
		if verdict := alike[0].Verdict; verdict == switchsim.Unstable || verdict == switchsim.Undecided {
			clauses = append(clauses, fmt.Sprintf("%s %s %s", s.list(alike), toBe(alike), verdict))
		} else {
			clauses = append(clauses, s.list(alike)+" delivered no cell")
		}
	}
	text := s.title(c.points[0].setting) + ": " + strings.Join(clauses, "; ") + "."
	if len(c.reference) > 0 {
		text += fmt.Sprintf(" The reference, %s, has %s.", s.list(c.reference), s.scores(c.reference, c.by))
	}
	if p := c.points[0]; len(c.points) > 1 && p.Trace != nil && !p.Trace.Demand && p.Replications <= 1 {
		text += " That is one replay, without intervals."
	}
	return text
}

// pairedGap explains how the first and the last can be told apart although their own intervals overlap.
func (c contest) pairedGap() string {
	first, last := c.groups[0], c.groups[len(c.groups)-1]
	if !c.by.isTime() || len(first)+len(last) > 2 {
		return ""
	}
	a, b := first[0].judged(c.by), last[0].judged(c.by)
	d, _ := switchsim.Compare(b, a) // both have a delay
	overlap := a.Delay.CI95 != nil && b.Delay.CI95 != nil && b.Delay.Mean-a.Delay.Mean <= *a.Delay.CI95+*b.Delay.CI95
	return wording.When(overlap, " (%s on the same cells)", difference(d))
}

// tally counts who came first in contests of one criterion, and tells the most uneven.
func (s *study) tally(kind []contest) string {
	contested := filter(kind, func(c contest) bool { return len(c.points) > 1 && len(c.groups) > 0 })
	if len(kind) == 1 {
		return "For " + s.tell(kind[0])
	}
	if len(contested) < 2 {
		return fmt.Sprintf("These are the first and the last of %d settings. For %s For %s", len(kind), s.tell(kind[0]), s.tell(kind[len(kind)-1]))
	}
	type record struct{ entered, first, alone int }
	records, entrants := map[string]record{}, []*point{}
	for _, c := range contested {
		for _, p := range c.points {
			r, seen := records[p.Scheduler]
			if r.entered++; !seen {
				entrants = append(entrants, p)
			}
			if slices.Contains(c.groups[0], p) {
				if r.first++; len(c.groups[0]) == 1 {
					r.alone++
				}
			}
			records[p.Scheduler] = r
		}
	}
	winners := groupBy(filter(entrants, func(p *point) bool { return records[p.Scheduler].first > 0 }), func(p *point) record { return records[p.Scheduler] })
	slices.SortStableFunc(winners, func(a, b []*point) int {
		x, y := records[a[0].Scheduler], records[b[0].Scheduler]
		return cmp.Or(y.first-x.first, y.alone-x.alone)
	})
	const named = 3
	var clauses []string
	for _, alike := range winners[:min(len(winners), named)] {
		r := records[alike[0].Scheduler]
		ties := cmp.Or(wording.When(r.alone == 0, " (tied)"), wording.When(r.alone < r.first, " (%d of them tied)", r.first-r.alone))
		clauses = append(clauses, fmt.Sprintf("%s %s first in %d%s%s", s.list(alike), toBe(alike), r.first, wording.When(r.entered < len(contested), " of %d entered", r.entered), ties))
	}
	if len(winners) > named {
		clauses = append(clauses, wording.Count(len(slices.Concat(winners[named:]...)), "other")+" in no more")
	}
	text := fmt.Sprintf("Of %d rankings by %s%s, %s.", len(contested), kind[0].by, wording.When(kind[0].by == byLoss, " and then delay"), strings.Join(clauses, "; "))
	if c := widest(contested); c.spread() != nil {
		text += " The widest gap is for " + s.tell(c)
	}
	return text
}

// scores gives the figure of one point, or the range of several.
func (s *study) scores(points []*point, by criterion) string {
	order := func(a, b *point) int { return cmp.Compare(a.score(by), b.score(by)) }
	least, most := slices.MinFunc(points, order), slices.MaxFunc(points, order)
	unit := wording.When(by.isTime() || by == byMakespan, " slots")
	switch {
	case by == byLoss && (len(points) == 1 || most.LossRate == 0):
		return cmp.Or(cellOf("loss_rate")(most), "none")
	case by == byLoss && least.LossRate == 0:
		return "at most " + most.scoreText(by)
	case by == byLoss || by == byMakespan || len(points) == 1:
		return strings.Join(distinct([]*point{least, most}, func(p *point) string { return p.scoreText(by) }), " to ") + unit
	}
	return wording.Span(least.score(by), most.score(by), max(least.scoreHalf(by), most.scoreHalf(by))) + unit
}

// list names the schedulers of some points, as in "a, b and c".
func (s *study) list(points []*point) string {
	const most = 4
	names := distinct(points, s.name)
	if len(names) > most {
		names = append(names[:most-1], wording.Count(len(names)-most+1, "other"))
	}
	if len(names) == 1 {
		return names[0]
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}

func toBe(points []*point) string {
	if len(points) == 1 {
		return "is"
	}
	return "are"
}

// unsettled says who has a verdict other than stable, below full load, where that is to be expected.
func (s *study) unsettled(verdict switchsim.Verdict) string {
	points := filter(s.points, func(p *point) bool { return p.Verdict == verdict && p.Load < 1 })
	if len(points) == 0 || len(s.focus) == 1 && len(s.focus[0]) == len(s.points) && criterionFor(s.points).isTime() { // the one contest has said so
		return ""
	}
	lowest := slices.MinFunc(points, func(a, b *point) int { return cmp.Compare(a.Load, b.Load) }).Load
	return fmt.Sprintf("Below full load, %s %s %s, %s load %s (%s).", wording.Count(len(points), "point"), toBe(points), verdict,
		cmp.Or(wording.When(len(points) > 1, "from"), "at"), wording.Exact(lowest), s.list(points))
}

func (s *study) losses() string {
	lossy := filter(s.points, func(p *point) bool { return p.LossRate > 0 })
	if len(lossy) == 0 {
		return ""
	}
	worst := slices.MaxFunc(lossy, func(a, b *point) int { return cmp.Compare(a.LossRate, b.LossRate) })
	return fmt.Sprintf("%s of %s dropped cells, up to %.3g%% of those offered, and delays count only delivered cells.",
		wording.Grouped(len(lossy)), wording.Count(len(s.points), "point"), 100*worst.LossRate)
}

func (s *study) gaps() string {
	n := len(s.set.Missing) + len(filter(s.all, func(p *point) bool { return p.Error != "" }))
	return wording.When(n > 0, "These findings lack %s that failed or did not run.", wording.Count(n, "point"))
}
