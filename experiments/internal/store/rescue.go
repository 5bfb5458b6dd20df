package store

import (
	"bytes"
	"encoding/csv"
	"errors"
	"iter"
	"os"
	"path/filepath"

	"github.com/switchsim/switchsim/internal/atomicfile"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// results.jsonl and results.csv are made from records/. Once that has lost
// files, they may hold the only copy of a result.

// exported returns the results in results.jsonl that the folder has nowhere
// else, and whether that file could be read to its end.
func (f Folder) exported() (only []results.Record, whole bool, err error) {
	if !exists(f.path(recordsFile)) {
		return nil, true, nil
	}
	records, readErr := readRecords(f.path(recordsFile))
	if errors.Is(readErr, errNewer) {
		return nil, false, readErr
	}
	for _, r := range records {
		held, err := f.holds(r)
		if err != nil {
			return nil, false, err
		}
		if !held && r.Error == "" {
			only = append(only, r)
		}
	}
	return only, readErr == nil, nil
}

// Rescuable returns the keys of the results of this model that [Folder.Begin] would put back in records/.
func (f Folder) Rescuable() (map[string]bool, error) {
	only, _, err := f.exported()
	keys := map[string]bool{}
	for _, r := range only {
		if (r.Model == switchsim.ModelVersion || carriesOver(&r)) && exists(f.path(planFile)) {
			keys[r.Key()] = true
		}
	}
	return keys, err
}

// holds reports whether a result is in records/, or was set aside from there.
func (f Folder) holds(r results.Record) (bool, error) {
	for name := range f.places(r.Model, r.Point) {
		s, err := readStored(name)
		if err != nil || s != nil && s.Error == "" && sameResult(s.Result, r.Result) {
			return err == nil, err
		}
	}
	return false, nil
}

// places yields the files that are named for a point: in records/, and set aside.
func (f Folder) places(model int, p results.Point) iter.Seq[string] {
	return func(yield func(string) bool) {
		name := f.recordPath(model, p)
		if exists(name) && !yield(name) {
			return
		}
		dirs, _ := os.ReadDir(f.path(earlierDir)) // there may be none
		for _, dir := range dirs {
			if aside := f.path(earlierDir, dir.Name(), filepath.Base(name)); exists(aside) && !yield(aside) {
				return
			}
		}
	}
}

// rescue puts back in records/ what only results.jsonl has. It reports whether
// the exported files are then safe to write again from the records of a plan.
func (f Folder) rescue(plan Plan) (safe bool, err error) {
	rows, ours := f.exportedRows() // first, as other processes may go on adding
	only, safe, err := f.exported()
	if err != nil {
		return false, err
	}
	planned := plan.keys()
	for _, r := range only {
		s, err := f.get(r.Model, r.Point)
		if err != nil {
			return false, err
		}
		if s != nil && s.Error == "" || r.Model != plan.Model || !planned[r.Key()] {
			safe = false
			continue
		}
		if err := os.MkdirAll(f.path(recordsDir), 0o777); err != nil {
			return false, err
		}
		if err := f.put(stored{Record: r}); err != nil {
			return false, err
		}
	}
	for _, p := range plan.Points {
		for range f.places(plan.Model, p) {
			rows--
			break
		}
	}
	return safe && ours && rows <= 0, nil
}

// exportedRows counts the results in results.csv, and reports whether it is as Export writes it.
func (f Folder) exportedRows() (rows int, ours bool) {
	text, _ := atomicfile.Read(f.path(csvFile)) // what cannot be read has none
	reader := csv.NewReader(bytes.NewReader(text))
	reader.FieldsPerRecord, reader.LazyQuotes = -1, true
	for _, err := reader.Read(); err == nil; _, err = reader.Read() {
		rows++
	}
	return max(rows-1, 0), len(text) == 0 || bytes.HasPrefix(text, []byte("scheduler,scheduler_name,"))
}
