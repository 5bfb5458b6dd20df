package experiments

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// A BufferGoal says which buffer to size, and for what loss.
type BufferGoal struct {
	Loss     float64 // the share of offered cells that the loss interval must lie below
	PerQueue bool    // size each queue's buffer, and not the one that an input's queues share
	// FixedLength keeps each probe to the point's slots. Otherwise one that is
	// in doubt is run again for longer.
	FixedLength bool
	// Started, if set, is told of each probe, and may return an observer for it.
	Started func(cells int, probe results.Point) switchsim.Observer
}

// A BufferSize is what a search for the least buffer found.
type BufferSize struct {
	// Cells is the least buffer whose loss interval lay below the goal, or 0 if none did.
	Cells int `json:"-"`
	// Lossless is set if the run or the trace was too short for the goal. It is
	// the least buffer that lost no cell there.
	Lossless int           `json:"lossless,omitempty"`
	Probes   []BufferProbe `json:"probes"` // in order
	Warnings []string      `json:"warnings,omitempty"`
}

// A BufferProbe is one run of that search.
type BufferProbe struct {
	Cells        int               `json:"cells"` // of the buffer
	Slots        int64             `json:"slots"`
	Verdict      switchsim.Verdict `json:"verdict,omitempty"`
	OfferedCells int64             `json:"offered_cells"`
	LossRate     float64           `json:"loss_rate"`
	LossInterval [2]float64        `json:"loss_interval"`

	warnings []string
}

func (p BufferProbe) settled() bool { return p.Verdict == switchsim.Stable || p.Verdict == "" }

func (p BufferProbe) shows(loss float64) bool { return p.settled() && p.LossInterval[1] < loss }

const (
	largestBuffer = 1 << 24
	// mostProbeCells is some minutes of a core.
	mostProbeCells = 4e9
	traceReplays   = 4
)

// LeastBuffer finds the least buffer whose loss interval lies below a goal, by
// doubling and then bisection. The point must have no buffer limits of its own.
// A trace is replayed under four seeds, unless the point asks for two or more.
func (r *Runner) LeastBuffer(ctx context.Context, p results.Point, goal BufferGoal) (BufferSize, error) {
	switch {
	case !(goal.Loss > 0 && goal.Loss < 1):
		return BufferSize{}, usage.Errorf("the loss must be above 0 and below 1, such as 1e-6, not %g", goal.Loss)
	case p.Buffered():
		return BufferSize{}, usage.Errorf("the search sets the buffer, so the point must have no limit of its own")
	}
	if p.Trace != nil && p.Replications < 2 {
		p.Replications = traceReplays
	}
	p, err := r.Prepare(ctx, p)
	if err != nil {
		return BufferSize{}, err
	}
	s := &bufferSearch{runner: r, point: p, goal: goal}
	if hopeless, err := s.overloaded(ctx); hopeless || err != nil {
		return s.BufferSize, err
	}
	var least BufferProbe // that was not too small
	for small := 0; least.Cells != small+1; {
		cells := (small + least.Cells) / 2
		if least.Cells == 0 {
			cells = max(1, 2*small)
		}
		if cells > largestBuffer {
			s.warn("no buffer of up to %s loses less than %g", wording.Count(largestBuffer, "cell"), goal.Loss)
			return s.BufferSize, nil
		}
		probe, err := s.judge(ctx, cells)
		if err != nil {
			return s.BufferSize, err
		}
		// Where nothing is lost, a larger buffer could show no more.
		if probe.shows(goal.Loss) || probe.LossRate == 0 {
			least = probe
		} else {
			small = cells
		}
	}
	s.conclude(least)
	return s.BufferSize, nil
}

type bufferSearch struct {
	BufferSize
	runner *Runner
	point  results.Point
	goal   BufferGoal
}

func (s *bufferSearch) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

