package store

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/switchsim/switchsim/internal/atomicfile"
	"github.com/switchsim/switchsim/results"
)

// shown are the files that the report of the next study would replace. The
// figures are not among them: they can be drawn again, and figures/ may also
// hold the user's own.
var shown = []string{recordsFile, csvFile, reportFile}

// Secure readies a folder for its own study to be exported again. If its files
// show results that it could not show again, they go to a folder of their own,
// whose path is returned.
func (f Folder) Secure() (earlier string, err error) {
	if f.hasOnlyExport() {
		return f.secureBesideExport()
	}
	plan, err := readPlan(f.path(planFile))
	if err != nil {
		return "", err
	}
	return f.keepEarlier(plan)
}

// secureBesideExport is Secure where results.jsonl is the source, which Export leaves alone.
func (f Folder) secureBesideExport() (string, error) {
	records, err := readRecords(f.path(recordsFile))
	if err != nil {
		return "", err
	}
	present := f.present(csvFile, reportFile)
	if rows, ours := f.exportedRows(); len(present) == 0 || ours && rows <= len(records) && present[0] == csvFile {
		return "", nil
	}
	dir, err := f.moveToEarlier(present[0], present)
	return string(dir), err
}

func (f Folder) present(names ...string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !exists(f.path(name)) })
}

// moveToEarlier moves files to a folder that is named by the file dated.
func (f Folder) moveToEarlier(dated string, names []string) (Folder, error) {
	dir := f.path(earlierDir, stamp(f.path(dated)))
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	for _, name := range names {
		if err := moveInto(dir, f.path(name)); err != nil {
			return "", err
		}
	}
	return Folder(dir), nil
}

// keepEarlier puts what the folder shows under earlier/, unless that is next
// itself and is all in records/. Two processes may do so at once, as both
// choose the same place.
func (f Folder) keepEarlier(next Plan) (string, error) {
	old, err := readPlan(f.path(planFile))
	planned := err == nil
	if !planned && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	var set results.Set
	safe := false
	if planned {
		safe, err = f.rescue(old)
		if err != nil || safe && old.samePoints(next) {
			return "", err
		}
		if set, err = f.Load(old); err != nil {
			return "", err
		}
		if !safe {
			set.Records = nil // the exported files go as they are
		}
	}
	present := f.present(shown...)
	if len(present) == 0 && len(set.Records) == 0 {
		return "", nil
	}
	dated := planFile
	if !safe {
		dated = present[0]
	}
	dir, err := f.moveToEarlier(dated, present)
	if err != nil {
		return "", err
	}
	if len(set.Records) > 0 { // an interrupted sweep has stored more than it shows
		if err := writeRecords(dir.path(recordsFile), set.Records); err != nil {
			return "", err
		}
	}
	if planned {
		return string(dir), old.write(dir.path(planFile))
	}
	return string(dir), nil
}

// stamp names a file's content by its time and its hash.
func stamp(name string) string {
	info, err := os.Stat(name)
	if err != nil { // another process has just moved it
		return "undated"
	}
	text, _ := atomicfile.Read(name) // the time alone will do
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%s-%x", info.ModTime().Format("2006-01-02-150405"), sum[:3])
}

// moveInto is content if another process has moved the file first. A file that
// cannot be moved, as on Windows while it is open, is copied.
func moveInto(dir, name string) error {
	to := filepath.Join(dir, filepath.Base(name))
	err := os.Rename(name, to)
	if err == nil || errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	text, readErr := atomicfile.Read(name)
	if readErr != nil {
		return err
	}
	return atomicfile.WriteBytes(to, text)
}

func exists(name string) bool {
	return atomicfile.Retry(func() error {
		_, err := os.Stat(name)
		return err
	}) == nil
}
