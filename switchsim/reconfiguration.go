package switchsim

import (
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
)

// The values of Config.Dark.
const (
	darkAll     = "all"
	darkChanged = "changed"
)

// Reconfigurations describes the changes of matching in a circuit switch.
type Reconfigurations struct {
	Count int64 `json:"count"`
	// MeanSlotsBetween is the measured slots over Count, or 0 if nothing changed.
	MeanSlotsBetween float64 `json:"mean_slots_between"`
	// DarkShare is the share of the slots in which an input was dark, over all inputs.
	DarkShare float64 `json:"dark_share"`
}

// normaliseCircuit leaves the defaults empty, so that they are no part of a key.
func (c *Config) normaliseCircuit() error {
	if c.Reconfiguration < 0 || c.Reconfiguration > maxSpan {
		return usage.Errorf("the reconfiguration delay must be from 0 to %d slots, not %d", maxSpan, c.Reconfiguration)
	}
	switch c.Dark = strings.ToLower(c.Dark); c.Dark {
	case "", darkAll:
		c.Dark = ""
	case darkChanged:
	default:
		return usage.Unknown("choice of dark ports", c.Dark, []string{darkAll, darkChanged})
	}
	if c.Hold == "" || strings.EqualFold(c.Hold, "none") {
		c.Hold = ""
		return nil
	}
	s, err := parseHold(c.Hold)
	if err != nil {
		return err
	}
	if c.Hold = s.String(); s.Name == "frame" && frameLength(s, c.Reconfiguration) <= c.Reconfiguration {
		return usage.Errorf("a frame of %d slots would be all dark: it must be longer than the reconfiguration delay of %d", s.Int("slots"), c.Reconfiguration)
	}
	return nil
}

// longestWait allows for a circuit switch that goes through every partner, or
// through a scheduler's whole window, before a cell can leave.
func (e *engine) longestWait() int64 {
	if e.circuit == nil {
		return 0
	}
	return 2 * int64(e.config.Ports+256) * max(e.circuit.hold.frame(), e.config.Reconfiguration)
}

func (r *Result) addReconfigurations(e *engine, w *window) {
	c := e.circuit
	if c == nil {
		return
	}
	r.Reconfigurations = &Reconfigurations{
		Count: w.changes.count, MeanSlotsBetween: ratio(w.slots, w.changes.count), DarkShare: ratio(w.changes.dark, w.slots) / float64(w.ports),
	}
	if _, is := c.hold.(unheld); is {
		r.warn("without a hold, each new matching costs %d dark slots and is then used for one, so throughput can be as low as 1/%d; "+
			"hold it, with adaptive or frame, or use a planner such as eclipse", c.delay, c.delay+1)
	}
	if e.config.Hold != "" && c.crossbar.timesItself() {
		r.warn("this scheduler times its own changes, so the hold has no effect on it")
	}
	if spec.Split(e.config.Scheduler).Name == "fifo" {
		r.warn("a held matching also serves cells from behind the head of fifo's line, so this switch has no head-of-line blocking")
	}
	if lit := 1 - r.Reconfigurations.DarkShare; c.hold.frame() > 0 && r.Verdict != "" && lit < 1 && r.Offered > lit*e.config.Speedup {
		r.warn("the ports are lit in only %.3g of the slots, which is too few for this load; raise the option slots, so that each matching stays longer", lit)
	}
}
