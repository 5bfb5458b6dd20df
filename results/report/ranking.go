package report

import (
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	metrics "github.com/switchsim/switchsim/results/internal/metric"
	"github.com/switchsim/switchsim/results/internal/page"
)

const (
	mostRankings = 64
	openRankings = 8 // the others are folded
)

func (s *study) rankings() page.Section {
	section := page.Section{Title: "Ranking"}
	shown := s.focus[:min(len(s.focus), mostRankings)]
	overviews, covered := s.overviews(shown)
	var details []page.Table
	for _, points := range shown {
		if table := s.ranking(points); covered[points[0].setting] {
			table.Folded = true
			details = append(details, table)
		} else {
			section.Tables = append(section.Tables, table)
		}
	}
	section.Tables = slices.Concat(overviews, section.Tables, details)
	for i := openRankings; i < len(section.Tables); i++ {
		section.Tables[i].Folded = true
	}
	anyBy := func(c criterion) bool {
		return slices.ContainsFunc(shown, func(points []*point) bool { return criterionFor(points) == c })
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
		{len(shown) > 0,
			"Delays are in slots, and ± is the half-width of a 95% interval. ≈ marks a tie: a gap to the first of that rank that chance can explain, " +
				"or a negligible one. Unstable points have no rank, nor undecided ones by delay."},
		{anyDelay(func(p *point) bool { return p.Trace != nil && p.Replications > 1 }),
			"A replay's intervals are over the schedulers' seeds. Its figures hold for that trace alone."},
		{anyDelay(func(p *point) bool { return p.Trace != nil && !p.Trace.Demand && p.Replications <= 1 }),
			fmt.Sprintf("A single replay has no intervals, and another seed may change its order, so gaps below %g%% count as ties. "+
				"--replications shows what the seed decides.", 100*seedShare)},
		{anyBy(byLoss), "Where losses differ, they decide the rank: a scheduler that drops more cells has shorter queues, and so less delay. " +
			"Equal losses are ordered by delay."},
		{anyDelay(func(p *point) bool { return p.LossRate > 0 }),
			"Dropped cells have no delay, so read a delay together with its loss."},
		{anyBy(byThroughput), "A saturated switch is ranked by throughput, in cells per output per slot."},
		{len(s.focus) > len(shown),
			fmt.Sprintf("These are the first %d of %s rankings; results.csv has every point.", len(shown), wording.Grouped(len(s.focus)))},
	} {
		if note.applies {
			section.Items = append(section.Items, note.text)
		}
	}
	return section
}

// A column of a ranking is left out if all its cells are empty.
type column struct {
	head string
	cell func(*point) string
}

func (s *study) ranking(points []*point) page.Table {
	points = ranked(points)
	by := criterionFor(points)
	ranks, gaps := places(points, by)
	table := page.Table{Name: "ranking " + s.title(points[0].setting), Caption: s.title(points[0].setting) + ": by " + string(by)}
	columns := []column{{"Scheduler", s.name}, {"Rank", func(p *point) string { return ranks[p] }}}
	losses := []column{{"Loss", cellOf("loss_rate")}, {"Packets lost", cellOf("packets_lost")}}
	if by == byMakespan {
		columns = append(columns, column{"Makespan", func(p *point) string { return wording.Grouped(p.Makespan) }}, column{"Over its bound", cellOf("makespan_ratio")})
	}
	if by == byLoss {
		columns, losses = append(columns, losses...), nil
	}
	var times []column
	if by == byCompletion {
		times = flowColumns()
	}
	if by != byThroughput {
		behind := column{"Behind the rank above", func(p *point) string { return gaps[p] }}
		columns = append(columns, slices.Insert(append(times, s.delayColumns()...), 1, behind)...)
	}
	columns = slices.Concat(columns, []column{{"Throughput", cellOf("throughput")}}, losses, []column{
		{"Weight share", func(p *point) string {
			v, ok := weightShare.value(p)
			return wording.When(ok, "%.4f", v.Y)
		}},
		{"Verdict", func(p *point) string { return wording.When(by == byThroughput, "%s", p.Verdict) }},
	})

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

// cellOf writes a metric as the terminal's table does.
func cellOf(name string) func(*point) string {
	row := metrics.Named[results.Record](name)
	return func(p *point) string {
		if !row.In(p.Record) {
			return ""
		}
		return row.Show(p.Record)
	}
}

func (s *study) delayColumns() []column {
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
		{"Against " + s.labels.of(s.set.Baseline), ofDelay(func(p *point) string {
			if p.Versus == nil || p.Flows != nil || p.Versus.Baseline != s.set.Baseline {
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
