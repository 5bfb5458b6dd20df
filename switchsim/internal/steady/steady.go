// Package steady is the statistics of a steady state: when it has begun,
// whether there is one, and how well a run has pinned down its mean.
package steady

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// MinBatches is the fewest batches of one run that an interval or a verdict rests on.
const MinBatches = 8

// Settled reports whether a series that began in an empty switch has left its
// start behind. It is the MSER rule (White, 1997): cut where the mean of the
// rest has the least standard error, and trust the cut if it falls in the first
// half. A later cut is often chance, and counts only if the series was still
// far below that mean in its second quarter.
func Settled(series []float64) bool {
	n := len(series)
	if n < MinBatches {
		return false
	}
	cut, least := 0, math.Inf(1)
	var sum, squares float64
	for d := n - 1; d >= 0; d-- {
		sum += series[d]
		squares += float64(series[d] * series[d])
		kept := float64(n - d)
		// The last few values alone can agree by chance.
		if score := (squares - sum*sum/kept) / (kept * kept); d <= n*4/5 && score <= least {
			cut, least = d, score
		}
	}
	return cut <= n/2 || stat.Mean(series[n/4:n/2], nil) >= 0.75*stat.Mean(series[cut:], nil)
}

// HalfWidth returns the half-width of the 95% interval of a mean, given how
// far each batch pulls it: errors[k] is the batch's deviation from the mean,
// weighted by its size over the mean size.
//
// If the batches are consecutive, their variance is widened by (1+φ)/(1-φ),
// as in a first-order autoregression with their lag-one correlation φ.
func HalfWidth(errors []float64, consecutive bool) float64 {
	n := float64(len(errors))
	variance := stat.Variance(errors, nil) / n
	if consecutive {
		// The estimate of φ runs low by about (1+3φ)/n.
		phi := lagOne(errors)
		phi = min(max(phi+(1+float64(3*phi))/n, 0), 0.9)
		variance *= (1 + phi) / (1 - phi)
	}
	return Round(quantile(n-1) * math.Sqrt(variance))
}

// Skewed returns the 95% interval of a positive mean that may be the sum of only
// a few clusters, given its half-width as a normal variable. It takes the mean
// for a Poisson count of equal clusters with that variance, whose limits are
// quantiles of the gamma distribution (Fay and Feuer, 1997). With many clusters
// they are mean ± half.
func Skewed(mean, half float64) (low, high float64) {
	const z = 1.959964
	if half == 0 {
		return mean, mean
	}
	cluster := (half / z) * (half / z) / mean
	count := mean / cluster
	low, high = cluster*gammaQuantile(count+0.5, -z), cluster*gammaQuantile(count+1, z)
	return low, high
}

// gammaQuantile is Wilson and Hilferty's approximation, z deviations from the middle.
func gammaQuantile(shape, z float64) float64 {
	root := max(0, 1-1/(9*shape)+z/(3*math.Sqrt(shape)))
	return shape * root * root * root
}

// Unpaired returns the half-width for the difference of two independent means.
func Unpaired(a, b float64) float64 { return Round(math.Hypot(a, b)) }

func quantile(freedom float64) float64 {
	return distuv.StudentsT{Mu: 0, Sigma: 1, Nu: freedom}.Quantile(0.975)
}

// Round keeps about six digits. The later ones of gonum's results can differ
// between CPUs, and an interval has no use for them.
func Round(x float64) float64 {
	if x == 0 {
		return 0
	}
	unit := math.Pow10(5 - int(math.Floor(math.Log10(math.Abs(x)))))
	return math.Round(x*unit) / unit
}

// lagOne returns the correlation between neighbours, or 0 if x is constant.
func lagOne(x []float64) float64 {
	mean, variance := stat.PopMeanVariance(x, nil)
	if !(variance > 0) {
		return 0
	}
	sum := 0.0
	for k := 1; k < len(x); k++ {
		sum += float64((x[k] - mean) * (x[k-1] - mean))
	}
	return sum / (float64(len(x)) * variance)
}

// A Level is the mean backlog of a batch, and the slot in the batch's middle.
type Level struct{ Slot, Backlog float64 }

// Growing reports whether the backlog rises without bound. It must rise from
// batch to batch by far more than chance allows, and in the later half still
// at 80% or more of its mean rate since slot 0. A queue that is only slow to
// fill rises like a square root at most, and so at under 60% of that rate.
func Growing(levels []Level) bool {
	n := len(levels)
	if n < MinBatches {
		return false
	}
	slopes := make([]float64, n-1)
	for k := range slopes {
		slopes[k] = slope(levels[k], levels[k+1])
	}
	mean, deviation := stat.MeanStdDev(slopes, nil)
	return mean > 4*stat.StdErr(deviation, float64(n-1)) &&
		slope(levels[n/2], levels[n-1]) >= 0.8*slope(Level{}, levels[n-1])
}

func slope(a, b Level) float64 { return (b.Backlog - a.Backlog) / (b.Slot - a.Slot) }

// Flat reports whether the backlog keeps to one level. A line must not explain
// most of its movement, unless that is under 2% of the level. It must also
// forget its swings within a batch or two, or else swing by under a quarter of
// the level, with a trend too weak to have built a third of it since slot 0.
// A backlog that wanders up like a square root has built half or more.
func Flat(levels []Level) bool {
	n := len(levels)
	if n < MinBatches {
		return false
	}
	slots, backlogs := make([]float64, n), make([]float64, n)
	for k, l := range levels {
		slots[k], backlogs[k] = l.Slot, l.Backlog
	}
	_, trend := stat.LinearRegression(slots, backlogs, nil, false)
	drift := math.Abs(trend) * (slots[n-1] - slots[0])
	mean, deviation := stat.MeanStdDev(backlogs, nil)
	if drift > 2.8*deviation && drift > mean/50 { // a straight line has 3.3
		return false
	}
	return lagOne(backlogs) < 0.6 || deviation <= mean/4 && math.Abs(trend)*slots[n-1] <= mean/3
}
