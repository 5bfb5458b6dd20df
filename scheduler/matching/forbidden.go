package matching

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// forbidden reports whether a weight is −∞, which takes its edge out of the graph.
func forbidden(weight float64) bool { return weight < -math.MaxFloat64 }

// degrees counts the rows that each column may have.
func (w matrix) degrees() []int {
	degrees := make([]int, w.columns())
	for _, row := range w {
		for j, x := range row {
			if !forbidden(x) {
				degrees[j]++
			}
		}
	}
	return degrees
}

// edges counts the pairs that are allowed.
func (w matrix) edges() int {
	edges := 0
	for _, degree := range w.degrees() {
		edges += degree
	}
	return edges
}

// lastResort stands for the maximum over a node's other edges when it has only
// one. −∞ would make messages infinite, so this is the weight of going without a
// partner, set so low that no best assignment would. Without forbidden pairs the
// case arises only in a 1×1 matrix, where any number will do.
func (w matrix) lastResort() float64 {
	if w.edges() == w.rows()*w.columns() {
		return 0
	}
	low, _ := w.extremes()
	return min(low, 0) - float64(float64(w.rows())*w.spread())
}

// A bottleneck is a set of rows with too few columns allowed between them. By
// Hall's theorem there is one just if there is no assignment. As an algorithm,
// it does nothing.
type bottleneck struct {
	rows, columns []int
	nobody        []int
}

func (b *bottleneck) step() (sent int, stop bool) { return 0, false }
func (b *bottleneck) estimate() []int             { return b.nobody }
func (b *bottleneck) prices() []float64           { return nil }

// findBottleneck matches row after row along augmenting paths, in O(n³/64). The
// first breadth-first search that fails has visited a bottleneck. It returns
// nil if none fails.
func findBottleneck(w matrix) *bottleneck {
	words := (w.columns() + 63) / 64
	allowed := slices.Collect(slices.Chunk(make([]uint64, w.rows()*words), words))
	for i, row := range w {
		for j, x := range row {
			if !forbidden(x) {
				allowed[i][j/64] |= 1 << (j % 64)
			}
		}
	}
	column, owner := unassigned(w.rows()), unassigned(w.columns())
	from := make([]int, w.columns()) // the row from which the search reached each column
	reached := make([]uint64, words)
	var rows, columns []int
	search := func(root int) (free int) {
		clear(reached)
		rows, columns = append(rows[:0], root), columns[:0]
		for next := 0; next < len(rows); next++ {
			for k, word := range allowed[rows[next]] {
				for fresh := word &^ reached[k]; fresh != 0; fresh &= fresh - 1 {
					j := 64*k + bits.TrailingZeros64(fresh)
					if from[j] = rows[next]; owner[j] == none {
						return j
					}
					rows, columns = append(rows, owner[j]), append(columns, j)
				}
				reached[k] |= word
			}
		}
		return none
	}
	for root := range w {
		j := search(root)
		if j == none {
			return &bottleneck{rows, columns, unassigned(w.rows())}
		}
		for j != none {
			i := from[j]
			owner[j], column[i], j = i, j, column[i]
		}
	}
	return nil
}

// note describes the bottleneck in terms of the user's rows and columns.
func (b *bottleneck) note(transposed bool) string {
	row, column := "row", "column"
	if transposed {
		row, column = column, row
	}
	const lead = "no assignment avoids the forbidden pairs: counting from 0, "
	if len(b.columns) == 0 {
		return fmt.Sprintf(lead+"%s may have no %s", listed(row, b.rows), column)
	}
	return fmt.Sprintf(lead+"%s have only %s between them", listed(row, b.rows), listed(column, b.columns))
}

// listed writes "row 3" or "rows 0, 1, 4", and cuts a long list short.
func listed(noun string, numbers []int) string {
	const most = 8
	if len(numbers) == 1 {
		return fmt.Sprintf("%s %d", noun, numbers[0])
	}
	var texts []string
	for _, k := range slices.Sorted(slices.Values(numbers))[:min(len(numbers), most)] {
		texts = append(texts, strconv.Itoa(k))
	}
	text := noun + "s " + strings.Join(texts, ", ")
	if len(numbers) > most {
		text += fmt.Sprintf(" and %d more", len(numbers)-most)
	}
	return text
}
