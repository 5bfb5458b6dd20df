package experiments

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

func TestOnlyVerdictsThatCanBeWrongAreRunAgain(t *testing.T) {
	for text, want := range map[string]bool{
		`{"arrivals": "pareto", "verdict": "unstable"}`:                                 true,
		`{"arrivals": "onoff:burst=99", "verdict": "undecided", "replications": 3}`:     true,
		`{"arrivals": "bernoulli", "verdict": "unstable", "buffer": 1, "speedup": 1.1}`: true,
		`{"arrivals": "pareto", "verdict": "unstable", "offered_cells": 9}`:             false,
		`{"arrivals": "pareto", "verdict": "stable"}`:                                   false,
		`{"arrivals": "pareto", "verdict": "undecided"}`:                                false,
		`{"arrivals": "bernoulli", "verdict": "unstable"}`:                              false,
	} {
		r := &results.Record{Result: switchsim.Result{Offered: 0.9}}
		if err := json.Unmarshal([]byte(text), r); err != nil || mayBeMisjudged(r) != want {
			t.Errorf("%s: want %v (%v)", text, want, err)
		}
		warnings := withCaveats(results.Set{Records: []results.Record{*r}}, false).Warnings
		if strings.Contains(strings.Join(warnings, ""), "instability") != want || strings.Contains(strings.Join(warnings, ""), "interval") != r.Buffered() {
			t.Errorf("%s: the report says %q", text, warnings)
		}
	}
}

func TestARateFileThatNowReadsOtherwiseIsRunAgain(t *testing.T) {
	for text, want := range map[string]bool{"0,0.5,0\n0,0,0.3\n0.2,0,0\n": true, "src,dst,rate\n0,1,0.5\n1,2,0.3\n2,0,0.2\n": false} {
		runner := &Runner{Dir: t.TempDir()}
		if err := os.WriteFile(filepath.Join(runner.Dir, "a.csv"), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		p, err := runner.Prepare(t.Context(), results.Point{Config: switchsim.Config{Scheduler: "oq", Slots: 9}, Pattern: "matrix:file=a.csv"})
		if err != nil {
			t.Fatal(err)
		}
		if same, err := runner.readsTheSame(t.Context(), p, &results.Record{Result: switchsim.Result{Offered: 0.3}}); same != want || err != nil {
			t.Errorf("%q: got %v, %v", text, same, err)
		}
	}
}

// Each shard ends, though the other's points of mwm are still those of model 1.
func TestShardsBringAFolderOfModel1UpToDate(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../results/testdata/format1")); err != nil {
		t.Fatal(err)
	}
	study, err := ReadStudy(filepath.Join(dir, "study.toml"))
	if err != nil {
		t.Fatal(err)
	}
	folder, missing := Folder{Dir: filepath.Join(dir, "folder")}, []int{}
	for shard := 1; shard <= 4; shard++ {
		s, err := NewSweep(t.Context(), study, SweepOptions{Folder: folder, Shard: shard, Shards: 4})
		if err != nil {
			t.Fatal(err)
		}
		set, err := s.Run(t.Context())
		if err = errors.Join(err, s.Close()); err != nil {
			t.Fatal(err)
		}
		missing = append(missing, len(set.Missing))
	}
	set, err := ReadResults(folder.Dir)
	if err != nil || len(set.Records) != 4 || missing[0] == 0 || missing[3] != 0 {
		t.Fatalf("%d records, with %v missing after each shard; %v", len(set.Records), missing, err)
	}
	for _, r := range set.Records {
		if r.Model != switchsim.ModelVersion || r.Scheduler == "mwm" && ofFirstRelease(&r) {
			t.Errorf("%s is of model %d, and was offered %d cells", r.Scheduler, r.Model, r.OfferedCells)
		}
	}
}
