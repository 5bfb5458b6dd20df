package switchsim

import (
	"slices"

	"github.com/switchsim/switchsim/switchsim/internal/steady"
)

// A fraction is one batch's part in a mean: so much in all, over so many.
type fraction struct {
	sum   float64
	count int64
}

func delayOf(b Batch) fraction        { return fraction{b.Delay, b.Cells} }
func packetDelayOf(t totals) fraction { return fraction{t.packetDelay, t.packets} }
func lossOf(t totals) fraction        { return fraction{float64(t.dropped), t.offered} }

// pulls returns the mean over the batches, and each one's weighted deviation
// from it. The mean is a ratio, since batches differ in their counts.
func pulls[B any](batches []B, of func(B) fraction) (mean float64, errors []float64) {
	var all fraction
	for _, b := range batches {
		all.sum += of(b).sum
		all.count += of(b).count
	}
	mean = ratio(all.sum, all.count)
	for _, b := range batches {
		f := of(b)
		errors = append(errors, ratio((f.sum-float64(mean*float64(f.count)))*float64(len(batches)), all.count))
	}
	return mean, errors
}

func enough(batches int, consecutive bool) bool {
	return batches >= steady.MinBatches || !consecutive && batches > 1
}

// interval returns the half-width for the batches' mean, or nil if they are too few.
func interval[B any](batches []B, of func(B) fraction, consecutive bool) *float64 {
	if !enough(len(batches), consecutive) {
		return nil
	}
	_, errors := pulls(batches, of)
	return new(steady.HalfWidth(errors, consecutive))
}

// precise judges the mean delay or, if flows have finished, their mean completion time.
func precise(parts []totals, consecutive bool, precision float64) bool {
	mean, _ := pulls(cellBatches(parts), delayOf)
	half := interval(cellBatches(parts), delayOf, consecutive)
	if slices.ContainsFunc(parts, func(t totals) bool { return t.flows > 0 }) {
		mean, _ = pulls(parts, fctOf)
		half = widened(interval(parts, fctOf, consecutive), mean)
	}
	return half != nil && *half <= precision*mean
}

// addIntervals fills in those of throughput and delay, from the consecutive
// batches of one run or from whole replications.
func (r *Result) addIntervals(parts []totals, consecutive bool) {
	ports := float64(len(r.Outputs))
	r.ThroughputCI95 = interval(parts, func(t totals) fraction { return fraction{float64(t.delivered) / ports, t.slots()} }, consecutive)
	if r.Delay != nil {
		r.Batches = cellBatches(parts)
		r.Delay.CI95 = interval(r.Batches, delayOf, consecutive)
	}
	if r.Flows != nil && r.Flows.FCT != nil {
		r.addFlowIntervals(parts, consecutive)
	}
	if r.PacketDelay != nil {
		r.PacketDelay.CI95 = interval(parts, packetDelayOf, consecutive)
	}
}

// addLossInterval fills in that of the loss rate. Drops come in clusters, and a
// run may by chance have met none of those that matter.
func (r *Result) addLossInterval(parts []totals, consecutive bool, signs clusterSigns) {
	var low, high float64
	if r.LossRate > 0 {
		half := interval(parts, lossOf, consecutive)
		if half == nil {
			return
		}
		low, high = steady.Skewed(r.LossRate, *half)
	}
	offered := max(r.OfferedCells, 1)
	// Under a heavy tail the next burst outweighs what the batches' variance shows.
	high += ratio(signs.longestBurst, offered)
	// A count whose mean is 3 is 0 in 5% of runs.
	high = max(high, ratio(3*signs.largest(), offered))
	if low < high { // rounding must not leave the rate itself outside
		low, high = min(steady.Round(low), r.LossRate), max(steady.Round(high), r.LossRate)
	}
	r.LossInterval = &[2]float64{low, min(high, 1)}
}
