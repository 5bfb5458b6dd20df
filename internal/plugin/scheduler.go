// Package plugin runs the programs that --plugin makes schedulers of, and
// speaks the protocol of docs/plugins.md with them.
package plugin

// A Scheduler has a process behind it, which whoever drives it must end.
type Scheduler interface {
	// EndPlugin ends the process. After a run that failed it kills it at once.
	// Otherwise the program must exit cleanly, with nothing more to say.
	EndPlugin(failed bool) error
}

// A Failure is what a [Scheduler] panics with when it has no matching to give.
// That spares all other schedulers an error to check in every slot.
type Failure struct{ Err error }
