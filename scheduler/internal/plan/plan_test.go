package plan

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func randomDemand(random *rand.Rand, size int) Demand {
	d, most := Demand{size, make([]int64, size*size)}, int64(1)<<random.IntN(12)
	for k := range d.Cells {
		d.Cells[k] = random.Int64N(most+1) * int64(min(1, random.IntN(3)))
	}
	d.Cells[random.IntN(len(d.Cells))]++
	return d
}

// overPermutations returns the greatest value of any, by trying them all.
func overPermutations(size int, value func(columns []int) int64) int64 {
	var from func(columns []int) int64
	from = func(columns []int) (best int64) {
		if len(columns) == size {
			return value(columns)
		}
		for j := range size {
			if !slices.Contains(columns, j) {
				best = max(best, from(append(columns, j)))
			}
		}
		return best
	}
	return from(nil)
}

func lineSums(d Demand, i, j int) (row, column int64) {
	for k := range d.Size {
		row, column = row+d.Row(i)[k], column+d.Row(k)[j]
	}
	return row, column
}

// plainPad adds a cell at a time.
func plainPad(d Demand, nonZeroFirst bool) {
	var full int64
	for k := range d.Size {
		row, column := lineSums(d, k, k)
		full = max(full, row, column)
	}
	for _, onlyNonZero := range []bool{nonZeroFirst, false} {
		for k := range d.Cells {
			for row, column := lineSums(d, k/d.Size, k%d.Size); max(row, column) < full && (d.Cells[k] > 0 || !onlyNonZero); row, column = row+1, column+1 {
				d.Cells[k]++
			}
		}
	}
}

// A rule leaves a choice among matchings, so each twin follows the plan, and
// finds by brute force whether its step was one of the choices.
func TestSlicersMatchTheirPlainTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, room := range []int{5, 70} {
		for k, rule := range []Rule{NewBirkhoff(room), NewSolstice(room)} {
			solstice := k == 1
			for range 150 {
				d := randomDemand(random, 1+random.IntN(5))
				plain := Demand{d.Size, slices.Clone(d.Cells)}
				plainPad(plain, solstice)
				smallest := func(columns []int) int64 {
					least := plain.Row(0)[columns[0]]
					for i, j := range columns {
						least = min(least, plain.Row(i)[j])
					}
					return least
				}
				rule.Start(d, 0)
				for step, ok := rule.Next(); ok; step, ok = rule.Next() {
					threshold, columns := int64(1), []int{}
					for solstice && 2*threshold <= overPermutations(d.Size, smallest) {
						threshold *= 2
					}
					for _, j := range step.Columns {
						if !slices.Contains(columns, int(j)) {
							columns = append(columns, int(j))
						}
					}
					if len(columns) != d.Size || step.Cells != smallest(columns) || step.Cells < threshold {
						t.Fatalf("solstice %t: step %v of %v, with threshold %d", solstice, step, plain, threshold)
					}
					for i, j := range columns {
						plain.Row(i)[j] -= step.Cells
					}
				}
				if slices.Max(plain.Cells) > 0 {
					t.Fatalf("solstice %t left %v", solstice, plain)
				}
			}
		}
	}
}

func TestEclipseMatchesItsPlainTwin(t *testing.T) {
	random, rule := rand.New(rand.NewPCG(2, 2)), NewEclipse(Exact)
	for range 150 {
		d, cost := randomDemand(random, 1+random.IntN(4)), random.Int64N(1<<random.IntN(10))
		plain := Demand{d.Size, slices.Clone(d.Cells)}
		rule.Start(d, cost)
		for step, ok := rule.Next(); ok; step, ok = rule.Next() {
			var bestTime, bestMoved, moved int64
			for time := int64(1); time <= slices.Max(plain.Cells); time++ { // every time, not only the entries
				most := overPermutations(d.Size, func(columns []int) (sum int64) {
					for i, j := range columns {
						sum += min(time, plain.Row(i)[j])
					}
					return sum
				})
				if most*(bestTime+cost) >= bestMoved*(time+cost) {
					bestTime, bestMoved = time, most
				}
			}
			for i, j := range step.Columns {
				sent := min(step.Cells, plain.Row(i)[j])
				moved, plain.Row(i)[j] = moved+sent, plain.Row(i)[j]-sent
			}
			if step.Cells != bestTime || moved != bestMoved {
				t.Fatalf("cost %d: a step moved %d cells in %d, want %d in %d", cost, moved, step.Cells, bestMoved, bestTime)
			}
		}
		if slices.Max(plain.Cells) > 0 {
			t.Fatalf("it left %v", plain)
		}
	}
}

func TestMinSumFindsAUniqueBestMatchingAndRepairsAnyOther(t *testing.T) {
	weights := [][]float64{{9, 8, 0}, {8, 1, 0}, {0, 0, 2}} // greedy would take the 9
	if got := MinSum(32)(weights); !slices.Equal(got, []int{1, 0, 2}) {
		t.Errorf("got %v", got)
	}
	if got := repair(weights, []int{0, 0, 0}); !slices.Equal(got, []int{0, 1, 2}) {
		t.Errorf("got %v", got)
	}
}

func BenchmarkPlan(b *testing.B) {
	const size = 128
	solves := 0
	counted := func(weights [][]float64) []int { solves++; return Exact(weights) }
	for name, rule := range map[string]Rule{"bvn": NewBirkhoff(size), "solstice": NewSolstice(size), "eclipse": NewEclipse(counted)} {
		b.Run(name, func(b *testing.B) {
			steps := 0
			for b.Loop() {
				d, random := Demand{size, make([]int64, size*size)}, rand.New(rand.NewPCG(3, 3))
				for k := range d.Cells {
					d.Cells[k] = random.Int64N(12000)
				}
				steps, solves = 0, 0
				rule.Start(d, 100)
				for _, ok := rule.Next(); ok; _, ok = rule.Next() {
					steps++
				}
			}
			b.ReportMetric(float64(steps), "steps")
			b.ReportMetric(float64(solves), "solves")
		})
	}
}
