package store

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func recordAt(load float64) results.Record {
	return results.Record{
		Format: results.Format, Model: switchsim.ModelVersion,
		Point:  results.Point{Config: switchsim.Config{Scheduler: "oq", Ports: 2}, Pattern: "uniform", Load: load},
		Result: switchsim.Result{MeasuredSlots: 10, Throughput: load},
	}
}

func planFor(records ...results.Record) Plan {
	plan := Plan{Format: results.Format, Model: switchsim.ModelVersion}
	for _, r := range records {
		plan.Points = append(plan.Points, r.Point)
	}
	return plan
}

func folderWith(t *testing.T, records ...results.Record) Folder {
	f := Folder(t.TempDir())
	_, err := f.Begin(planFor(records...))
	noError(t, err)
	for _, r := range records {
		noError(t, f.Put(r))
	}
	return f
}

func requireState(t *testing.T, f Folder, p results.Point, want State) {
	t.Helper()
	if got, err := f.State(p); got != want || err != nil {
		t.Fatalf("state %d (%v), want %d", got, err, want)
	}
}

func TestOnlyASoundResultCounts(t *testing.T) {
	good, failed, otherModel, otherDefaults := recordAt(0.5), recordAt(0.5), recordAt(0.5), recordAt(0.5)
	failed.Error, failed.Result = "it broke", switchsim.Result{}
	otherModel.Model++
	otherDefaults.Options = map[string]string{"since": "removed"}
	f := folderWith(t, otherModel)
	requireState(t, f, good.Point, Missing)
	for _, step := range []struct {
		put  results.Record
		want State
	}{{failed, Failed}, {otherDefaults, Outdated}, {good, Done}, {failed, Done}} {
		noError(t, f.Put(step.put))
		requireState(t, f, good.Point, step.want)
	}
	if kept, _ := filepath.Glob(f.path(earlierDir, "*", "*.json")); len(kept) != 1 {
		t.Errorf("the outdated record was not kept: %q", kept)
	}

	name := f.recordPath(good.Model, good.Point)
	noError(t, os.Rename(f.recordPath(otherModel.Model, good.Point), name))
	requireState(t, f, good.Point, Missing)
	noError(t, os.Truncate(name, 50))
	requireState(t, f, good.Point, Missing)

	noError(t, f.put(stored{good, "another"}))
	requireState(t, f, good.Point, DoneByOtherBuild)
	noError(t, f.SetAside(good.Point))
	requireState(t, f, good.Point, Missing)
}

func TestAnImportTakesThePlaceOfAnotherResult(t *testing.T) {
	old, changed := recordAt(0.5), recordAt(0.5)
	changed.Throughput = 0.25
	f := folderWith(t, old)
	noError(t, f.Import(Plan{}, []results.Record{changed}))
	set, err := f.Load(planFor(old))
	noError(t, err)
	if kept, _ := filepath.Glob(f.path(earlierDir, "*", "*.json")); len(kept) != 1 || set.Records[0].Throughput != 0.25 {
		t.Errorf("kept %q, and shows %+v", kept, set.Records)
	}
}

func TestANewerFormatIsRefusedAndLeftAlone(t *testing.T) {
	r := recordAt(0.5)
	f := folderWith(t, r)
	newer := fmt.Sprintf(`{"format": %d, "points": 1, "ports": []}`, results.Format+1)
	for name, touch := range map[string]func() error{
		f.recordPath(r.Model, r.Point): func() error { return f.Put(r) },
		f.path(planFile):               func() error { _, err := f.Begin(planFor(r)); return err },
	} {
		noError(t, os.WriteFile(name, []byte(newer), 0o666))
		_, _, readErr := Read(string(f))
		for _, err := range []error{touch(), readErr} {
			if !usage.Is(err) || !strings.Contains(err.Error(), "newer switchsim") {
				t.Errorf("%s: got %v", name, err)
			}
		}
		if text, _ := os.ReadFile(name); string(text) != newer {
			t.Errorf("%s was overwritten", name)
		}
	}
}

func TestAnEarlierStudyStaysReadable(t *testing.T) {
	old := []results.Record{recordAt(0.1), recordAt(0.2)}
	f := folderWith(t, old...)
	noError(t, os.WriteFile(f.path("report.html"), []byte("the old page"), 0o666))
	earlier, err := f.Begin(planFor(recordAt(0.2), recordAt(0.3)))
	noError(t, err)

	plan, records, err := Read(earlier)
	noError(t, err)
	page, _ := os.ReadFile(filepath.Join(earlier, "report.html"))
	if got := plan.Set(records).Records; !reflect.DeepEqual(got, old) || string(page) != "the old page" {
		t.Errorf("kept %+v and %q", got, page)
	}
	plan, records, err = Read(string(f))
	noError(t, err)
	if set := plan.Set(records); !reflect.DeepEqual(set.Records, old[1:]) || len(set.Missing) != 1 || set.Missing[0].Load != 0.3 {
		t.Errorf("the folder now shows %+v", set)
	}
}

