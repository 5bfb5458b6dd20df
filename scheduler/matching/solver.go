package matching

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
)

// An algorithm maximises over a matrix with no more rows than columns. Row i
// is the paper's αᵢ and column j its βⱼ.
type algorithm interface {
	// step runs one iteration, and returns how many numbers it sent and
	// whether the estimate is now a matching that the algorithm would stop at.
	step() (sent int, stop bool)
	// estimate is each row's column, or none. The next step overwrites it.
	estimate() []int
	// prices is each column's price, or nil if the algorithm has none.
	prices() []float64
}

// A messenger is an algorithm that passes messages.
type messenger interface {
	// messages returns what the last step sent along the edge from αᵢ to βⱼ
	// and back, or NaN for nothing.
	messages(i, j int) (toColumn, toRow float64)
}

// A Solver runs an algorithm one iteration at a time.
type Solver struct {
	spec       spec.Spec
	minimise   bool
	transposed bool
	given      problem  // the user's weights, turned to suit an algorithm
	seen       *problem // what the algorithm runs on: given, or a copy with noise
	algorithm  algorithm
	limit      int

	iterations int
	messages   int64
	converged  bool
	watch      cycleWatch
	cycle      *cycle // that ended the run
}

// New returns a solver before its first iteration. It keeps weights, which
// must not change while it is in use.
func New(weights [][]float64, options Options) (*Solver, error) {
	parsed, err := spec.Parse("solver", cmp.Or(options.Solver, spec.Solvers[0].Name), spec.Solvers)
	if err != nil {
		return nil, err
	}
	w := matrix(weights)
	forbids, err := w.check(options.Minimise)
	if err != nil {
		return nil, err
	}
	s := &Solver{minimise: options.Minimise, transposed: w.rows() > w.columns()}
	if s.transposed {
		w = newMatrix(w.columns(), w.rows(), func(i, j int) float64 { return weights[j][i] })
	}
	if s.minimise {
		w = newMatrix(w.rows(), w.columns(), func(i, j int) float64 { return -w[i][j] })
	}
	s.spec = parsed.ForPorts(w.columns())
	s.given.w = w
	s.seen = &s.given
	if s.spec.Name == "minsum-vector" && w.columns() > spec.MaxVectorSize {
		return nil, usage.Errorf("minsum-vector holds 4n³ numbers, so its limit is %[1]d×%[1]d; minsum gives the same estimates at any size", spec.MaxVectorSize)
	}
	if forbids {
		if b := findBottleneck(w); b != nil {
			s.algorithm = b
			return s, nil
		}
	}
	if s.spec.Name == "exact" {
		s.given.paths = newShortestPaths(w)
		s.algorithm, s.limit = s.given.paths, w.rows()
		return s, nil
	}
	if s.spec.Given("noise") && s.spec.Bool("noise") {
		s.seen = &problem{w: w.withNoise(uint64(s.spec.Int("seed")))}
	}
	s.algorithm, s.limit = s.newIterative(), s.spec.Int("iterations")
	return s, nil
}

func (s *Solver) newIterative() iterative {
	w := s.seen.w
	switch s.spec.Name {
	case "minsum":
		return newMinSum(w)
	case "minsum-vector":
		return newVectorMinSum(w)
	case "auction":
		return newAuction(w, s.spec.Float("delta"), s.spec.Bool("scaling"))
	}
	sale := newSale(w, s.spec.Float("delta"), s.spec.Bool("price-test"))
	if s.spec.Int("form") == 1 {
		return newMinSumAuctionI(sale)
	}
	return newMinSumAuctionII(sale)
}

// Done reports whether the solver has converged, reached its cap, or found that
// there is no assignment. Unless the option iterations is given, it is also
// done once its messages go round in a cycle.
func (s *Solver) Done() bool { return s.converged || s.cycle != nil || s.iterations >= s.limit }

// Step runs one iteration: exact adds one row. It may be called
// after Done, to watch the messages go on. It fails only when ctx has ended.
func (s *Solver) Step(ctx context.Context) error {
	sent, converged, err := s.advance(ctx, s.algorithm)
	if err != nil {
		return err
	}
	s.iterations++
	s.messages += int64(sent)
	s.converged = converged
	if a, ok := s.algorithm.(iterative); ok && !s.Done() && !s.spec.Given("iterations") {
		s.cycle, err = s.findCycle(ctx, a)
	}
	return err
}

// advance runs one iteration of an algorithm, and applies its stopping rule.
func (s *Solver) advance(ctx context.Context, a algorithm) (sent int, converged bool, err error) {
	if err := ctx.Err(); err != nil {
		return 0, false, err
	}
	sent, stop := a.step()
	if !stop || a.prices() != nil {
		return sent, stop, nil
	}
	// The paper runs min-sum "till π converges", which no node can observe: an
	// estimate can be a matching for many iterations and yet not the best.
	if converged, err = s.given.isBest(ctx, a.estimate()); err == nil && !converged {
		converged, err = s.seen.isBest(ctx, a.estimate())
	}
	return sent, converged, err
}

// Estimate returns each row's column after the last iteration, or -1. It need
// not be a matching.
func (s *Solver) Estimate() []int { return s.turnBack(s.algorithm.estimate()) }

// A State is a copy of what a solver holds after an iteration. When
// minimising, its numbers are those of the negated matrix. With more rows than
// columns, the columns play the paper's α and the rows have the prices.
type State struct {
	Iteration int
	Estimate  []int
	// ToColumns[i][j] is what row i sent to column j, and ToRows[i][j] what it
	// got back, or NaN for nothing: the messages of (11) for minsum and of (13)
	// for minsum-vector, and bids and prices for the auctions. Nil for exact.
	ToColumns, ToRows [][]float64
	// Prices is nil for minsum and minsum-vector.
	Prices []float64
}

// State returns the messages and the estimate of the last iteration.
func (s *Solver) State() State {
	state := State{
		Iteration: s.iterations,
		Estimate:  s.Estimate(),
		Prices:    slices.Clone(s.algorithm.prices()),
	}
	m, ok := s.algorithm.(messenger)
	if !ok {
		return state
	}
	rows, columns := s.given.w.rows(), s.given.w.columns()
	if s.transposed {
		rows, columns = columns, rows
	}
	state.ToColumns, state.ToRows = zeros(rows, columns), zeros(rows, columns)
	for i, row := range s.given.w {
		for j, weight := range row {
			toColumn, toRow := math.NaN(), math.NaN()
			if !forbidden(weight) {
				toColumn, toRow = m.messages(i, j)
			}
			if s.transposed {
				state.ToColumns[j][i], state.ToRows[j][i] = toRow, toColumn
			} else {
				state.ToColumns[i][j], state.ToRows[i][j] = toColumn, toRow
			}
		}
	}
	return state
}

// turnBack copies an estimate, in terms of the user's rows and columns.
func (s *Solver) turnBack(estimate []int) []int {
	if !s.transposed {
		return slices.Clone(estimate)
	}
	turned := unassigned(s.given.w.columns())
	for i, j := range estimate {
		if j != none {
			turned[j] = i
		}
	}
	return turned
}
