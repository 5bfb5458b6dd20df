// Package store keeps records in a result folder, and reads them back.
// docs/formats.md describes the folder.
package store

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/switchsim/switchsim/internal/atomicfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

const (
	planFile    = "study.json"
	recordsFile = "results.jsonl"
	csvFile     = "results.csv"
	reportFile  = "report.html"
	recordsDir  = "records"
	earlierDir  = "earlier"
)

// A Folder is the path of a result folder. It keeps each finished point in a
// file of its own, written atomically and named by the model's version and the
// point's key. It takes no locks, so any number of processes may share it, also
// over a network file system.
type Folder string

// stored is the content of a point's file.
type stored struct {
	results.Record
	Build string `json:"build,omitempty"`
}

func (f Folder) path(names ...string) string {
	return filepath.Join(string(f), filepath.Join(names...))
}

func (f Folder) recordPath(model int, p results.Point) string {
	return f.path(recordsDir, fmt.Sprintf("%d-%s.json", model, p.Key()))
}

// get returns nil if the point has no usable file.
func (f Folder) get(model int, p results.Point) (*stored, error) {
	name := f.recordPath(model, p)
	s, err := readStored(name)
	if s == nil || f.recordPath(s.Model, s.Point) != name {
		return nil, err
	}
	return s, nil
}

// readStored returns nil for a file that is absent or damaged.
func readStored(name string) (s *stored, err error) {
	err = atomicfile.Retry(func() error {
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer file.Close()
		decoder := json.NewDecoder(bufio.NewReaderSize(file, 1<<16))
		if s, err = decodeNext(decoder); err == nil && decoder.More() {
			return errNoObject
		}
		return err
	})
	switch {
	case err == nil:
		return s, nil
	case errors.Is(err, errNewer):
		return nil, usage.Errorf("%s: %w", name, err)
	case errors.As(err, new(*fs.PathError)) && !errors.Is(err, fs.ErrNotExist):
		return nil, err
	}
	return nil, nil
}

// Put stores a record that this program has just made, in a folder that
// [Folder.Begin] has prepared. A failure never replaces a result, and a result
// that differs from the stored one sets that one aside.
func (f Folder) Put(r results.Record) error { return f.put(stored{r, version.Build()}) }

func (f Folder) put(s stored) error {
	old, err := f.get(s.Model, s.Point)
	if err != nil {
		return err
	}
	if old != nil && old.Error == "" {
		same := s.BuiltIn == old.BuiltIn && sameResult(s.Result, old.Result)
		if s.Error != "" || same && (s.Build == "" || s.Build == old.Build) {
			return nil
		}
		if !same {
			if err := f.setAside(old); err != nil {
				return err
			}
		}
	}
	s.Versus = nil // it belongs to a study, not to the point
	return atomicfile.Write(f.recordPath(s.Model, s.Point), func(w io.Writer) error { return encode(w, s) })
}

// sameResult compares as JSON, to which an empty list and none are the same.
func sameResult(a, b switchsim.Result) bool {
	if !slices.EqualFunc(a.Queues, b.Queues, sameQueue) {
		return false
	}
	a.Queues, b.Queues = nil, nil
	textA, errA := json.Marshal(a)
	textB, errB := json.Marshal(b)
	return errA == nil && errB == nil && bytes.Equal(textA, textB)
}

// Claim tells other processes that a point is being run, until release is
// called, and reports whether nobody had said so yet. A claim is only a hint: a
// killed process leaves its claims behind, and running a point twice is harmless.
func (f Folder) Claim(p results.Point) (release func(), free bool) {
	name := f.recordPath(switchsim.ModelVersion, p) + ".running"
	file, err := os.OpenFile(name, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o666)
	if err == nil {
		file.Close()
	}
	return func() { os.Remove(name) }, !errors.Is(err, fs.ErrExist)
}

