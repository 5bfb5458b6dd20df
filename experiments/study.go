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
)

const maxStudyBytes = 1 << 20

// A Study lists values, of which every combination is a point.
type Study struct {
	Name        string // of the built-in study, or of the file less its extension
	Title       string
	Description string
	Dir         string // what the file names in it are relative to; give it to the [Runner]
	Text        string

	origin   string // how errors refer to it
	baseline *value
	settings map[string][]setting // by key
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
	s := &Study{Name: name, Dir: dir, Text: text, origin: origin, settings: map[string][]setting{}}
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
	lines := map[string]int{}
	for _, e := range entries {
		name := strings.NewReplacer("-", "_", " ", "_").Replace(strings.ToLower(strings.TrimSpace(e.key)))
		if first, twice := lines[name]; twice {
			return errorAt(e.line, "%s is already set on line %d", name, first)
		}
		lines[name] = e.line
		if err := s.set(name, e.value); err != nil {
			return err
		}
	}
	if s.settings["schedulers"] == nil {
		return usage.Errorf(`a study needs schedulers, as in schedulers = ["mwm", "minsum"]`)
	}
	for _, k := range pointKeys {
		if line, given := lines[k.Key]; given && !slices.ContainsFunc(s.kinds(), k.Of) {
			return errorAt(line, "%s has no effect in a study without %s", k.Key, map[bool]string{true: "patterns", false: "traces"}[k.Of(patterns)])
		}
	}
	return nil
}

// kinds returns the kinds of traffic that the study has.
func (s *Study) kinds() (kinds []string) {
	if s.settings["patterns"] != nil || s.settings["traces"] == nil {
		kinds = append(kinds, patterns)
	}
	if s.settings["traces"] != nil {
		kinds = append(kinds, traces)
	}
	return kinds
}

func (s *Study) set(name string, v value) error {
	at := slices.IndexFunc(pointKeys, func(k key) bool { return k.Key == name })
	if at < 0 {
		return s.setText(name, v)
	}
	k, values := &pointKeys[at], v.each()
	switch {
	case len(values) == 0:
		return errorAt(v.line, "%s is empty; give it a value, or leave it out", name)
	case len(values) > 1 && !k.Varies:
		return errorAt(v.line, "%s takes one value, not a list", name)
	}
	for _, item := range values {
		settings, err := readSettings(k, item)
		if err != nil {
			return errorAt(item.line, "%s: %w", name, err)
		}
		s.settings[name] = append(s.settings[name], settings...)
		if len(s.settings[name]) > maxPoints {
			return lineError{item.line, errTooManyPoints}
		}
	}
	return nil
}

func (s *Study) setText(name string, v value) error {
	switch name {
	case "title":
		s.Title = v.text
	case "description":
		s.Description = v.text
	case "baseline":
		s.baseline = &v
	default:
		names := slices.Clone(textKeys)
		for _, k := range pointKeys {
			names = append(names, k.Key)
		}
		return lineError{v.line, usage.Unknown("key", name, names)}
	}
	if v.isList {
		return errorAt(v.line, "%s takes one value, not a list", name)
	}
	return nil
}
