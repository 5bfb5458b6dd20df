// Package layout_test holds the project to its direction of imports.
package layout_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const module = "github.com/switchsim/switchsim/"

// Each top-level folder may import itself and those before it.
var folders = []string{"internal", "queues", "traffic", "scheduler", "switchsim", "results", "experiments", "cmd", "docs"}

func rank(name string) int {
	folder, _, _ := strings.Cut(name, "/")
	return slices.Index(folders, folder)
}

// wrongImports reads every Go file, whatever its build tags. A stage's external
// tests and examples stand where a user does, so they may import any stage.
func wrongImports(t *testing.T, tree fs.FS) (wrong []string) {
	t.Helper()
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		if err != nil || path.Ext(name) != ".go" {
			return err
		}
		if rank(name) < 0 {
			wrong = append(wrong, name+" is in none of the ordered folders")
			return nil
		}
		source, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil || strings.HasSuffix(file.Name.Name, "_test") && rank(name) > rank("internal") {
			return err
		}
		for _, spec := range file.Imports {
			if imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours && rank(imported) > rank(name) {
				wrong = append(wrong, name+" imports "+imported)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return wrong
}

func TestNoFolderImportsALaterStage(t *testing.T) {
	tree := os.DirFS("../..")
	if goMod, err := fs.ReadFile(tree, "go.mod"); err != nil || !strings.HasPrefix(string(goMod), "module "+path.Clean(module)+"\n") {
		t.Fatalf("../.. is not the module %s: %v", module, err)
	}
	for _, wrong := range wrongImports(t, tree) {
		t.Errorf("%s; see docs/architecture.md", wrong)
	}
}

func TestWrongImportsAreFound(t *testing.T) {
	file := func(name, imported string) *fstest.MapFile {
		return &fstest.MapFile{Data: []byte("package " + name + "\nimport \"" + module + imported + "\"\n")}
	}
	got := wrongImports(t, fstest.MapFS{
		"internal/a/a_test.go":    file("a_test", "queues"),
		"queues/inner_test.go":    file("queues", "traffic"),
		"queues/example_test.go":  file("queues_test", "switchsim"),
		"results/down.go":         file("results", "traffic/trace"),
		"results/report/up.go":    file("report", "experiments/studies"),
		"results/report/level.go": file("report", "results"),
		"tools/tool.go":           file("tools", "queues"),
	})
	want := []string{
		"internal/a/a_test.go imports queues",
		"queues/inner_test.go imports traffic",
		"results/report/up.go imports experiments/studies",
		"tools/tool.go is in none of the ordered folders",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
