package experiments

import (
	"cmp"
	"context"
	"fmt"
	"math"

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
	// One of 0 cells has no limit.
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

// losesLess is shows without the allowance for drops that the run did not see.
// That grows with the buffer, so a larger one would not help.
func (p BufferProbe) losesLess(loss float64) bool {
	if p.LossRate == 0 {
		return true
	}
	return p.shows(loss) || p.LossRate*min(p.LossRate/p.LossInterval[0], 10) < loss // as far above as the lower end is below
}

const (
	largestBuffer = 1 << 24
	// mostProbeCells is some minutes of a core.
	mostProbeCells = 4e9
	mostProbeSlots = 1e10 // for very light traffic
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
	s := &bufferSearch{runner: r, point: p, goal: goal, judged: map[int]BufferProbe{}}
	err = s.search(ctx)
	return s.BufferSize, err
}

type bufferSearch struct {
	BufferSize
	runner *Runner
	point  results.Point
	goal   BufferGoal
	judged map[int]BufferProbe // the longest probe of each buffer
}

func (s *bufferSearch) search(ctx context.Context) error {
	loss := s.goal.Loss
	if _, err := s.judge(ctx, 1); err != nil { // which finds at once what cannot go with a buffer
		return err
	}
	if hopeless, err := s.overloaded(ctx); hopeless || err != nil {
		return err
	}
	least, err := s.least(ctx, 0, func(p BufferProbe) bool { return p.losesLess(loss) })
	if err == nil && least.Cells > 0 {
		least, err = s.least(ctx, least.Cells-1, func(p BufferProbe) bool { return p.shows(loss) || p.LossRate == 0 })
	}
	switch {
	case err != nil:
	case least.Cells == 0:
		s.warn("no buffer of up to %s loses less than %g", wording.Count(largestBuffer, "cell"), loss)
	case least.shows(loss):
		s.Cells, s.Warnings = least.Cells, least.warnings
		if p, ok := s.judged[least.Cells-1]; ok && p.LossInterval[0] < loss {
			s.warn("a buffer of %d may be enough too: its loss is from %.2g to %.2g", p.Cells, p.LossInterval[0], p.LossInterval[1])
		}
	default:
		s.Lossless = least.Cells
		s.warnOfLength(least)
	}
	return err
}

// least returns the probe of the least buffer above small that is enough, or
// the zero probe if none is. It takes doubling steps, and then bisects.
func (s *bufferSearch) least(ctx context.Context, small int, enough func(BufferProbe) bool) (least BufferProbe, err error) {
	for step := 1; least.Cells != small+1 && small < largestBuffer; {
		cells := (small + least.Cells) / 2
		if least.Cells == 0 {
			cells, step = small+step, 2*step
		}
		probe, err := s.judge(ctx, cells)
		switch {
		case err != nil:
			return least, err
		case enough(probe):
			least = probe
		default:
			small = cells
		}
	}
	return least, nil
}

func (s *bufferSearch) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

// overloaded reports whether the switch falls so far behind that any buffer would fill.
func (s *bufferSearch) overloaded(ctx context.Context) (bool, error) {
	if s.point.Trace != nil {
		return false, nil
	}
	r, err := s.runner.Run(ctx, s.point, s.observer(0, s.point))
	if err != nil || r.Verdict != switchsim.Unstable || r.Throughput == 0 || 1-r.Throughput/r.Offered < s.goal.Loss {
		return false, err
	}
	s.warn("no buffer is enough: without limits the switch is unstable, and carries %.4f of load %.4f", r.Throughput, r.Offered)
	return true, nil
}

// judge runs a buffer for longer and longer, until its interval lies on one
// side of the goal or the run is as long as it may be.
func (s *bufferSearch) judge(ctx context.Context, cells int) (BufferProbe, error) {
	if probe, ok := s.judged[cells]; ok {
		return probe, nil
	}
	p := s.point
	if s.goal.PerQueue {
		p.Buffer = cells
	} else {
		p.InputBuffer = cells
	}
	for {
		r, err := s.runner.Run(ctx, p, s.observer(cells, p))
		if err != nil {
			return BufferProbe{}, err
		}
		probe := BufferProbe{
			Cells: cells, Slots: r.MeasuredSlots, Verdict: r.Verdict, OfferedCells: r.OfferedCells, LossRate: r.LossRate,
			LossInterval: *cmp.Or(r.LossInterval, &[2]float64{0, 1}), warnings: r.Warnings,
		}
		s.Probes, s.judged[cells] = append(s.Probes, probe), probe
		growth := s.growth(probe, p.Slots)
		if growth < 1.2 {
			return probe, nil
		}
		p.Slots = int64(math.Ceil(growth * float64(p.Slots)))
	}
}

// growth returns how many times longer a probe should run next, or 0 if it is done.
func (s *bufferSearch) growth(probe BufferProbe, slots int64) float64 {
	loss, offered := s.goal.Loss, float64(max(probe.OfferedCells, 1))
	if probe.shows(loss) || probe.LossInterval[0] >= loss || s.point.Trace != nil || s.goal.FixedLength {
		return 0
	}
	wanted := 4.0
	if probe.LossRate == 0 { // the bound then falls as the run grows
		needed := probe.LossInterval[1] / loss
		if needed*offered > mostProbeCells {
			return 0
		}
		wanted = min(max(1.25*needed, 2), 16)
	}
	// That bound grows with the buffer, so the longest run must too.
	mostCells := min(float64(max(100, 4*probe.Cells))/loss, mostProbeCells)
	room := max(mostCells/offered, 16*float64(s.point.Slots)/float64(slots))
	return min(wanted, room, mostProbeSlots/float64(slots))
}

func (s *bufferSearch) observer(cells int, p results.Point) switchsim.Observer {
	if s.goal.Started == nil {
		return switchsim.Observer{}
	}
	return s.goal.Started(cells, p)
}

func (s *bufferSearch) warnOfLength(lossless BufferProbe) {
	loss, high := s.goal.Loss, lossless.LossInterval[1]
	slots := 2 * max(high/loss, 2) * float64(lossless.Slots)
	what, remedy := "run", fmt.Sprintf("try --slots %.1g", slots)
	if s.point.Trace != nil {
		what, remedy = "trace", fmt.Sprintf("that takes a trace about %.2g times as long", high/loss)
	} else if slots > 100*mostProbeSlots {
		remedy = "no run can be long enough"
	}
	shown := "nothing while the backlog has not settled"
	if lossless.settled() {
		shown = fmt.Sprintf("only that the loss is below %.2g", high)
	}
	s.warn("the %s is too short to support a loss of %g: a buffer of %d lost none of its %s, which shows %s; %s",
		what, loss, lossless.Cells, wording.Count(lossless.OfferedCells, "cell"), shown, remedy)
}
