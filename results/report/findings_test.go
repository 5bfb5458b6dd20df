package report

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/internal/page"
)

func losing(buffer int, rate float64) func(*results.Record) {
	return func(r *results.Record) { r.Buffer, r.LossRate, r.OfferedCells = buffer, rate, 5000 }
}

func within(half float64) func(*results.Record) {
	return func(r *results.Record) { r.Delay.CI95 = &half }
}

func TestFindingsSayWhatTheRankingDoes(t *testing.T) {
	const where = "For uniform, 8 ports, load 0.9"
	for want, records := range map[string][]results.Record{
		where + ": the mean delay of a is 10.00 ± 0.10 slots.":            {record("a", 0.9, 10)},
		where + ": a and b tie in mean delay, with 10.00 to 10.10 slots.": {record("b", 0.9, 10.1), record("a", 0.9, 10)},
		where + ": a and b tie in mean delay, with 7.8 slots. The reference, oq, has 4.25 slots.": {
			record("a", 0.9, 7.767, within(1.2)), record("b", 0.9, 7.812, within(0.18)), record("oq", 0.9, 4.25, within(0)),
		},
		where + ", 4 cells per queue: a and b tie for the least delay of those with the least loss, none in 5000 cells; d is last, with 0.25.\n" +
			"1 of 4 points dropped cells, up to 25% of those offered, and delays count only delivered cells.": {
			record("a", 0.9, 2, losing(4, 0)), record("b", 0.9, 2, losing(4, 0)), record("c", 0.9, 9, losing(4, 0)), record("d", 0.9, 1, losing(4, 0.25)),
		},
		where + ": a has the least mean delay, 10.00 ± 0.10 slots; b is last, with 10.18 ± 0.10 slots (+0.18 ± 0.14 on the same cells).": {
			record("a", 0.9, 10), record("b", 0.9, 10.18),
		},
		where + ": a and b tie for the least mean delay, 10.00 to 10.10 slots; c is last, with 20.00 ± 0.20 slots; d is undecided; e is unstable. " +
			"The reference, oq, has 2.000 ± 0.020 slots.": {
			record("oq", 0.9, 2), record("a", 0.9, 10), record("b", 0.9, 10.1), record("c", 0.9, 20), record("d", 0.9, 3, undecided), record("e", 0.9, 0, unstable(0.6)),
		},
		where + ", 4 cells per queue: b has the least loss, 0.01; a is last, with 0.25.\n" +
			"2 of 2 points dropped cells, up to 25% of those offered, and delays count only delivered cells.": {
			record("a", 0.9, 1, losing(4, 0.25)), record("b", 0.9, 9, losing(4, 0.01)),
		},
		where + ": b has the highest throughput, 0.8000; a is last, with 0.6000.\nBelow full load, 2 points are unstable, from load 0.9 (a and b).": {
			record("a", 0.9, 0, unstable(0.6)), record("b", 0.9, 0, unstable(0.8)),
		},
		"These findings lack 1 point that failed or did not run.": {record("a", 0.9, 1, func(r *results.Record) { r.Error = "panic" })},
	} {
		equal(t, strings.Join(of(records...).Sections[0].Text, "\n"), want)
	}
}

func TestAStudyOfBuffersOpensWithOneFigureAndOneTable(t *testing.T) {
	var records []results.Record
	for k, rates := range [][2]float64{{0.2, 0.199}, {0.1, 0.05}, {0.001, 0.01}, {0.0001, 0.0002}} {
		records = append(records, record("a", 0.9, 5, losing(1<<k, rates[0])), record("b", 0.9, 5, losing(1<<k, rates[1])))
	}
	p := of(records...)
	equal(t, p.Sections[0].Text[0], "Of 4 rankings by loss and then delay, a is first in 3 (1 of them tied); b is first in 2 (1 of them tied). "+
		"The widest gap is for uniform, 8 ports, load 0.9, 4 cells per queue: a has the least loss, 0.001; b is last, with 0.01.")
	equal(t, p.Key, "loss vs buffer size uniform, 8 ports, load 0.9")
	tables := section(t, p, "Ranking").Tables
	open := filter(tables, func(table page.Table) bool { return !table.Folded })
	if len(tables) != 5 || len(open) != 1 {
		t.Fatalf("%d of %d tables are open, want 1 of 5", len(open), len(tables))
	}
	equal(t, open[0].Rows, [][]string{{"1", "0.2 [≈ 1]", "0.199 [≈ 1]"}, {"2", "0.1 [2]", "0.05 [1]"}, {"4", "0.001 [1]", "0.01 [2]"}, {"8", "0.0001 [1]", "0.0002 [2]"}})
}

func TestAnySetHasAFewFindings(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 200 {
		summary := Summary(scattered(random, 1+random.IntN(60)))
		if text := strings.Join(summary, "\n"); len(summary) < 2 || len(summary) > 7 || strings.Contains(text, "%!") || strings.Contains(text, "NaN") {
			t.Fatal(text)
		}
	}
}
