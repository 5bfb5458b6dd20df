// Package experiments reads studies, expands them to points, and runs those:
// one at a time with a [Runner], or all into a result folder with a [Sweep].
// It also reads and redraws stored results.
package experiments

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

const maxStudyBytes = 1 << 20

// A Study lists values, of which every combination is a point. It may have
// several parts, each with lists of its own.
type Study struct {
	Name        string // of the built-in study, or of the file less its extension
	Title       string
	Description string
	Dir         string // what the file names in it are relative to; give it to the [Runner]
	Text        string

	origin   string // how errors refer to it
	baseline *value
	parts    []part
	labels   []results.Label
}

// ReadStudy reads the TOML file of that name or, if there is none, the built-in study.
func ReadStudy(name string) (*Study, error) {
	info, err := os.Stat(name)
	if err != nil || info.IsDir() {
		if text, missing := builtInText(name); missing == nil {
			return parseStudy(name, name, ".", text)
		}
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, noSuchStudy(name)
	case err != nil:
		return nil, usage.Errorf("%w", err)
	case info.IsDir():
		return nil, usage.Errorf("%s is a folder, not a study file", name)
	}
	text, err := readText(name)
	if err != nil {
		return nil, err
	}
	dir := filepath.Dir(name)
	if !info.Mode().IsRegular() { // a pipe
		dir = "."
	}
	base := filepath.Base(name)
	short := strings.TrimSuffix(base, filepath.Ext(base))
	if strings.Trim(short, ".") == "" {
		short = "study"
	}
	return parseStudy(name, short, dir, text)
}

// ParseStudy reads the text of a study file. Its file names are relative to
// the working directory, unless you set Dir.
func ParseStudy(name, text string) (*Study, error) { return parseStudy(name, name, ".", text) }

func readText(name string) (string, error) {
	file, err := textfile.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close()
	raw, err := io.ReadAll(io.LimitReader(file, maxStudyBytes+1))
	if err != nil {
		return "", err
	}
	if len(raw) > maxStudyBytes {
		return "", usage.Errorf("%s is not a study: it is larger than the limit of 1 MiB", name)
	}
	text, err := textfile.Decode(name, bytes.NewReader(raw))
	return string(text), err
}

func noSuchStudy(name string) error {
	if name == spec.Convergence {
		return usage.Errorf("the study %s measures solvers, not a switch, so it has no study file and no points", name)
	}
	if _, err := os.Stat(name + ".toml"); err == nil {
		return usage.Errorf("there is no study %q; did you mean %q?", name, name+".toml")
	}
	if filepath.Ext(name) != "" || filepath.Base(name) != name {
		return usage.Errorf("%s: there is no such file", name)
	}
	var names []string
	for _, b := range BuiltInStudies() {
		names = append(names, b.Name)
	}
	return usage.Unknown("study", name, names)
}

func parseStudy(origin, name, dir, text string) (*Study, error) {
	s := &Study{Name: name, Dir: dir, Text: text, origin: origin}
	if err := s.parse(); err != nil {
		return nil, s.locate(err)
	}
	s.Title = cmp.Or(s.Title, name)
	return s, nil
}

// locate puts the study's name before an error.
func (s *Study) locate(err error) error {
	if at, ok := errors.AsType[lineError](err); ok {
		return fmt.Errorf("%s, line %d: %w", s.origin, at.line, at.err)
	}
	return fmt.Errorf("%s: %w", s.origin, err)
}

func (s *Study) parse() error {
	entries, err := readEntries(s.Text)
	if err != nil {
		return err
	}
	sections, lines := []part{{}}, map[string]int{}
	for _, e := range entries {
		if e.isPart {
			sections, lines = append(sections, part{}), map[string]int{}
			continue
		}
		if e.isLabel {
			if err := s.addLabel(e); err != nil {
				return err
			}
			continue
		}
		name := keyName(e.key)
		if first, twice := lines[name]; twice {
			return errorAt(e.line, "%s is already set on line %d", name, first)
		}
		lines[name] = e.line
		switch {
		case !slices.Contains(textKeys, name):
			err = sections[len(sections)-1].set(name, e.value)
		case len(sections) > 1:
			err = errorAt(e.line, "%s is for the whole study, so it goes above the first [[%s]]", name, partHeading)
		default:
			err = s.setText(name, e.value)
		}
		if err != nil {
			return err
		}
	}
	s.parts, err = joinParts(sections[0], sections[1:])
	return err
}

func keyName(written string) string {
	return strings.NewReplacer("-", "_", " ", "_").Replace(strings.ToLower(strings.TrimSpace(written)))
}

func (s *Study) setText(name string, v value) error {
	switch name {
	case "title":
		s.Title = v.text
	case "description":
		s.Description = v.text
	case "baseline":
		s.baseline = &v
	}
	if v.isList {
		return errorAt(v.line, "%s takes one value, not a list", name)
	}
	return nil
}
