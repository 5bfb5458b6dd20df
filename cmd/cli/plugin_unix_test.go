//go:build unix

package cli_test

import (
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
)

// The plug-ins here are shell scripts for two ports. Each starts with a child
// that would outlive it, and both hold the named pipe "alive" open.
const (
	withChild = "exec 3>alive; sleep 600 & read greeting\n"
	// alternate gives the two full matchings in turn.
	alternate = "while read line; do echo [0,1]; read line || break; echo [1,0]; done\n"
)

// watchProcesses returns a function that waits until all who have opened "alive" are dead.
func (l lab) watchProcesses() (awaitDeath func()) {
	name := filepath.Join(l.dir, "alive")
	l.must(syscall.Mkfifo(name, 0o666))
	pipe, err := syscall.Open(name, syscall.O_RDONLY|syscall.O_NONBLOCK|syscall.O_CLOEXEC, 0)
	l.must(err)
	l.Cleanup(func() { syscall.Close(pipe) })
	return func() {
		l.Helper()
		l.await("the plug-in's processes to die", func() bool {
			_, err := syscall.Read(pipe, make([]byte, 1)) // EAGAIN while there is a writer
			return err == nil
		})
	}
}

func TestAFaultyPluginFailsItsOwnPoint(t *testing.T) {
	t.Parallel()
	var cases sync.WaitGroup // all at once, since most of their time is waiting
	defer cases.Wait()
	for name, c := range map[string]struct{ script, ports, want string }{
		"crash":         {"read line; echo trace >&2; echo out of ideas >&2; exit 3", "2", `failed in slot 0: it ended with exit status 3, after saying "out of ideas"`},
		"closed pipe":   {"read line; kill $!; exec >&-; sleep 600", "2", "it closed its input or output, and did not exit within TIMEOUT"},
		"signal":        {"read line; kill -s KILL $$", "2", "it ended with signal: killed"},
		"early exit":    {"read line; echo [0,1]", "2", "it ended with exit status 0"},
		"hang":          {"wait", "2", "it gave no answer within TIMEOUT"},
		"no flush":      {"tr -c '\\n' x", "2", "within TIMEOUT; it must read each line and flush each answer"},
		"no line break": {"read line; printf [0,1]; wait", "2", `it printed "[0,1]" and no line break within TIMEOUT`},
		"never reads":   {"wait", "600", "it did not read its input within TIMEOUT"},
		"no exit":       {alternate + "wait", "2", "at the end of the run: it did not exit within TIMEOUT"},
		"bad exit":      {alternate + "exit 4", "2", "at the end of the run: it ended with exit status 4"},
		"last words":    {alternate + "echo bye", "2", `more lines than it was asked for, such as "bye"`},
		"rubbish":       {"echo hello; wait", "2", `it printed "hello", which is not a JSON list`},
		"endless line":  {"yes | tr -d '\\n'", "2", "a line of more than 65535 bytes"},
		"endless lines": {"yes [0,1]", "2", "more lines than it was asked for"},
		"two answers":   {"while read line; do echo [0,1]; echo [1,0]; done", "2", "more lines than it was asked for"},
		"no output":     {"read line; echo [0,2]; wait", "2", "not a whole number from -1 to 1"},
		"no matching":   {"read line; echo [1,1]; wait", "2", "invalid matching in slot 0: output 1 is matched twice"},
	} {
		cases.Go(func() {
			t.Run(name, func(t *testing.T) {
				l := newLab(t, "")
				l.write("bad.sh", withChild+c.script)
				awaitDeath, timeouts := l.watchProcesses(), []string{"5m0s"}
				if strings.Contains(c.want, "TIMEOUT") {
					// On a busy machine a short one may run out before the script comes to its fault.
					timeouts = []string{"1s", "8s", "1m0s"}
				}
				var said, want string
				for _, timeout := range timeouts {
					p := l.start("none", "switchsim", "run", "--plugin", "bad=sh bad.sh", "--plugin-timeout", timeout,
						"--scheduler", "bad,oq", "--ports", c.ports, "--load", "1", "--slots", "20", "--format", "json")
					said, want = l.finish(p, 1), strings.ReplaceAll(c.want, "TIMEOUT", timeout)
					if strings.Contains(said, want) {
						break
					}
				}
				l.requireText(said, "switchsim: scheduler bad ")
				l.requireText(said, want)
				if !regexp.MustCompile(`(?m)^\{.*"scheduler":"oq".*"verdict"`).MatchString(said) {
					t.Errorf("the other scheduler did not run:\n%s", said)
				}
				awaitDeath()
			})
		})
	}
}