func TestMergingPrefersResultsAndRefusesOtherModels(t *testing.T) {
	good, failed, otherModel := recordAt(0.5), recordAt(0.5), recordAt(0.5)
	failed.Error = "it broke"
	otherModel.Model++
	a, b := string(folderWith(t, failed)), string(folderWith(t, good))
	plan, records, err := Read(a, b, a)
	noError(t, err)
	if got := plan.Set(records).Records; !reflect.DeepEqual(got, []results.Record{good}) {
		t.Errorf("merged %+v", got)
	}
	file := filepath.Join(t.TempDir(), "other.jsonl")
	noError(t, writeRecords(file, []results.Record{otherModel}))
	if _, _, err := Read(a, file); !usage.Is(err) || !strings.Contains(err.Error(), "cannot be compared") {
		t.Errorf("got %v", err)
	}
}

func TestAFailureDoesNotReplaceAResult(t *testing.T) {
	good, failed := recordAt(0.5), recordAt(0.5)
	failed.Error, failed.Result = "it broke", switchsim.Result{}
	f := folderWith(t, good, failed)
	set, err := f.Load(planFor(good))
	noError(t, err)
	if !reflect.DeepEqual(set.Records, []results.Record{good}) || exists(f.path(earlierDir)) {
		t.Errorf("the folder shows %+v", set.Records)
	}
}

func TestEveryReplacedResultIsKept(t *testing.T) {
	r := recordAt(0.5)
	f := folderWith(t, r)
	for _, r.Throughput = range []float64{0.1, 0.2, 0.3} {
		noError(t, f.Import(Plan{}, []results.Record{r}))
	}
	if kept, _ := filepath.Glob(f.path(earlierDir, "*", "*.json")); len(kept) != 3 {
		t.Errorf("three results were replaced, and these are kept: %q", kept)
	}
}

func TestWhatWasSetAsideIsNotRescued(t *testing.T) {
	r := recordAt(0.5)
	f, plan := folderWith(t, r), planFor(r)
	noError(t, f.Export(plan.Set([]results.Record{r})))
	noError(t, f.SetAside(r.Point))
	earlier, err := f.Begin(plan)
	if noError(t, err); earlier != "" {
		t.Errorf("it made %s for a result that is kept already", earlier)
	}
	requireState(t, f, r.Point, Missing)
}

func TestExportsThatCannotBeMadeAgainAreKept(t *testing.T) {
	mine, other, changed := recordAt(0.5), recordAt(0.6), recordAt(0.5)
	changed.Throughput = 0.25
	line := func(r results.Record) string {
		text, err := json.Marshal(r)
		noError(t, err)
		return string(text) + "\n"
	}
	for _, text := range []string{line(mine) + line(other), line(changed), "damaged\n" + line(other)} {
		f := folderWith(t, mine)
		noError(t, os.WriteFile(f.path(recordsFile), []byte(text), 0o666))
		earlier, err := f.Secure()
		noError(t, err)
		if kept, _ := os.ReadFile(filepath.Join(earlier, recordsFile)); earlier == "" || string(kept) != text {
			t.Errorf("of %q it kept %q in %q", text, kept, earlier)
		}
	}
}

func TestAnUnchangedStudyIsNotWrittenAgain(t *testing.T) {
	r := recordAt(0.5)
	f := folderWith(t, r)
	before, err := os.Stat(f.path(planFile))
	noError(t, err)
	_, err = f.Begin(planFor(r))
	noError(t, err)
	if after, err := os.Stat(f.path(planFile)); err != nil || !os.SameFile(before, after) {
		t.Errorf("%s was replaced (%v)", planFile, err)
	}
}

func TestOnlyAChangedDefaultOutdatesARecord(t *testing.T) {
	r := recordAt(0.5)
	r.Scheduler = "serena"
	for alpha, want := range map[string]State{"0.5": Done, "1": Outdated} {
		r.Options = map[string]string{"alpha": alpha, "weight": "length"} // as the first release had them, without rotate
		requireState(t, folderWith(t, r), r.Point, want)
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{recordsFile, planFile} {
		text, err := os.ReadFile(filepath.Join(format1, name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	f.Add([]byte(`{"format":1,"scheduler":"a","ports":2,"measured_slots":1,"trace":{"files":[{}]},"delay":{"ci95":1},"batches":[{}],"points":[{}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		for _, name := range []string{recordsFile, planFile} {
			dir := t.TempDir()
			noError(t, os.WriteFile(filepath.Join(dir, name), text, 0o666))
			plan, records, err := Read(dir)
			if err != nil && !usage.Is(err) {
				t.Fatalf("not a usage error: %v", err)
			}
			set := plan.Set(records)
			noError(t, results.WriteCSV(io.Discard, set.Records))
			noError(t, results.WriteTable(io.Discard, set.Records))
		}
	})
}
