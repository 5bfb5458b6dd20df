//go:build unix && python

package cli_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/results"
)

// It runs the manual's commands with the system's Python, which must have SciPy.
func TestPluginsInPython(t *testing.T) {
	l := lab{T: t, dir: "../../docs/plugins"}
	page := manual(t)[filepath.Clean("../../docs/plugins.md")]
	commands := regexp.MustCompile(`(?m)^switchsim .*`).FindAllString(strings.ReplaceAll(page, "python3", "/usr/bin/python3"), -1)
	if len(commands) != 3 {
		t.Fatalf("want a check and two runs, found %q", commands)
	}
	l.env = []string{"PYTHONUNBUFFERED="} // it would hide a missing flush
	l.requireText(l.run("sh", "-c", commands[0]), "PASS  longest")

	records := func(command string) (both [2]results.Record) {
		file := filepath.Join(t.TempDir(), "records")
		l.run("sh", "-c", command+` --format json >"$0"`, file)
		text, err := os.ReadFile(file)
		l.must(err)
		first, second, _ := strings.Cut(string(text), "\n")
		l.must(json.Unmarshal([]byte(first), &both[0]))
		l.must(json.Unmarshal([]byte(second), &both[1]))
		return both
	}
	if longest := records(commands[1])[0]; longest.Throughput < 0.99*longest.Offered {
		t.Errorf("longest.py carries %g of %g", longest.Throughput, longest.Offered)
	}
	heaviest := records(commands[2])
	if exact, root := heaviest[0].MaxWeight, heaviest[1].MaxWeight; exact.Reached != 1 || root.Reached == 1 {
		t.Errorf("the maximum weight was reached by %g of SciPy's matchings, and by %g with the option; want all, and fewer", exact.Reached, root.Reached)
	}
}