func TestNoProcessOutlivesSwitchsim(t *testing.T) {
	t.Parallel()
	const plugin = "mine=sh mine.sh"
	for signal, status := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 130, syscall.SIGKILL: -1} {
		for _, command := range [][]string{{"sweep", "study.toml"}, {"check", "mine"}} {
			l := newLab(t, "ports = 2\nschedulers = 'mine'")
			l.write("mine.sh", "trap '' INT TERM HUP\n"+withChild+": >trapped; wait")
			awaitDeath := l.watchProcesses()
			p := l.start("none", "switchsim", append(command, "--plugin", plugin, "--plugin-timeout", "1h")...)
			l.await("the plug-in", l.trapped)
			l.must(p.Process.Signal(signal))
			l.finish(p, status)
			awaitDeath()
			if stored, _ := filepath.Glob(filepath.Join(l.dir, "out/study/records/*.json")); len(stored) > 0 {
				t.Errorf("%v: the interruption was stored as a failure", signal)
			}
		}
	}

	l := newLab(t, "")
	l.write("mine.sh", withChild+`echo "$greeting" >&2; `+alternate)
	awaitDeath := l.watchProcesses()
	said := l.run("switchsim", "run", "--plugin", plugin, "--scheduler", "mine", "--ports", "2", "--seed", "7", "--slots", "50")
	l.requireText(said, `{"protocol":1,"ports":2,"seed":7,"options":{}}`)
	awaitDeath()
}

// A backlog that grows under bursts as long as the run calls for a control run, with a process of its own.
func TestEveryProcessIsEndedBeforeTheNextStarts(t *testing.T) {
	t.Parallel()
	l := newLab(t, "")
	l.write("mine.sh", "echo start >>log; read greeting; while read line; do echo [0,1]; done; echo end >>log")
	l.run("switchsim", "run", "--plugin", "mine=sh mine.sh", "--plugin-timeout", "1h", "--scheduler", "mine", "--ports", "2",
		"--arrivals", "onoff:burst=500", "--slots", "300", "--replications", "4")
	if log := l.run("cat", "log"); log != strings.Repeat("start\nend\n", 5) {
		t.Errorf("want four replications and a control run, one after another, and got:\n%s", log)
	}
}

func TestASearchGoesOnAfterAPluginFails(t *testing.T) {
	t.Parallel()
	l := newLab(t, "")
	for _, command := range [][]string{{"capacity", "--tolerance", "0.3"}, {"buffer", "--loss", "0.1"}} {
		args := append([]string{"--plugin", "bad=sh -c 'exit 5'", "--scheduler", "bad,islip", "--ports", "2", "--slots", "2000"}, command...)
		said := l.finish(l.start("none", "switchsim", args...), 1)
		l.requireText(said, "exit status 5")
		l.requireText(said, " islip ")
	}
}

const pluginStudy = "ports = 2\nschedulers = ['oq', 'mine:a=1|2']\nloads = 0.5\nslots = 200"

func TestAChangedPluginRunsAgain(t *testing.T) {
	t.Parallel()
	l := newLab(t, pluginStudy)
	const script = "read greeting\n" + alternate
	l.write("mine.sh", script)
	with := func(args ...string) string { return l.run("switchsim", append(args, "--plugin", "mine=sh mine.sh")...) }
	l.requireText(with("sweep", "study.toml"), "0 stored, 3 to run")
	l.requireText(with("sweep", "study.toml"), "reusing 2 points of plug-in mine, with no change in its command and mine.sh")
	l.requireText(with("sweep", "study.toml", "--rerun", "mine"), "1 stored, 2 to run")
	with("report", "out/study", "--out", "first")

	l.write("mine.sh", script+"# changed")
	const stale = "another version of plug-in mine made its 2 points"
	l.requireText(with("report", "out/study"), stale)
	l.requireText(l.run("cat", "out/study/report.html"), stale)
	l.requireText(with("sweep", "study.toml"), "1 stored, 2 to run")
	if said := with("report", "out/study"); strings.Contains(said, "plug-in") {
		t.Errorf("it still warns: %s", said)
	}
	l.requireText(l.finish(l.start("none", "switchsim", "report", "first", "out/study"), 2), "another version of plug-in mine")

	l.write("mine.sh", script)
	l.requireText(with("sweep", "study.toml"), "3 stored, 0 to run")

	t.Log("An edit during a sweep fails the points that come after it.")
	l.write("mine.sh", script+"echo >>mine.sh")
	said := l.finish(l.start("none", "switchsim", "sweep", "study.toml", "--workers", "1", "--plugin", "mine=sh mine.sh"), 1)
	l.requireText(said, "mine.sh, which its command names, has changed")
	l.requireText(said, "1 of 3 points failed")
}

