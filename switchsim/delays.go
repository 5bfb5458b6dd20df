package switchsim

import "github.com/switchsim/switchsim/switchsim/internal/tally"

// A DelayCounter summarises delays of your own as a [Result] does its cells',
// in bounded memory. The zero value is ready to use.
type DelayCounter struct{ counts tally.Histogram }

// Add counts a delay, which must not be negative.
func (c *DelayCounter) Add(slots int64) { c.counts.Add(slots) }

// Delay returns the figures so far, or nil if nothing was counted.
func (c *DelayCounter) Delay() *Delay { return summariseDelay(&c.counts) }
