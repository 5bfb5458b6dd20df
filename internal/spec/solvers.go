package spec

import (
	"math"

	"github.com/switchsim/switchsim/internal/usage"
)

// The limits of a weight matrix and of a solver.
const (
	MaxMatrixSize = 4096 // rows, and columns
	// MaxVectorSize is for minsum-vector, which holds 4n³ numbers: 64 MiB here.
	MaxVectorSize = 128
	// A message or price grows by a few times the largest weight in an
	// iteration, so within these two limits none overflows.
	MaxWeight     = 1e300
	MaxIterations = 10_000_000
)

// CheckWeight accepts a weight within the limit, and the infinity that forbids a pair.
func CheckWeight(x float64, minimise bool) error {
	forbids, goal := "-inf", "maximising"
	if minimise {
		forbids, goal = "inf", "minimising"
	}
	switch {
	case math.Abs(x) <= MaxWeight, math.IsInf(x, 0) && (x > 0) == minimise:
		return nil
	case math.IsNaN(x):
		return usage.Errorf("the weight is NaN; to forbid a pair, write %s", forbids)
	case math.IsInf(x, 0):
		return usage.Errorf("the weight is %g, which leaves no best total when %s; to forbid a pair, write %s, or else change the goal (--minimise)", x, goal, forbids)
	}
	return usage.Errorf("the weight is %g; the limit is ±%g, and %s forbids a pair", x, MaxWeight, forbids)
}

const paper = "Bayati, Shah and Sharma, IEEE Transactions on Information Theory, 2008"

var (
	noise = Bool("noise", "break ties with small random noise (Note 1)", false)
	seed  = Int("seed", "the seed of the noise", 1, 0, 1<<31-1)
)

// iterations is a cap whose default keeps a run that does not converge to
// some seconds, when an iteration costs n^power.
func iterations(formula string, power int) Option {
	return IntByPorts("iterations", "give up after this many iterations; unless it is given, a cycle ends the run sooner", formula, func(n int) int {
		budget := 1 << 30
		for range power {
			budget /= n
		}
		return min(100_000, budget)
	}, 1, MaxIterations)
}

// Solvers are those of scheduler/matching. The first is the default.
var Solvers = []Component{
	{
		Name:     "exact",
		Summary:  "shortest augmenting paths, with the duals of (21)",
		Citation: "Edmonds and Karp, Journal of the ACM, 1972",
	},
	{
		Name:     "minsum",
		Summary:  "simplified min-sum: one number on each edge, each way",
		Citation: paper + ", section IV",
		Options:  []Option{iterations("min(100000, 2^30/n^2)", 2), noise, seed},
	},
	{
		Name:     "minsum-vector",
		Summary:  "the original min-sum, with vectors as messages",
		Citation: paper + ", section II-B",
		Options:  []Option{iterations("min(100000, 2^30/n^3)", 3), noise, seed},
	},
	{
		Name:     "auction",
		Summary:  "Bertsekas's auction, which ends within n·delta of the best weight",
		Citation: "Bertsekas, Computational Optimization and Applications, 1992",
		Options: []Option{
			Float("delta", "added to each bid; 0 chooses it from the weights", 0, 0, MaxWeight),
			Bool("scaling", "ε-scaling: start with a large delta and shrink it", false),
			Int("iterations", "give up after this many rounds of bids; unless it is given, a cycle ends the run sooner", MaxIterations, 1, MaxIterations),
		},
	},
	{
		Name:     "minsum-auction",
		Summary:  "the min-sum auction: every row bids for every column in every iteration",
		Citation: paper + ", sections V-B and V-C",
		Options: []Option{
			Int("form", "1 passes messages, 2 holds bids and prices", 2, 1, 2),
			Float("delta", "added to each bid", 0, 0, MaxWeight),
			Bool("price-test", "step 4 counts a column only if its price did not fall; false tries Conjecture 1", true),
			iterations("min(100000, 2^30/n^2)", 2), noise, seed,
		},
	},
}
