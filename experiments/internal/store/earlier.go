package store

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/switchsim/switchsim/results"
)

// shown are the files that the report of the next study would replace. The
// figures are not among them: they can be drawn again, and figures/ may also
// hold the user's own.
var shown = []string{recordsFile, csvFile, "report.html"}

// keepEarlier puts what the folder shows under earlier/, unless that is next
// itself. Two processes may do so at once, as both choose the same place.
func (f Folder) keepEarlier(next Plan) (string, error) {
	old, err := readPlan(f.path(planFile))
	planned := err == nil
	if !planned && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	swept := planned && exists(f.path(recordsDir))
	if swept && old.samePoints(next) {
		return "", nil
	}
	var set results.Set
	if swept {
		if set, err = f.Load(old); err != nil {
			return "", err
		}
	}
	present := slices.DeleteFunc(slices.Clone(shown), func(name string) bool { return !exists(f.path(name)) })
	if len(present) == 0 && len(set.Records) == 0 {
		return "", nil
	}
	dated := planFile
	if !planned {
		dated = present[0]
	}
	dir := Folder(f.path(earlierDir, stamp(f.path(dated))))
	if err := os.MkdirAll(string(dir), 0o777); err != nil {
		return "", err
	}
	for _, name := range present {
		if err := moveInto(string(dir), f.path(name)); err != nil {
			return "", err
		}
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
	text, _ := os.ReadFile(name) // the time alone will do
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%s-%x", info.ModTime().Format("2006-01-02-150405"), sum[:3])
}

// moveInto is content if another process has moved the file first.
func moveInto(dir, name string) error {
	if err := os.Rename(name, filepath.Join(dir, filepath.Base(name))); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}
