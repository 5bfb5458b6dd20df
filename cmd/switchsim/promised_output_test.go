//go:build promises

package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// jsonValues flattens lines of JSON to their paths, such as [0].delay.mean, each
// with its value as JSON. That of an object is {}, and that of a list [].
func jsonValues(t *testing.T, text string) map[string]string {
	t.Helper()
	values := map[string]string{}
	var add func(at string, value json.RawMessage)
	add = func(at string, value json.RawMessage) {
		var (
			object map[string]json.RawMessage
			list   []json.RawMessage
			err    error
		)
		switch value[0] {
		case '{':
			values[at], err = "{}", json.Unmarshal(value, &object)
		case '[':
			values[at], err = "[]", json.Unmarshal(value, &list)
		default:
			values[at] = string(value)
		}
		if err != nil {
			t.Fatal(err)
		}
		for key, member := range object {
			add(at+"."+key, member)
		}
		for k, item := range list {
			add(fmt.Sprintf("%s[%d]", at, k), item)
		}
	}
	for k, lines := 0, json.NewDecoder(strings.NewReader(text)); lines.More(); k++ {
		var line json.RawMessage
		if err := lines.Decode(&line); err != nil {
			t.Fatalf("%v: no JSON in %.200q", err, text)
		}
		add(fmt.Sprintf("[%d]", k), line)
	}
	return values
}

var jsonTypes = map[byte]string{'{': "an object", '[': "a list", '"': "a string", 't': "a boolean", 'f': "a boolean", 'n': "null"}

// A key is a place in the JSON that a command prints, or in a file.
type key struct{ in, path, jsonType string }

// A shape is what a program's output consists of, apart from the values.
type shape struct {
	keys     map[key]bool
	headings map[string][]string // of CSV, by command line or file
}

var listIndex = regexp.MustCompile(`\[\d+\]`)

func (s shape) addJSON(t *testing.T, in, text string) {
	for at, value := range jsonValues(t, text) {
		jsonType, ok := jsonTypes[value[0]]
		if !ok {
			jsonType = "a number"
		}
		s.keys[key{in, strings.TrimPrefix(listIndex.ReplaceAllString(at, "[]"), "[]"), jsonType}] = true
	}
}

// shapeOf runs the samples' commands.txt, and reads what it prints and what it
// writes in out. The keys of all uses of a command count together, since it
// depends on the figures which of them one record has.
func shapeOf(t *testing.T, p program) shape {
	s, dir := shape{map[key]bool{}, map[string][]string{}}, copyOf(t, *samples)
	if err := os.Mkdir(dir+"/out", 0o777); err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(read(t, dir, "commands.txt")) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		name := strings.Fields(line)[0]
		if strings.Contains(line, "--dry-run") {
			name += " --dry-run"
		}
		if out := p.run(t, dir, line); strings.HasSuffix(line, "--format json") {
			s.addJSON(t, name, out)
		} else {
			s.headings[line] = csvRows(t, out)[0]
		}
	}
	err := fs.WalkDir(os.DirFS(dir), "out", func(name string, _ fs.DirEntry, err error) error {
		switch {
		case path.Ext(name) == ".csv":
			s.headings[name] = csvRows(t, read(t, dir, name))[0]
		case path.Base(path.Dir(name)) == "records":
			s.addJSON(t, "records/", read(t, dir, name))
		case path.Ext(name) == ".json", path.Ext(name) == ".jsonl":
			s.addJSON(t, path.Base(name), read(t, dir, name))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestKeysAndColumnsRemain(t *testing.T) {
	t.Parallel()
	then, now := shapeOf(t, released), shapeOf(t, current)
	var lost []string
	for k := range then.keys {
		if !now.keys[k] && k.jsonType != "null" {
			lost = append(lost, fmt.Sprintf("%s: %s, %s", k.in, k.path, k.jsonType))
		}
	}
	if slices.Sort(lost); len(lost) > 0 {
		t.Errorf("JSON has lost:\n%s", strings.Join(lost, "\n"))
	}
	for _, name := range slices.Sorted(maps.Keys(then.headings)) {
		for k, want := range then.headings[name] {
			if got := now.headings[name]; k >= len(got) || got[k] != want {
				t.Errorf("%s: column %d is no longer %s", name, k+1, want)
				break
			}
		}
	}
	checkSamplesAreComplete(t, then)
}

var jsonTag = regexp.MustCompile("`json:\"(\\w+)")

// unpromised are the keys of a Slurm job's own file, and one that no command prints.
var unpromised = []string{"dir", "tasks", "description"}

// checkSamplesAreComplete fails if the released source declares a key that no
// sample has given a value, since its loss would go unseen.
func checkSamplesAreComplete(t *testing.T, s shape) {
	seen := slices.Clone(unpromised)
	for k := range s.keys {
		if k.jsonType != "null" {
			seen = append(seen, strings.TrimPrefix(path.Ext(k.path), "."))
		}
	}
	err := fs.WalkDir(os.DirFS(*releasedSource), ".", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		for _, tag := range jsonTag.FindAllStringSubmatch(read(t, *releasedSource, name), -1) {
			if !slices.Contains(seen, tag[1]) {
				t.Errorf("nothing in commands.txt gives the key %s of %s", tag[1], name)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
