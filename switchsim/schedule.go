package switchsim

import (
	"slices"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
)

// A Schedule shows what each input did over time, in at most 512 samples. A
// sample is one slot, taken at random from the SlotsPerSample that it stands for.
type Schedule struct {
	SlotsPerSample int64 `json:"slots_per_sample"`
	// Outputs has, by input and then sample, the output that sent one of the
	// input's cells, or else -1 if the input was idle and -2 if it was dark.
	Outputs [][]int16 `json:"outputs"`
}

const (
	idleInput = -1
	darkInput = -2
)

// A sketch is a schedule in the making. Whenever it is full, it keeps one of each
// two samples. It chooses at random, so as not to fall into step with the changes.
type sketch struct {
	engine  *engine
	width   int64
	samples []slotSample
	random  rng.Stream
}

type slotSample struct {
	slot    int64
	outputs []int16 // by input
}

// newSketch starts to watch an engine.
func newSketch(e *engine) *sketch {
	s := &sketch{engine: e, width: 1, random: rng.New(0, rng.Fabric)}
	observe := e.observer.Departures
	e.observer.Departures = func(slot int64, cells []queues.Cell) error {
		if sample := s.at(slot); sample.slot == slot {
			for _, c := range cells {
				sample.outputs[c.Input] = int16(c.Output)
			}
		}
		if observe == nil {
			return nil
		}
		return observe(slot, cells)
	}
	if e.circuit != nil && e.circuit.delay > 0 {
		e.circuit.observe = s.darken
	}
	return s
}

// at returns the sample that stands for a slot.
func (s *sketch) at(slot int64) slotSample {
	for slot >= int64(len(s.samples))*s.width {
		if len(s.samples) == maxSamples {
			for k := range maxSamples / 2 {
				s.samples[k] = s.samples[2*k+s.random.Below(2)]
			}
			s.samples, s.width = s.samples[:maxSamples/2], 2*s.width
		}
		chosen := int64(len(s.samples))*s.width + int64(s.random.Uint64()%uint64(s.width))
		s.samples = append(s.samples, slotSample{chosen, slices.Repeat([]int16{idleInput}, s.engine.config.Ports)})
	}
	return s.samples[slot/s.width]
}

// darken takes in a change, in the scheduler's time.
func (s *sketch) darken(from, until int64, steady []queues.Pair) {
	from, until = from+s.engine.config.Latency, until+s.engine.config.Latency
	s.at(until - 1)
	for _, sample := range s.samples[from/s.width:] {
		if sample.slot < from || sample.slot >= until {
			continue
		}
		for i := range sample.outputs {
			sample.outputs[i] = darkInput
		}
		for _, p := range steady {
			sample.outputs[p.Input] = idleInput
		}
	}
}

func (s *sketch) schedule() *Schedule {
	schedule := &Schedule{SlotsPerSample: s.width, Outputs: make([][]int16, s.engine.config.Ports)}
	for _, sample := range s.samples {
		if sample.slot >= s.engine.slot {
			break
		}
		for i, j := range sample.outputs {
			schedule.Outputs[i] = append(schedule.Outputs[i], j)
		}
	}
	return schedule
}