// overloaded reports whether the switch falls so far behind that any buffer would fill.
func (s *bufferSearch) overloaded(ctx context.Context) (bool, error) {
	if s.point.Trace != nil {
		return false, nil
	}
	r, err := s.runner.Run(ctx, s.point, switchsim.Observer{})
	if err != nil || r.Verdict != switchsim.Unstable || 1-r.Throughput/r.Offered < s.goal.Loss {
		return false, err
	}
	s.warn("no buffer is enough: without limits the switch is unstable, and carries %.4f of load %.4f", r.Throughput, r.Offered)
	return true, nil
}

// judge runs a buffer for longer and longer, until its interval lies on one
// side of the goal or the run is as long as it may be.
func (s *bufferSearch) judge(ctx context.Context, cells int) (BufferProbe, error) {
	p, loss := s.point, s.goal.Loss
	if s.goal.PerQueue {
		p.Buffer = cells
	} else {
		p.InputBuffer = cells
	}
	// The bound on a loss of 0 grows with the buffer, so the run must too.
	mostCells := min(float64(max(100, 4*cells))/loss, mostProbeCells)
	for {
		probe, err := s.run(ctx, p, cells)
		if err != nil || probe.shows(loss) || probe.LossInterval[0] >= loss || p.Trace != nil || s.goal.FixedLength {
			return probe, err
		}
		room := max(mostCells/float64(max(probe.OfferedCells, 1)), 16*float64(s.point.Slots)/float64(p.Slots))
		growth := 4.0
		if need := probe.LossInterval[1] / loss; probe.LossRate == 0 && need > max(room, 1) && mostCells == mostProbeCells {
			return probe, nil // out of reach
		} else if probe.LossRate == 0 {
			growth = min(max(1.25*need, 2), 16)
		}
		if growth = min(growth, room, maxProbeSlots/float64(p.Slots)); growth < 1.2 {
			return probe, nil
		}
		p.Slots = int64(math.Ceil(growth * float64(p.Slots)))
	}
}

// maxProbeSlots keeps a probe of very light traffic finite.
const maxProbeSlots = 1e10

func (s *bufferSearch) run(ctx context.Context, p results.Point, cells int) (BufferProbe, error) {
	var observer switchsim.Observer
	if s.goal.Started != nil {
		observer = s.goal.Started(cells, p)
	}
	r, err := s.runner.Run(ctx, p, observer)
	if err != nil {
		return BufferProbe{}, err
	}
	probe := BufferProbe{
		Cells: cells, Slots: r.MeasuredSlots, Verdict: r.Verdict, OfferedCells: r.OfferedCells, LossRate: r.LossRate,
		LossInterval: *cmp.Or(r.LossInterval, &[2]float64{0, 1}), warnings: r.Warnings,
	}
	s.Probes = append(s.Probes, probe)
	return probe, nil
}

func (s *bufferSearch) conclude(least BufferProbe) {
	s.Warnings = append(s.Warnings, least.warnings...)
	loss, high := s.goal.Loss, least.LossInterval[1]
	if least.shows(loss) {
		s.Cells = least.Cells
		for _, p := range slices.Backward(s.Probes) {
			if p.Cells == least.Cells-1 {
				if p.LossInterval[0] < loss {
					s.warn("a buffer of %d may be enough too: its loss is from %.2g to %.2g", p.Cells, p.LossInterval[0], p.LossInterval[1])
				}
				break
			}
		}
		return
	}
	s.Lossless = least.Cells
	what, remedy := "run", fmt.Sprintf("try --slots %.1g", 2*max(high/loss, 2)*float64(least.Slots))
	if s.point.Trace != nil {
		what, remedy = "trace", fmt.Sprintf("that takes a trace about %.2g times as long", high/loss)
	}
	s.warn("the %s is too short to support a loss of %g: a buffer of %d lost none of its %s, which %s; %s", what, loss, least.Cells,
		wording.Count(least.OfferedCells, "cell"), map[bool]string{
			true: fmt.Sprintf("shows only that the loss is below %.2g", high), false: "shows nothing while the backlog has not settled",
		}[least.settled()], remedy)
}
