package switchsim

import (
	"fmt"
	"math"
	"math/bits"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
)

// A crossbar asks its scheduler for matchings, checks them and moves the cells.
type crossbar struct {
	name      string
	scheduler scheduler.Scheduler
	iterative scheduler.Iterative // the same, if it is one
	local     scheduler.Local     // likewise
	exact     scheduler.Scheduler // nil unless auditing
	speedup   int64               // in speedupSteps

	// connect returns the pairs that carry a cell: those of decide, unless there is a circuit.
	connect func(q *queues.Queues, sums *effort) ([]queues.Pair, error)
	observe func(slot int64, match []queues.Pair) error // may be nil

	deciding    bool // the scheduler is running, so a panic is its fault
	match, best []queues.Pair
	serial      uint64   // counts the matchings
	usedInput   []uint64 // by port: the serial of the last matching that used it
	usedOutput  []uint64
}

// effort sums up the matchings of a run.
type effort struct {
	matchings, moved        int64
	iterations, rawMatching int64
	maxIterations           int
	exchanges, central      int64 // central counts the matchings that had no exchanges
	maxExchanges, bits      int
	heaviest                int64   // matchings of the maximum weight
	weightShare             float64 // summed
}

func (e *effort) add(other effort) {
	e.matchings += other.matchings
	e.moved += other.moved
	e.iterations += other.iterations
	e.rawMatching += other.rawMatching
	e.maxIterations = max(e.maxIterations, other.maxIterations)
	e.exchanges += other.exchanges
	e.central += other.central
	e.maxExchanges, e.bits = max(e.maxExchanges, other.maxExchanges), max(e.bits, other.bits)
	e.heaviest += other.heaviest
	e.weightShare += other.weightShare
}

func (e *effort) addExchanges(exchanges, width int) {
	if exchanges <= 0 {
		e.central++
	}
	e.exchanges += int64(exchanges)
	e.maxExchanges, e.bits = max(e.maxExchanges, exchanges), max(e.bits, width)
}

func newCrossbar(config Config) (c *crossbar, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("scheduler %s panicked when it was built: %s", config.Scheduler, describePanic(cause))
		}
	}()
	n := config.Ports
	c = &crossbar{
		name: config.Scheduler, speedup: int64(math.Round(config.Speedup * speedupSteps)),
		match: make([]queues.Pair, 0, n), usedInput: make([]uint64, n), usedOutput: make([]uint64, n),
	}
	if c.scheduler, err = scheduler.New(config.Scheduler, n, config.Seed); err != nil {
		return nil, err
	}
	c.connect = c.decide
	c.iterative, _ = c.scheduler.(scheduler.Iterative)
	c.local, _ = c.scheduler.(scheduler.Local)
	if config.Audit {
		c.exact, err = scheduler.New("mwm", n, config.Seed)
	}
	return c, err
}

// matchings returns the number of matchings in a slot. A fractional speedup
// is spread evenly, by the slot's number, so that idle slots can be skipped.
func (c *crossbar) matchings(slot int64) int64 {
	if c.speedup == speedupSteps {
		return 1
	}
	t := slot % speedupSteps
	return (t+1)*c.speedup/speedupSteps - t*c.speedup/speedupSteps
}

// move takes the cells of one matching from the queues, and appends them to moved.
func (c *crossbar) move(q *queues.Queues, moved []queues.Cell, sums *effort) ([]queues.Cell, error) {
	match, err := c.connect(q, sums)
	if err != nil {
		return nil, err
	}
	moved = q.Depart(match, moved)
	sums.moved += int64(len(moved))
	return moved, nil
}

// decide asks the scheduler for a matching, which is valid until the next call.
func (c *crossbar) decide(q *queues.Queues, sums *effort) ([]queues.Pair, error) {
	c.deciding = true
	match := c.scheduler.Schedule(q, c.match)
	if c.iterative != nil {
		iterations, raw := c.iterative.LastEffort()
		sums.iterations += int64(iterations)
		sums.maxIterations = max(sums.maxIterations, iterations)
		if raw {
			sums.rawMatching++
		}
	}
	if c.local != nil {
		sums.addExchanges(c.local.LastExchanges())
	}
	c.deciding = false
	if fault := c.check(match); fault != "" {
		return nil, fmt.Errorf("scheduler %s gave an invalid matching in slot %d: %s", c.name, q.Slot(), fault)
	}
	if c.observe != nil {
		if err := c.observe(q.Slot(), match); err != nil {
			return nil, err
		}
	}
	if c.exact != nil {
		c.audit(q, match, sums)
	}
	q.Forget()
	sums.matchings++
	return match, nil
}

// check says what is wrong with a matching, or returns "".
func (c *crossbar) check(match []queues.Pair) string {
	if ports := len(c.usedInput); ports <= 64 && isMatching(match, ports) {
		return ""
	}
	c.serial++
	serial, inputs, outputs := c.serial, c.usedInput, c.usedOutput
	for _, p := range match {
		i, j := uint(p.Input), uint(p.Output)
		switch {
		case i >= uint(len(inputs)):
			return fmt.Sprintf("there is no input %d", p.Input)
		case j >= uint(len(outputs)):
			return fmt.Sprintf("input %d is matched to output %d, and there is no such output", i, p.Output)
		case inputs[i] == serial:
			return fmt.Sprintf("input %d is matched twice", i)
		case outputs[j] == serial:
			return fmt.Sprintf("output %d is matched twice", j)
		}
		inputs[i], outputs[j] = serial, serial
	}
	return ""
}

// isMatching is a quick check for up to 64 ports.
func isMatching(match []queues.Pair, ports int) bool {
	var inputs, outputs uint64
	var all int32
	for _, p := range match {
		inputs |= 1 << (p.Input & 63)
		outputs |= 1 << (p.Output & 63)
		all |= p.Input | p.Output
	}
	return all>>6 == 0 && bits.Len64(inputs|outputs) <= ports && bits.OnesCount64(inputs) == len(match) && bits.OnesCount64(outputs) == len(match)
}

func (c *crossbar) audit(q *queues.Queues, match []queues.Pair, sums *effort) {
	c.best = c.exact.Schedule(q, c.best[:0])
	weight, most := weightOf(q, match), weightOf(q, c.best)
	if weight == most {
		sums.heaviest++
	}
	sums.weightShare += float64(weight) / float64(most)
}

func weightOf(q *queues.Queues, match []queues.Pair) (weight int) {
	for _, p := range match {
		weight += q.Len(int(p.Input), int(p.Output))
	}
	return weight
}

// describePanic gives what recover returned and the line that panicked. Call
// it from the deferred function.
func describePanic(cause any) string {
	var callers [16]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers[:])])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf("%v (%s:%d)", cause, filepath.Base(frame.File), frame.Line)
		}
	}
}