func TestOnlyTheCommandLineStartsAProgram(t *testing.T) {
	t.Parallel()
	l := newLab(t, pluginStudy)
	l.write("mine.sh", ": >trapped; read greeting\n"+alternate)
	l.run("switchsim", "sweep", "study.toml", "--plugin", "mine=sh mine.sh", "--shard", "1/2")
	l.run("switchsim", "sweep", "study.toml", "--plugin", "mine=sh mine.sh", "--print-script")
	l.must(os.Remove(filepath.Join(l.dir, "trapped")))
	for command, status := range map[string]int{
		"switchsim sweep study.toml":                  2,
		"switchsim slurm-task out/study/slurm/2* 0 1": 2,
		"switchsim report out/study":                  0,
		"switchsim report out/study/results.jsonl":    0,
	} {
		l.requireText(l.finish(l.start("none", "sh", "-c", command), status), "add --plugin mine=COMMAND")
	}
	l.write("study.toml", "schedulers = 'sh mine.sh'")
	l.requireText(l.finish(l.start("none", "switchsim", "sweep", "study.toml"), 2), "add --plugin NAME=COMMAND")
	if l.trapped() {
		t.Error("the program ran")
	}
}

// awkwardPlugin writes a plug-in whose command has quotes, spaces and relative paths, and returns its flag.
func awkwardPlugin(l lab) string {
	l.write("my plug-ins/it's.sh", "#!/bin/sh\n"+`[ "$1$MODE" = 'a "b" $cfast' ] || exit 9; read greeting; . ./loop.sh`)
	l.must(os.Chmod(filepath.Join(l.dir, "my plug-ins/it's.sh"), 0o755))
	l.write("loop.sh", alternate)
	return `--plugin=mine=MODE=fast "my plug-ins/it's.sh" 'a "b" $c'`
}

func TestRepeatingCommandsCarryThePlugin(t *testing.T) {
	t.Parallel()
	l := newLab(t, pluginStudy)
	flag := awkwardPlugin(l)
	repeat := func(folder string) string {
		page := l.run("cat", folder+"/report.html")
		return html.UnescapeString(regexp.MustCompile(`switchsim (run|sweep) [^<\n]*`).FindString(page))
	}
	l.run("switchsim", "sweep", "study.toml", flag, "--out", "first")
	want := l.records("first")
	l.run("sh", "-c", repeat("first")+" --out again")
	l.requireRecords("again", want)

	l.run("switchsim", "report", "first/results.jsonl", "--out", "bare")
	l.run("sh", "-c", repeat("bare")+" --report once-more")
	l.requireRecords("once-more", want)

	t.Log("A job runs in another folder.")
	l.write("job.sh", l.run("switchsim", "sweep", "study.toml", flag, "--out", "job", "--print-script", "--tasks", "1", "--plugin-timeout", "2m"))
	l.requireText(l.run("cat", "job.sh"), "--plugin-timeout 2m0s")
	l.run("sh", "-c", "cd job/slurm/2* && SLURM_ARRAY_TASK_ID=0 sh array.sh && sh report.sh")
	l.requireRecords("job", want)

	t.Log("A job refuses a script that changed while it waited.")
	l.run("switchsim", "sweep", "study.toml", flag, "--out", "late", "--print-script", "--tasks", "1")
	l.write("my plug-ins/it's.sh", "#!/bin/sh\nread greeting\n"+alternate)
	said := l.finish(l.start("none", "sh", "-c", "SLURM_ARRAY_TASK_ID=0 sh late/slurm/2*/array.sh"), 1)
	l.requireText(said, "plug-in mine has changed since the point was checked")
	l.requireText(said, "2 of 3 points failed")
}
