package traffic

import (
	"math"
	"slices"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic/internal/sizetable"
)

const (
	minLoad = 1e-6 // rates are drawn to 32 bits
	maxLoad = 16
	// rounding is how far a sum of rates may pass 1 and still mean 1.
	rounding = 1e-9
)

// A Model is synthetic traffic: a pattern, an arrival process and a load. It
// is safe for concurrent use.
type Model struct {
	pattern  // its rows are rates, in cells per slot
	ports    int
	load     float64
	arrivals spec.Spec

	name, digest string   // of the pattern, and of its file
	warnings     []string // about that file, or the table of sizes

	// With flows: their sizes, and the same in cells.
	sizes FlowSizes
	cells sizetable.Table
}

// New returns the traffic that offers each input load cells a slot. Pattern
// and arrivals are written name:key=value,...; `switchsim list` has them all.
// For the pattern "matrix" use [Open], or [FromRates]. Flows come in 64-byte
// cells, unless Open is told otherwise.
func New(ports int, pattern, arrivals string, load float64) (*Model, error) {
	if err := queues.CheckPorts(ports); err != nil {
		return nil, err
	}
	s, err := spec.Parse("pattern", pattern, spec.Patterns)
	if err != nil {
		return nil, err
	}
	shape, err := patterns[s.Name](s, ports)
	if err != nil {
		return nil, err
	}
	m, err := newModel(shape, arrivals, load)
	if err == nil {
		m.name = s.String()
	}
	return m, err
}

// FromRates returns the traffic of a square matrix of rates in cells per slot,
// a row for each input. A load other than 0 scales the rates so that the
// busiest input is offered that load.
func FromRates(rates [][]float64, arrivals string, load float64) (*Model, error) {
	if err := queues.CheckPorts(len(rates)); err != nil {
		return nil, err
	}
	var shape pattern
	for i, row := range rates {
		if len(row) != len(rates) {
			return nil, usage.Errorf("the rates have %d inputs, but input %d has %d outputs", len(rates), i, len(row))
		}
		for j, rate := range row {
			if !(rate >= 0 && rate <= 1e300) {
				return nil, usage.Errorf("the rate from input %d to output %d is %g; it must be finite and not negative", i, j, rate)
			}
		}
		shape.rows = append(shape.rows, slices.Clone(row))
	}
	if shape.busiest() == 0 {
		return nil, usage.Errorf("the rates are all 0")
	}
	if load == 0 {
		load = math.Round(shape.busiest()/rounding) / (1 / rounding)
	}
	return newModel(shape, arrivals, load)
}

func newModel(shape pattern, arrivals string, load float64) (*Model, error) {
	process, err := spec.Parse("arrival process", arrivals, spec.Arrivals)
	if err != nil {
		return nil, err
	}
	m := &Model{pattern: shape, ports: len(shape.rows[0]), load: load, arrivals: process}
	busiest := shape.busiest()
	if !(m.load >= minLoad && m.load <= maxLoad) {
		return nil, usage.Errorf("load must be from %.6f to %d cells per input per slot, not %g", minLoad, maxLoad, m.load)
	}
	for _, row := range m.rows {
		for k := range row {
			row[k] = row[k] / busiest * m.load
		}
	}
	if process.Name == flowsName { // they can bring any load
		err = m.readSizes("", 0)
	} else {
		err = m.checkOfferable()
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

// checkOfferable refuses rates that the arrival process cannot reach.
func (m *Model) checkOfferable() error {
	if !processes[m.arrivals.Name].perQueue {
		if m.load > 1 {
			return usage.Errorf("load %g is above 1, but %s arrivals bring an input at most one cell a slot; independent arrivals can bring more",
				m.load, m.arrivals.Name)
		}
		return nil
	}
	for _, row := range m.rows {
		if rate := slices.Max(row); rate > 1+rounding {
			return usage.Errorf("load %g offers one queue %.3g cells a slot, but %s arrivals bring a queue at most one", m.load, rate, m.arrivals.Name)
		}
	}
	return nil
}

// Ports returns the size of the switch that the traffic is for.
func (m *Model) Ports() int { return m.ports }

// Load returns the cells offered per slot to the busiest input.
func (m *Model) Load() float64 { return m.load }

// Rate returns the cells offered per slot to one queue.
func (m *Model) Rate(input, output int) float64 {
	if m.circulant {
		output = (output - input + m.ports) % m.ports
	}
	return m.rows[m.rowOf(input)][output]
}

// Source returns an endless stream of arrivals that depends on the seed alone.
// With flows it is a [FlowSource].
func (m *Model) Source(seed uint64) Source {
	return processes[m.arrivals.Name].build(m, rng.New(seed, rng.Traffic))
}

// A process is the registration of an arrival process.
type process struct {
	spec.Component
	// perQueue is set if it brings each queue at most one cell a slot, and not
	// each input. Only then can a load be above 1.
	perQueue bool
	build    func(*Model, rng.Stream) Source
}

var processes = map[string]process{}

func addProcess(p process) {
	spec.Arrivals = append(spec.Arrivals, p.Component)
	processes[p.Name] = p
}

// inputLoads returns the cells offered per slot to each input.
func (m *Model) inputLoads() []float64 {
	loads := slices.Repeat([]float64{m.load}, m.ports)
	if len(m.rows) > 1 {
		for i := range loads {
			loads[i] = min(sum(m.rows[i]), m.load)
		}
	}
	return loads
}

// threshold returns t such that 32 random bits are below t with probability p.
func threshold(p float64) uint64 { return uint64(math.Round(p * (1 << 32))) }
