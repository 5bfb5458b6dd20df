package plan

import (
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/scheduler/internal/augment"
)

// A slicer pads a demand until all its rows and columns have one sum. By
// Birkhoff's theorem its non-zero entries then hold a perfect matching, and still
// do once that has been served for its smallest entry. So the steps add up to
// that sum, which no plan can beat. Neither rule here looks at the cost of a change.
type slicer struct {
	solstice  bool
	demand    Demand
	left      int64 // the sum of each line
	threshold int64 // the graph has the entries at or above it
	graph     *augment.Graph

	// Scratch.
	rowGap, columnGap []int64    // what each line lacks
	rows, columns     bitset.Set // the unmatched ones
}

// NewBirkhoff returns the Birkhoff-von Neumann decomposition, for demands of up
// to that size. It takes any perfect matching.
func NewBirkhoff(size int) Rule { return newSlicer(size, false) }

// NewSolstice returns Solstice, which makes fewer steps. It pads the non-zero
// entries first, and takes perfect matchings of the entries at or above a power
// of two, which it halves when there is none.
func NewSolstice(size int) Rule { return newSlicer(size, true) }

func newSlicer(size int, solstice bool) *slicer {
	s := &slicer{
		solstice: solstice, graph: augment.New(size), rows: bitset.New(size), columns: bitset.New(size),
		rowGap: make([]int64, size), columnGap: make([]int64, size),
	}
	for i := range s.graph.OutputOf {
		s.graph.OutputOf[i] = -1
	}
	return s
}

func (s *slicer) Start(d Demand, _ int64) {
	s.demand, s.threshold = d, 1
	s.findGaps()
	if s.solstice {
		s.pad(1)
	}
	s.pad(0)
	if s.solstice {
		s.threshold = 1 << bits.Len64(uint64(slices.Max(d.Cells)/2))
	}
	s.findEdges()
}

func (s *slicer) findGaps() {
	rows, columns := s.rowGap[:s.demand.Size], s.columnGap[:s.demand.Size]
	clear(rows)
	clear(columns)
	for i := range rows {
		for j, cells := range s.demand.Row(i) {
			rows[i] += cells
			columns[j] += cells
		}
	}
	s.left = max(slices.Max(rows), slices.Max(columns))
	for k := range rows {
		rows[k], columns[k] = s.left-rows[k], s.left-columns[k]
	}
}

// pad adds to each entry of at least so many cells all that its row and column both lack.
func (s *slicer) pad(least int64) {
	for i := range s.demand.Size {
		row := s.demand.Row(i)
		for j := 0; j < len(row) && s.rowGap[i] > 0; j++ {
			if row[j] >= least {
				added := min(s.rowGap[i], s.columnGap[j])
				row[j] += added
				s.rowGap[i] -= added
				s.columnGap[j] -= added
			}
		}
	}
}

func (s *slicer) edges(row int) bitset.Set { return s.graph.Edges[row*len(s.rows):][:len(s.rows)] }

func (s *slicer) findEdges() {
	for i := range s.demand.Size {
		edges := s.edges(i)
		clear(edges)
		for j, cells := range s.demand.Row(i) {
			edges.AddIf(j, cells >= s.threshold)
		}
	}
}

// match looks for a perfect matching, and keeps what it can of the last one.
func (s *slicer) match() bool {
	clear(s.rows)
	s.columns.Fill(s.demand.Size)
	for i, j := range s.graph.OutputOf[:s.demand.Size] {
		if j >= 0 && s.edges(i).Has(int(j)) && s.columns.Has(int(j)) {
			s.columns.Remove(int(j))
			s.graph.InputOf[j] = int32(i)
		} else {
			s.rows.Add(i)
		}
	}
	s.graph.Start(s.rows, s.columns, 0, 0)
	return s.graph.Grow()
}

func (s *slicer) Next() (Step, bool) {
	if s.left == 0 {
		return Step{}, false
	}
	for !s.match() {
		s.threshold /= 2
		s.findEdges()
	}
	step := Step{Columns: s.graph.OutputOf[:s.demand.Size], Cells: s.left}
	for i, j := range step.Columns {
		step.Cells = min(step.Cells, s.demand.Row(i)[j])
	}
	for i, j := range step.Columns {
		row := s.demand.Row(i)
		row[j] -= step.Cells
		s.edges(i).RemoveIf(int(j), row[j] < s.threshold)
	}
	s.left -= step.Cells
	return step, true
}