// SetAside moves the record of a point under earlier/, which makes the point Missing.
func (f Folder) SetAside(p results.Point) error {
	s, err := f.get(switchsim.ModelVersion, p)
	if s == nil {
		return err
	}
	return f.setAside(s)
}

// setAside never replaces another result that was set aside before.
func (f Folder) setAside(s *stored) error {
	name, first := f.recordPath(s.Model, s.Point), f.path(earlierDir, "build-"+filepath.Base(cmp.Or(s.Build, "unknown")))
	for n, dir := 2, first; ; n, dir = n+1, fmt.Sprint(first, "-", n) {
		other, err := readStored(filepath.Join(dir, filepath.Base(name)))
		if err != nil {
			return err
		}
		if other == nil || sameResult(other.Result, s.Result) {
			if err := os.MkdirAll(dir, 0o777); err != nil {
				return err
			}
			return moveInto(dir, name)
		}
	}
}

// Has reports whether Load would now find a point of a plan.
func (f Folder) Has(plan Plan, p results.Point) bool {
	s, _ := f.get(plan.Model, p) // nil if it cannot be read
	return s != nil
}

// Load returns what records/ holds of a plan.
func (f Folder) Load(plan Plan) (results.Set, error) {
	var records []results.Record
	var foreign []results.Point
	for _, p := range plan.Points {
		s, err := f.get(plan.Model, p)
		if err != nil {
			return results.Set{}, err
		}
		if s == nil {
			continue
		}
		records = append(records, s.Record)
		if plan.builds != nil && s.Error == "" {
			plan.builds[p.Key()] = cmp.Or(plan.builds[p.Key()], s.Build)
		}
		if plan.Build != "" && s.Build != plan.Build && s.Error == "" {
			foreign = append(foreign, p)
		}
	}
	plan.Warnings = slices.Concat(plan.Warnings, ForeignWarnings(foreign))
	return plan.Set(records), nil
}

// Begin creates the folder if need be, and makes plan its study. If it shows
// other results, they go to a folder of their own, whose path is returned.
func (f Folder) Begin(plan Plan) (earlier string, err error) {
	if err := f.Create(); err != nil {
		return "", err
	}
	if earlier, err = f.keepEarlier(plan); err != nil {
		return "", err
	}
	if err := os.MkdirAll(f.path(recordsDir), 0o777); err != nil {
		return "", err
	}
	if plan.Model == switchsim.ModelVersion {
		if err := f.carryOver(plan.Points); err != nil {
			return "", err
		}
	}
	return earlier, plan.write(f.path(planFile))
}

// Create makes the folder, whose name is the user's to mend if that fails.
func (f Folder) Create() error {
	if f == "-" {
		return usage.Errorf("a folder cannot go to standard output; for the records alone, use --format json or csv")
	}
	if info, err := os.Stat(string(f)); err == nil && !info.IsDir() {
		return usage.Errorf("%s is a file, not a folder", f)
	}
	err := os.MkdirAll(string(f), 0o777)
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.ENOTDIR) {
		return usage.Errorf("%w", err)
	}
	return err
}

// Import stores records that were made elsewhere, and read with that plan.
func (f Folder) Import(plan Plan, records []results.Record) error {
	for _, r := range records {
		if err := f.put(stored{r, plan.builds[r.Key()]}); err != nil {
			return err
		}
	}
	return nil
}

func (f Folder) hasOnlyExport() bool {
	return exists(f.path(recordsFile)) && (!exists(f.path(recordsDir)) || !exists(f.path(planFile)))
}

// Export writes the records of a set as results.jsonl and results.csv, in a
// folder that [Folder.Begin] or [Folder.Secure] has prepared. A results.jsonl
// that is the folder's only copy of its records stays as it is.
func (f Folder) Export(set results.Set) error {
	var err error
	if !f.hasOnlyExport() {
		err = writeRecords(f.path(recordsFile), set.Records)
	}
	return errors.Join(err, atomicfile.Write(f.path(csvFile), func(w io.Writer) error { return results.WriteCSV(w, set.Records) }))
}
