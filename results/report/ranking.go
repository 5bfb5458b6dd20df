package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results/internal/page"
	"github.com/switchsim/switchsim/switchsim"
)

const (
	mostRankings = 64
	openRankings = 8 // the others are folded
)

func (s *study) rankings() page.Section {
	section := page.Section{Title: "Ranking"}
	shown := s.focus[:min(len(s.focus), mostRankings)]
	for i, points := range shown {
		table := s.ranking(points)
		table.Folded = i >= openRankings
		section.Tables = append(section.Tables, table)
	}
	anyDelay := func(test func(*point) bool) bool {
		return slices.ContainsFunc(shown, func(points []*point) bool { return !saturated(points) && slices.ContainsFunc(points, test) })
	}
	for _, note := range []struct {
		applies bool
		text    string
	}{
		{len(s.values[load]) > 1 && anyDelay(func(*point) bool { return true }),
			"Delay is ranked at the highest load with firm verdicts. The figures have the other loads."},
		{anyDelay(func(p *point) bool { return p.Trace == nil }),
			"Delays are in slots, ± the half-width of their 95% interval. ≈ marks a difference that lies within its own interval, " +
				"so that the order may be chance. Unstable and undecided points have no rank."},
		{anyDelay(func(p *point) bool { return p.Trace != nil }),
			"A replay has no intervals: its figures hold for that trace and seed alone."},
		{anyDelay(func(p *point) bool { return p.LossRate > 0 }),
			"Dropped cells have no delay, so read a delay together with its loss."},
		{slices.ContainsFunc(shown, saturated),
			"A saturated switch is ranked by throughput, in cells per output per slot. Throughput has no interval, so a small gap may be chance."},
		{len(s.focus) > len(shown),
			fmt.Sprintf("These are the first %d of %s rankings; results.csv has every point.", len(shown), wording.Grouped(len(s.focus)))},
	} {
		if note.applies {
			section.Items = append(section.Items, note.text)
		}
	}
	return section
}

// ranked puts the reference first, then the best. By delay, the points without
// a rank come last: the undecided, then the unstable by throughput.
func ranked(points []*point) []*point {
	byThroughput := saturated(points)
	order := func(p *point) (class int, score float64) {
		switch {
		case p.reference():
			return 0, 0
		case byThroughput || p.Delay == nil:
			return 3, -p.Throughput
		case p.settled():
			return 1, p.Delay.Mean
		}
		return 2, p.Delay.Mean
	}
	return slices.SortedStableFunc(slices.Values(points), func(a, b *point) int {
		classA, scoreA := order(a)
		classB, scoreB := order(b)
		return cmp.Or(cmp.Compare(classA, classB), cmp.Compare(scoreA, scoreB))
	})
}

// A column of a ranking is left out if all its cells are empty.
type column struct {
	head string
	cell func(*point) string
}

func (s *study) ranking(points []*point) page.Table {
	points = ranked(points)
	byThroughput := saturated(points)
	ranks, gaps := places(points, byThroughput)
	columns := []column{{"Scheduler", scheduler}, {"Rank", func(p *point) string { return ranks[p] }}}
	table := page.Table{Caption: s.title(points[0].setting) + ": by throughput"}
	if !byThroughput {
		table.Caption = s.title(points[0].setting) + ": by mean delay"
		columns = append(columns, s.delayColumns(gaps)...)
	}
	lossy := loss.shows(points)
	columns = append(columns,
		column{"Throughput", throughputText},
		column{"Loss", func(p *point) string { return wording.When(lossy, "%s", wording.Number(p.LossRate)) }},
		column{"Weight share", func(p *point) string {
			v, ok := weightShare.value(p)
			return wording.When(ok, "%.4f", v.Y)
		}},
		column{"Verdict", func(p *point) string { return wording.When(byThroughput, "%s", p.Verdict) }})

	table.Rows = make([][]string, len(points))
	for _, c := range columns {
		if len(distinct(points, c.cell)) > 0 {
			table.Head = append(table.Head, c.head)
			for i, p := range points {
				table.Rows[i] = append(table.Rows[i], c.cell(p))
			}
		}
	}
	return table
}

func (s *study) delayColumns(gaps map[*point]string) []column {
	ofDelay := func(text func(*point) string) func(*point) string {
		return func(p *point) string {
			if p.Delay == nil {
				return ""
			}
			return text(p)
		}
	}
	return []column{
		{"Mean delay", ofDelay(func(p *point) string { return wording.Estimate(p.Delay.Mean, p.Delay.CI95) })},
		{"Behind the rank above", func(p *point) string { return gaps[p] }},
		{"Against " + s.set.Baseline, ofDelay(func(p *point) string {
			if p.Versus == nil || p.Versus.Baseline != s.set.Baseline {
				return ""
			}
			return difference(p.Versus.Difference)
		})},
		{"p99 delay", ofDelay(func(p *point) string { return wording.Grouped(p.Delay.P99) })},
		{"Mean packet delay", func(p *point) string {
			v, ok := packetDelay.value(p)
			return wording.When(ok && v.Mark != page.Off, "%s", wording.Number(v.Y))
		}},
		{"Mean delay (µs)", ofDelay(func(p *point) string {
			if p.Replay == nil || p.Replay.SlotSeconds == 0 {
				return ""
			}
			return wording.Number(p.Delay.Mean * p.Replay.SlotSeconds * 1e6)
		})},
	}
}

// places numbers points that are in order. Equal figures share a rank, and a
// gap to the rank above that may be chance is marked.
func places(points []*point, byThroughput bool) (ranks, gaps map[*point]string) {
	ranks, gaps = map[*point]string{}, map[*point]string{}
	var above *point
	place, rank := 0, 0
	for _, p := range points {
		if !byThroughput && !p.settled() {
			ranks[p] = wording.When(p.Verdict != switchsim.Stable, "%s", p.Verdict)
			continue
		}
		if p.reference() {
			ranks[p] = "reference"
			continue
		}
		place++
		mark := ""
		switch {
		case above == nil:
			rank = place
		case byThroughput:
			if throughputText(p) != throughputText(above) {
				rank = place
			}
		default:
			if p.Delay.Mean != above.Delay.Mean {
				rank = place
			}
			if d, ok := switchsim.Compare(p.Result, above.Result); ok {
				gaps[p], mark = difference(d), wording.When(withinInterval(d), "≈ ")
			}
		}
		ranks[p], above = mark+strconv.Itoa(rank), p
	}
	return ranks, gaps
}

func throughputText(p *point) string {
	if p.Throughput < 0.01 {
		return wording.Number(p.Throughput)
	}
	return strconv.FormatFloat(p.Throughput, 'f', 4, 64)
}

func withinInterval(d switchsim.Difference) bool { return d.CI95 != nil && math.Abs(d.Mean) <= *d.CI95 }

func difference(d switchsim.Difference) string {
	sign := "+"
	if d.Mean < 0 {
		sign = "−"
	}
	return wording.When(withinInterval(d), "≈ ") + sign + wording.Estimate(math.Abs(d.Mean), d.CI95)
}
