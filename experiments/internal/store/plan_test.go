package store

import (
	"os"
	"testing"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

func TestASetHasThePlansModelAndNames(t *testing.T) {
	r, otherModel := recordAt(0.5), recordAt(0.6)
	r.Pattern, r.PatternSHA256 = "matrix:file=old.csv", "digest"
	otherModel.Model++
	plan := planFor(r, otherModel)
	plan.Points[0].Pattern = "matrix:file=new.csv"
	if set := plan.Set([]results.Record{r, otherModel}); len(set.Records) != 1 || set.Records[0].Pattern != "matrix:file=new.csv" || len(set.Missing) != 1 {
		t.Errorf("got %+v", set)
	}
}

func TestADifferenceIsNotStoredWithItsPoint(t *testing.T) {
	r := recordAt(0.5)
	r.Versus = &results.Versus{Baseline: "mwm"}
	if _, got, err := folderWith(t, r).Lookup(r.Point); err != nil || got.Versus != nil {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAnotherModelsResultsMoveToEarlier(t *testing.T) {
	r := recordAt(0.5)
	next := planFor(r)
	next.Model++
	earlier, err := folderWith(t, r).Begin(next)
	noError(t, err)
	if _, records, err := Read(earlier); err != nil || len(records) != 1 {
		t.Errorf("%q has %d records: %v", earlier, len(records), err)
	}
}

func TestAUsersSchedulerDoesNotPassForTheBuiltInOfItsName(t *testing.T) {
	r := recordAt(0.5)
	r.Scheduler, r.Options = "bvn", nil
	for builtIn, want := range map[bool]State{false: Outdated, true: Done} {
		r.BuiltIn = builtIn
		if state, err := folderWith(t, r).State(r.Point); err != nil || state != want {
			t.Errorf("built in: %t; state %d, want %d; %v", builtIn, state, want, err)
		}
	}
}

func TestAllButAResultIsPending(t *testing.T) {
	for state, want := range map[State]bool{Missing: true, Failed: true, Outdated: true, Done: false, DoneByOtherBuild: false} {
		if state.Pending() != want {
			t.Errorf("state %d: pending is not %v", state, want)
		}
	}
}

func TestAMergeKeepsOnlyTheStudyAndBaselineThatAllShare(t *testing.T) {
	folder := func(word string) string {
		plan, f := planFor(recordAt(0.5)), Folder(t.TempDir())
		plan.Study, plan.Baseline = word, word
		_, err := f.Begin(plan)
		noError(t, err)
		return string(f)
	}
	for second, want := range map[string]string{"oq": "oq", "mwm": ""} {
		if plan, _, err := Read(folder("oq"), folder(second)); err != nil || plan.Study != want || plan.Baseline != want {
			t.Errorf("with %s: got %+v, %v", second, plan, err)
		}
	}
}

func TestAnotherProgramsStudyFileIsLeftAlone(t *testing.T) {
	f := Folder(t.TempDir())
	noError(t, os.WriteFile(f.path(planFile), []byte(`{"title": "mine"}`), 0o666))
	if _, err := f.Begin(planFor(recordAt(0.5))); !usage.Is(err) {
		t.Errorf("got %v", err)
	}
}
