//go:build promises

package main

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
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
			for name, use := range map[string]struct {
				command string
				without []string
			}{
				"sweep":                {sweep, []string{"results.jsonl"}},
				"report":               {"report out --format csv", []string{"results.jsonl"}},
				"report of JSON alone": {"report out --format csv", []string{"study.json", "records"}},
			} {
				t.Run(name, func(t *testing.T) {
					dir := copyOf(t, made)
					for _, file := range append(use.without, "results.csv", "report.html", "figures") {
						if err := os.RemoveAll(filepath.Join(dir, "out", file)); err != nil {
							t.Fatal(err)
						}
					}
					checkRows(t, "the output", read(t, made, "out/results.csv"), current.run(t, dir, use.command))
					checkFolder(t, filepath.Join(made, "out"), filepath.Join(dir, "out"))
				})
			}
		})
	}
}

// checkFolder wants every released value again. The values include the seconds
// that each point took, so a point that was run again differs.
func checkFolder(t *testing.T, then, now string) {
	checkRows(t, "results.csv", read(t, then, "results.csv"), read(t, now, "results.csv"))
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

// checkRows reports the first difference in the released columns.
func checkRows(t *testing.T, name, then, now string) {
	want, got := csvRows(t, then), csvRows(t, now)
	if len(want) < 2 || len(got) != len(want) || len(got[0]) < len(want[0]) {
		t.Fatalf("%s had %d rows and %d columns, and has %d and %d", name, len(want), len(want[0]), len(got), len(got[0]))
	}
	for i, row := range want {
		for j, cell := range row {
			if got[i][j] != cell {
				t.Errorf("%s, line %d: %s was %q, and is %q", name, i+1, want[0][j], cell, got[i][j])
				return
			}
		}
	}
}
