package cli_test

import (
	"errors"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/switchsim/switchsim/cmd/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"switchsim": cli.Main, "own": cli.Main, "firstfit": firstFitPlugin})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "startswith": startsWith},
	})
}

// status is the script command "status N program args...", which requires
// that exit status.
func status(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N program args...")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	err = ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if got != want {
		ts.Fatalf("exit status %d, want %d", got, want)
	}
}

// startsWith is the script command "startswith file start", for two files of which start has several lines.
func startsWith(ts *testscript.TestScript, _ bool, args []string) {
	if start := ts.ReadFile(args[1]); strings.Count(start, "\n") < 2 || !strings.HasPrefix(ts.ReadFile(args[0]), start) {
		ts.Fatalf("%s does not start with the rows of %s", args[0], args[1])
	}
}
