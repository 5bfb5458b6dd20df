package store

import (
	"testing"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

func TestResultsThatTheNewModelLeavesAloneAreCarriedOver(t *testing.T) {
	if switchsim.ModelVersion != formerModel+1 {
		t.Fatal("carriesOver must say what the new model changes")
	}
	same, exact, own, failed := recordAt(0.5), recordAt(0.5), recordAt(0.5), recordAt(0.6)
	failed.Error = "it broke"
	exact.Scheduler, own.Scheduler = "mwm:weight=sqrt", "mine"
	records, f := []results.Record{same, exact, own, failed}, Folder(t.TempDir())
	plan, old := planFor(records...), planFor(records...)
	old.Model = formerModel
	_, err := f.Begin(old)
	noError(t, err)
	for _, r := range records {
		r.Model = formerModel
		noError(t, f.Put(r))
	}
	requireState(t, f, same.Point, Done)
	requireState(t, f, exact.Point, Outdated)
	requireState(t, f, own.Point, Outdated)
	requireState(t, f, failed.Point, Failed)

	earlier, err := f.Begin(plan)
	noError(t, err)
	if _, kept, err := Read(earlier); err != nil || len(kept) != 4 || kept[0].Model != formerModel {
		t.Errorf("earlier/ has %+v, %v", kept, err)
	}
	if set, err := f.Load(plan); err != nil || len(set.Records) != 1 || set.Records[0].Scheduler != "oq" || set.Records[0].Throughput != 0.5 {
		t.Errorf("the folder has %+v, %v", set.Records, err)
	}

	noError(t, f.SetAside(same.Point))
	_, err = f.Begin(plan)
	noError(t, err)
	requireState(t, f, same.Point, Missing)
}
