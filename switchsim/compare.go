package switchsim

import "github.com/switchsim/switchsim/switchsim/internal/steady"

// Compare returns the mean delay of a less that of b, or false if either has
// no delay. The two should come from the same traffic and seed. Their luck
// then cancels batch by batch, and the interval is narrower than their own.
// If one ran for other slots than the other, the difference is that over the
// slots that they share.
func Compare(a, b Result) (Difference, bool) {
	if a.Delay == nil || b.Delay == nil {
		return Difference{}, false
	}
	d := Difference{Mean: a.Delay.Mean - b.Delay.Mean}
	if a.Delay.CI95 == nil || b.Delay.CI95 == nil {
		return d, true
	}
	var x, y []Batch
	consecutive := isOneRun(a.Batches) && isOneRun(b.Batches)
	if consecutive {
		x, y = regroup(a.Batches, b.Batches), regroup(b.Batches, a.Batches)
	} else if !isOneRun(a.Batches) && !isOneRun(b.Batches) {
		n := min(len(a.Batches), len(b.Batches))
		x, y = a.Batches[:n], b.Batches[:n]
	}
	if !enough(len(x), consecutive) {
		d.CI95 = new(steady.Unpaired(*a.Delay.CI95, *b.Delay.CI95))
		return d, true
	}
	meanX, errors := pulls(x, delayOf)
	meanY, others := pulls(y, delayOf)
	for k := range errors {
		errors[k] -= others[k]
	}
	return Difference{Mean: meanX - meanY, CI95: new(steady.HalfWidth(errors, consecutive)), Paired: true}, true
}

// isOneRun tells the batches of one run from replications, which each start anew.
func isOneRun(batches []Batch) bool {
	return len(batches) < 2 || batches[1].Start == batches[0].End
}

// regroup joins batches so that only the boundaries that other also has remain.
func regroup(batches, other []Batch) []Batch {
	shared := map[int64]bool{}
	for _, b := range other {
		shared[b.Start], shared[b.End] = true, true
	}
	var joined []Batch
	var open *Batch
	for _, b := range batches {
		switch {
		case open != nil:
			open.End, open.Cells, open.Delay = b.End, open.Cells+b.Cells, open.Delay+b.Delay
		case shared[b.Start]:
			open = &b
		default:
			continue
		}
		if shared[b.End] {
			joined, open = append(joined, *open), nil
		}
	}
	return joined
}
