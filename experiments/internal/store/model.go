package store

import (
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// formerModel differs from the present one only in how mwm breaks ties.
const formerModel = 1

// carriesOver reports whether the present model gives the result of a record of the
// former. A scheduler of the user's own may call mwm.
func carriesOver(r *results.Record) bool {
	return r.Model == formerModel && r.Error == "" && spec.Split(r.Scheduler).Name != "mwm" && !spec.IsUsers(r.Scheduler)
}

// former returns a point's record of the former model, unless the folder
// has had one of the present model, even if that was since set aside.
func (f Folder) former(p results.Point) (*stored, error) {
	if !exists(f.recordPath(formerModel, p)) {
		return nil, nil
	}
	for range f.places(switchsim.ModelVersion, p) {
		return nil, nil
	}
	return f.get(formerModel, p)
}

// carryOver copies to the present model the results that it would give again.
func (f Folder) carryOver(points []results.Point) error {
	for _, p := range points {
		s, err := f.former(p)
		if s != nil && carriesOver(&s.Record) {
			s.Model = switchsim.ModelVersion
			err = f.put(*s)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
