package experiments

import (
	"context"
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/experiments/internal/store"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// state is how far a point has got in the sweep's folder. A result that this
// program would correct counts as outdated.
func (s *Sweep) state(ctx context.Context, p results.Point) (store.State, error) {
	state, record, err := s.options.store().Lookup(p)
	switch {
	case err != nil || state.Pending():
		return state, err
	case mayBeMisjudged(record):
		return store.Outdated, nil
	case p.Trace != nil && p.Trace.Demand:
		return state, nil
	}
	if same, err := s.runner.readsTheSame(ctx, p, record); err != nil || !same {
		return store.Outdated, err
	}
	return state, nil
}

// ofFirstRelease knows its records by their lack of a count of offered cells.
func ofFirstRelease(r *results.Record) bool {
	return r.Error == "" && r.OfferedCells == 0 && r.Offered > 0
}

// mayBeMisjudged finds the verdicts of the first release that took a long burst,
// or a port behind full buffers, for instability.
func mayBeMisjudged(r *results.Record) bool {
	if !ofFirstRelease(r) || r.Trace != nil || r.Verdict == switchsim.Stable {
		return false
	}
	if r.Buffered() {
		return r.Speedup > 1 && r.Scheduler != switchsim.OutputQueued
	}
	bursty := slices.Contains([]string{"onoff", "pareto"}, spec.Split(r.Arrivals).Name)
	return bursty && (r.Verdict == switchsim.Unstable || r.Replications > 1)
}

// readsTheSame reports whether a point's files still give the cells that a record was
// made from. It may not, if a reader has been corrected since.
func (r *Runner) readsTheSame(ctx context.Context, p results.Point, then *results.Record) (bool, error) {
	if p.Trace == nil {
		if p.PatternSHA256 == "" || !ofFirstRelease(then) {
			return true, nil
		}
		// The first release read plain tables only, and all else comes with a warning.
		_, model, err := r.model(p)
		return err == nil && len(model.Warnings()) == 0, err
	}
	t, err := r.Trace(ctx, p)
	if err != nil || then.Packets == nil || then.Replay == nil {
		return false, err
	}
	packets, now, err := offerOf(t, p)
	return packets.Read == then.Packets.Read && packets.Replayed == then.Packets.Replayed && now.Slots == then.Replay.Slots &&
		now.PaddingBytes == then.Replay.PaddingBytes && slices.Equal(now.Matrix, then.Replay.Matrix), err
}

// withCaveats adds to a set's warnings what its records lack for being old. A
// sweep has checked their traces, and a report alone cannot.
func withCaveats(set results.Set, tracesChecked bool) results.Set {
	var misjudged, unsure, replays int
	for k := range set.Records {
		r := &set.Records[k]
		if mayBeMisjudged(r) {
			misjudged++
		}
		if ofFirstRelease(r) && r.Buffered() {
			unsure++
		}
		if ofFirstRelease(r) && r.Replay != nil && !r.Replay.Synthetic && !tracesChecked {
			replays++
		}
	}
	set.Warnings = slices.Clone(set.Warnings)
	if misjudged > 0 {
		set.Warnings = append(set.Warnings, fmt.Sprintf("an earlier release judged %s, and may have taken bursts or drops for instability; "+
			"running them again corrects that", wording.Count(misjudged, "point")))
	}
	if unsure > 0 {
		set.Warnings = append(set.Warnings, fmt.Sprintf("an earlier release stored %s without an interval for the loss; "+
			"running them into a new folder gives one", wording.Count(unsure, "point")))
	}
	if replays > 0 {
		set.Warnings = append(set.Warnings, fmt.Sprintf("an earlier release made %s, and counted a capture's own headers (SLL, radiotap) as bytes on the wire; "+
			"sweeping the study again reruns any that this affects", wording.Count(replays, "replay")))
	}
	return set
}
