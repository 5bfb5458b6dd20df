package experiments

import (
	"context"
	"slices"

	"github.com/switchsim/switchsim/experiments/internal/store"
	"github.com/switchsim/switchsim/results"
)

// state is how far a point has got in the sweep's folder. A result that this
// program would correct counts as outdated.
func (s *Sweep) state(ctx context.Context, p results.Point) (store.State, error) {
	state, record, err := s.options.store().Lookup(p)
	if err != nil || state.Pending() || p.Trace == nil {
		return state, err
	}
	if same, err := s.runner.readsTheSame(ctx, p, record); err != nil || !same {
		return store.Outdated, err
	}
	return state, nil
}

// readsTheSame reports whether a trace still gives the cells that a record was
// made from. It may not, if a reader has been corrected since.
func (r *Runner) readsTheSame(ctx context.Context, p results.Point, then *results.Record) (bool, error) {
	t, err := r.Trace(ctx, p)
	if err != nil || then.Packets == nil || then.Replay == nil {
		return false, err
	}
	packets, now, err := offerOf(t, p)
	return packets.Read == then.Packets.Read && packets.Replayed == then.Packets.Replayed && now.Slots == then.Replay.Slots &&
		now.PaddingBytes == then.Replay.PaddingBytes && slices.Equal(now.Matrix, then.Replay.Matrix), err
}
