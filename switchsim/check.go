package switchsim

import (
	"math"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
)

const (
	maxSlots        = 1e12
	maxReplications = 10000
	speedupSteps    = 1000
)

// Normalised returns the configuration with its scheduler spelt the one way
// and a speedup of 0 made 1, or an error that names the first bad value.
func (c Config) Normalised() (Config, error) {
	s, err := spec.ParseFabric(c.Scheduler)
	if err != nil {
		return c, err
	}
	c.Scheduler = s.String()
	if c.Speedup == 0 {
		c.Speedup = 1
	}
	if c.Replications == 1 {
		c.Replications = 0
	}
	if err := queues.CheckPorts(c.Ports); err != nil {
		return c, err
	}
	if err := c.checkBuffers(); err != nil {
		return c, err
	}
	if err := c.normaliseFlows(); err != nil {
		return c, err
	}
	if err := c.normaliseCircuit(); err != nil {
		return c, err
	}
	switch {
	case !(c.Speedup >= 1 && c.Speedup <= queues.MaxPorts):
		err = usage.Errorf("speedup must be from 1 to %d, not %g", queues.MaxPorts, c.Speedup)
	case math.Abs(c.Speedup*speedupSteps-math.Round(c.Speedup*speedupSteps)) > 1e-6:
		err = usage.Errorf("speedup goes in steps of 0.001, and %g is not one", c.Speedup)
	case c.Slots < 0 || c.Slots > maxSlots:
		err = badSlots(c.Slots)
	case c.Warmup != nil && (*c.Warmup < 0 || *c.Warmup > maxSlots):
		err = usage.Errorf("warmup must be from 0 to %.0f slots, not %d", maxSlots, *c.Warmup)
	case c.Replications < 0 || c.Replications > maxReplications:
		err = usage.Errorf("replications must be from 1 to %d, not %d", maxReplications, c.Replications)
	case !(c.Precision >= 0 && c.Precision < 1):
		err = usage.Errorf("precision is a share of the mean delay, such as 0.02, and must be below 1, not %g", c.Precision)
	case c.MaxSlots != 0 && c.Precision == 0:
		err = usage.Errorf("the cap on slots has no effect without a precision")
	case c.MaxSlots != 0 && (c.MaxSlots < c.Slots || c.MaxSlots > maxSlots):
		err = usage.Errorf("the cap on slots must be from slots (%d) to %.0f, not %d", c.Slots, maxSlots, c.MaxSlots)
	default:
		err = c.checkLatency()
	}
	return c, err
}

func badSlots(slots int64) error {
	return usage.Errorf("slots must be from 1 to %.0f, not %d", maxSlots, slots)
}

// options returns the value of every option of a normalised scheduler.
func (c Config) options() map[string]string {
	s, err := spec.ParseFabric(c.Scheduler)
	if err != nil || len(s.Values()) == 0 {
		return nil
	}
	return s.ForPorts(c.Ports).Values()
}
