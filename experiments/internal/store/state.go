package store

import (
	"fmt"
	"maps"
	"slices"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// A State is how far a point has got in a folder.
type State int

// The states. A damaged file counts as Missing, so that its point runs again.
const (
	Missing State = iota
	Failed
	Outdated // stored under another model or other defaults of the scheduler's options, or by another scheduler of its name
	Done
	DoneByOtherBuild // or an unknown one, in which a scheduler's code may have differed
)

// Pending reports whether a sweep has yet to run the point.
func (s State) Pending() bool { return s == Missing || s == Failed || s == Outdated }

// State looks a point up under this program's model.
func (f Folder) State(p results.Point) (State, error) {
	state, _, err := f.Lookup(p)
	return state, err
}

// Lookup is State with the record, which is nil if the point is Missing.
func (f Folder) Lookup(p results.Point) (State, *results.Record, error) {
	s, err := f.get(switchsim.ModelVersion, p)
	if s == nil && err == nil {
		if s, err = f.former(p); s != nil && s.Error == "" && !carriesOver(&s.Record) {
			return Outdated, &s.Record, nil
		}
	}
	if s == nil {
		return Missing, nil, err
	}
	return s.state(), &s.Record, nil
}

func (s *stored) state() State {
	switch {
	case s.Error != "":
		return Failed
	case !s.hasPresentOptions() || s.BuiltIn != spec.IsReplaceable(s.Scheduler):
		return Outdated
	case s.Build != version.Build():
		return DoneByOtherBuild
	}
	return Done
}

func (s *stored) hasPresentOptions() bool {
	present, err := spec.ParseFabric(s.Scheduler)
	return err != nil || maps.Equal(s.Options, present.ForPorts(s.Ports).Values())
}

// ForeignWarnings has a sentence for each of the user's own schedulers among
// points that another build stored.
func ForeignWarnings(points []results.Point) (warnings []string) {
	counts := map[string]int{}
	for _, p := range points {
		if p.PluginSHA256 == "" && spec.IsUsers(p.Scheduler) { // a plug-in is no part of a build
			counts[spec.Split(p.Scheduler).Name]++
		}
	}
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		warnings = append(warnings, fmt.Sprintf("another build of the program stored %s of %s; if its code has changed since, sweep with --rerun %[2]s",
			wording.Count(counts[name], "point"), name))
	}
	return warnings
}
