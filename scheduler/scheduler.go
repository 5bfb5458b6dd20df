// Package scheduler turns queues into matchings. It holds the interface, the
// registry, and the built-in schedulers, one to a file.
//
// To add a scheduler, here or in a module of your own, implement [Scheduler]
// and call [Register] from an init function.
package scheduler

import (
	"math/rand/v2"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
)

// A Scheduler picks the matchings of one switch for one run.
type Scheduler interface {
	// Schedule appends a matching to match, which is empty and has room for a
	// pair per port, and returns it. No input or output may appear twice. A
	// pair whose queue is empty is allowed, and moves nothing.
	//
	// It is called after each slot's arrivals, more than once under speedup,
	// and never while the queues are all empty. It must not change them.
	//
	// The built-in schedulers ask less, so that others can wrap them: they may
	// be called at any time that a cell is queued, and their matchings may be
	// used late, many times or never.
	Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair
}

// An Iterative scheduler also says how it came to its last matching, and the
// record of a run sums that up.
type Iterative interface {
	Scheduler
	// LastEffort returns the iterations used, and whether their raw estimate
	// was already a matching.
	LastEffort() (iterations int, rawMatching bool)
}

// A Local scheduler needs nothing central: each port decides from its own
// queues, its own state and the messages that it receives. The record of a run
// sums up what it sent.
type Local interface {
	Scheduler
	// LastExchanges returns how often in the last matching one side sent to the
	// other, at most one message on each edge, and the bits of the widest
	// message. It returns no exchanges if that matching did need something
	// central, and the record then has none.
	LastExchanges() (exchanges, bits int)
}

// Setup is what a scheduler is built from. Its methods that read an option
// panic if the registration declares none of that name and type.
type Setup struct {
	Ports int
	seed  uint64
	spec  spec.Spec
}

// Int returns the value of an [IntOption].
func (s Setup) Int(name string) int { return s.spec.Int(name) }

// Float returns the value of a [FloatOption].
func (s Setup) Float(name string) float64 { return s.spec.Float(name) }

// Bool returns the value of a [BoolOption].
func (s Setup) Bool(name string) bool { return s.spec.Bool(name) }

// Choice returns the value of a [ChoiceOption].
func (s Setup) Choice(name string) string { return s.spec.Text(name) }

// Rand returns a generator that depends on the run's seed alone and is apart
// from the traffic's. Call it once, and use no other source of chance.
func (s Setup) Rand() *rand.Rand {
	stream := s.stream()
	return rand.New(&stream)
}

// stream is Rand for the built-in schedulers, which inline their draws.
func (s Setup) stream() rng.Stream { return rng.New(s.seed, rng.Scheduler) }
