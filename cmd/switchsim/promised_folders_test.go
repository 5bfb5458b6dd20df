//go:build promises

package main

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Between them, the sample studies use every key.
func TestReleasedFoldersOpenAndAreReused(t *testing.T) {
	t.Parallel()
	studies, err := filepath.Glob(filepath.Join(*samples, "*.toml"))
	if err != nil || len(studies) == 0 {
		t.Fatalf("no studies: %v", err)
	}
	for _, study := range studies {
		study = filepath.Base(study)
		t.Run(study, func(t *testing.T) {
			made, sweep := copyOf(t, *samples), "sweep "+study+" --out out --format csv"
			released.run(t, made, sweep)
			without := func(t *testing.T, files ...string) string {
				dir := copyOf(t, made)
				for _, file := range append(files, "results.csv", "report.html", "figures") {
					if err := os.RemoveAll(filepath.Join(dir, "out", file)); err != nil {
						t.Fatal(err)
					}
				}
				return dir
			}
			report := func(t *testing.T, dir, folder string) {
				checkRows(t, "the output", read(t, made, "out/results.csv"), current.run(t, dir, "report "+folder+" --format csv"), nil)
				checkFolder(t, filepath.Join(made, "out"), filepath.Join(dir, folder))
			}
			t.Run("report", func(t *testing.T) { report(t, without(t, "results.jsonl"), "out") })
			t.Run("report of JSON alone", func(t *testing.T) { report(t, without(t, "study.json", "records"), "out") })
			t.Run("sweep", func(t *testing.T) {
				dir := without(t, "results.jsonl")
				checkRows(t, "the output", read(t, made, "out/results.csv"), current.run(t, dir, sweep), changesWithTheModel)
				earlier, err := fs.Glob(os.DirFS(dir), "out/earlier/*")
				if err != nil || len(earlier) != 1 {
					t.Fatalf("the released results should be in one folder, and are in %v: %v", earlier, err)
				}
				report(t, dir, earlier[0])
			})
		})
	}
}

// changesWithTheModel has the cells that a sweep under model 2 does not take from model 1: the points
// of mwm, and the differences from it.
func changesWithTheModel(heading, row []string, column string) bool {
	isMWM := func(name string) bool { return strings.Split(row[slices.Index(heading, name)], ":")[0] == "mwm" }
	isSetting := slices.Index(heading, column) < slices.Index(heading, "verdict")
	return column == "model" || isMWM("scheduler") && !isSetting || isMWM("baseline") && strings.HasPrefix(column, "delay_difference")
}

// checkFolder wants every released value again. The values include the seconds
// that each point took, so a point that was run again differs.
func checkFolder(t *testing.T, then, now string) {
	checkRows(t, "results.csv", read(t, then, "results.csv"), read(t, now, "results.csv"), nil)
	want, got := jsonValues(t, read(t, then, "results.jsonl")), jsonValues(t, read(t, now, "results.jsonl"))
	for _, at := range slices.Sorted(maps.Keys(want)) {
		if got[at] != want[at] {
			t.Errorf("results.jsonl: %s was %s, and is %q", at, want[at], got[at])
			break
		}
	}
	if read(t, now, "report.html") == "" {
		t.Error("report.html is empty")
	}
	if _, err := os.Stat(filepath.Join(now, "earlier")); err == nil {
		t.Error("results were set aside in earlier/")
	}
}

// checkRows reports the first difference in the released columns, but for the cells that may change.
func checkRows(t *testing.T, name, then, now string, mayChange func(heading, row []string, column string) bool) {
	want, got := csvRows(t, then), csvRows(t, now)
	if len(want) < 2 || len(got) != len(want) || len(got[0]) < len(want[0]) {
		t.Fatalf("%s had %d rows and %d columns, and has %d and %d", name, len(want), len(want[0]), len(got), len(got[0]))
	}
	for i, row := range want {
		for j, cell := range row {
			if got[i][j] != cell && (i == 0 || mayChange == nil || !mayChange(want[0], row, want[0][j])) {
				t.Errorf("%s, line %d: %s was %q, and is %q", name, i+1, want[0][j], cell, got[i][j])
				return
			}
		}
	}
}
