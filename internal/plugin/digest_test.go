//go:build unix

package plugin

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func write(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o755); err != nil {
		t.Fatal(err)
	}
}

func register(t *testing.T, command string) *Program {
	t.Helper()
	p, err := Register(t.Context(), Settings{Name: "mine", Command: command})
	if err != nil {
		t.Fatal(err)
	}
	p.Close()
	return p
}

func TestTheDigestFollowsEveryFileThatTheCommandNames(t *testing.T) {
	t.Chdir(t.TempDir())
	for command, name := range map[string]string{
		"sh a.sh":                  "a.sh",
		"./a.sh -v":                "./a.sh",
		"./a b.sh":                 "./a b.sh",
		"sh 'a b.sh'":              "a b.sh",
		"sh -s --model=a.json":     "a.json",
		"MODEL=a.json sh":          "a.json",
		`sh -c 'sh "a b.sh"|cat'`:  "a b.sh",
		`sh -c 'sh a.sh 2>&1;:' x`: "a.sh",
	} {
		write(t, name, "first")
		first := register(t, command)
		if !slices.Equal(first.Files(), []string{name}) {
			t.Errorf("%s: the files are %q", command, first.Files())
		}
		write(t, name, "the second")
		if register(t, command).Digest() == first.Digest() || first.checkFiles() == nil {
			t.Errorf("%s: the change went unnoticed", command)
		}
		write(t, name, "first")
		if register(t, command).Digest() != first.Digest() || first.checkFiles() != nil {
			t.Errorf("%s: the same content counts as a change", command)
		}
	}
}

func TestTheDigestHasArgumentsButNoNamesOfFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "a", "same")
	write(t, "b", "same")
	if digest := register(t, "sh a 1").Digest(); digest != register(t, "sh  ./b '1'").Digest() || digest == register(t, "sh a 2").Digest() {
		t.Error("a new name must keep the digest, and a new argument change it")
	}
}

func TestCommandsThatCannotRun(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("a.py", nil, 0o644); err != nil {
		t.Fatal(err)
	}
	for command, want := range map[string]string{
		"":         "names no program",
		"a.py":     "write ./a.py",
		"./a.py":   "not executable",
		"./b.py":   "cannot run ./b.py",
		"absent x": "not found",
		"sh | sh":  "write sh -c",
		"sh 'a":    "closing quote",
	} {
		if _, err := Register(t.Context(), Settings{Name: "mine", Command: command}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", command, err, want)
		}
	}
}
