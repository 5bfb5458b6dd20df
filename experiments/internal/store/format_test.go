package store

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// Never make this folder again after a release: it stands for those that users keep.
const format1 = "../../../results/testdata/format1/folder"

// within reports whether whole has all that part has. A later program may add keys.
func within(part, whole any) bool {
	switch part := part.(type) {
	case map[string]any:
		other, _ := whole.(map[string]any)
		for key, value := range part {
			if found, ok := other[key]; !ok || !within(value, found) {
				return false
			}
		}
		return true
	case []any:
		other, _ := whole.([]any)
		for i := range part {
			if len(other) != len(part) || !within(part[i], other[i]) {
				return false
			}
		}
		return true
	}
	return part == whole
}

func TestFormat1IsReadWhole(t *testing.T) {
	exported := filepath.Join(format1, recordsFile)
	text, err := os.ReadFile(exported)
	noError(t, err)
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	for _, path := range []string{format1, exported} {
		plan, records, err := Read(path)
		noError(t, err)
		set := plan.Set(records)
		if len(set.Records) != 4 || len(set.Missing) != 0 || set.Baseline != "mwm" {
			t.Fatalf("%s: %d records, %d missing, baseline %q", path, len(set.Records), len(set.Missing), set.Baseline)
		}
		for i, r := range set.Records {
			var stored, read map[string]any
			again, err := json.Marshal(r)
			noError(t, err)
			noError(t, json.Unmarshal(again, &read))
			noError(t, json.Unmarshal([]byte(lines[i]), &stored))
			if _, ok := stored["versus"]; ok != (r.Versus != nil) {
				t.Errorf("%s: record %d has versus %v", path, i, r.Versus)
			}
			delete(stored, "versus") // worked out anew, not read
			if !within(stored, read) {
				t.Errorf("%s: stored\n%s\nbut read\n%s", path, lines[i], again)
			}
		}
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../../docs/formats.md")
	noError(t, err)
	var visit func(reflect.Type)
	visit = func(of reflect.Type) {
		switch of.Kind() {
		case reflect.Pointer, reflect.Slice:
			visit(of.Elem())
		case reflect.Struct:
			for field := range of.Fields() {
				key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
				if key != "" && key != "-" && !strings.Contains(string(page), "`"+key+"`") {
					t.Errorf("docs/formats.md lacks %s, the key of %s.%s", key, of.Name(), field.Name)
				}
				visit(field.Type)
			}
		}
	}
	visit(reflect.TypeFor[stored]())
	visit(reflect.TypeFor[Plan]())
}
