//go:build unix

package cli_test

import (
	"bytes"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

const rotorStudy = `ports = [2, 3, 4, 5]
schedulers = ["rotor", "oq"]
loads = 0.5
slots = 20000
`

// A lab is a folder with study.toml in it, in which real processes run.
type lab struct {
	*testing.T
	dir string
	env []string
}

func newLab(t *testing.T, study string) lab {
	l := lab{T: t, dir: t.TempDir()}
	l.write("study.toml", study)
	return l
}

func (l lab) must(err error) {
	l.Helper()
	if err != nil {
		l.Fatal(err)
	}
}

func (l lab) write(name, text string) {
	l.must(os.MkdirAll(filepath.Dir(filepath.Join(l.dir, name)), 0o777))
	l.must(os.WriteFile(filepath.Join(l.dir, name), []byte(text), 0o666))
}

// A process collects all that a program prints.
type process struct {
	*exec.Cmd
	output bytes.Buffer
}

func (l lab) start(trap string, program string, args ...string) *process {
	l.Helper()
	p := &process{Cmd: exec.CommandContext(l.Context(), program, args...)}
	p.Dir, p.Stdout, p.Stderr = l.dir, &p.output, &p.output
	p.Env = append(append(p.Environ(), l.env...), "TRAP="+trap, "TRAP_FILE="+filepath.Join(l.dir, "trapped"))
	l.must(p.Start())
	return p
}

// finish requires an exit status, which is -1 for a process that a signal killed.
func (l lab) finish(p *process, status int) string {
	l.Helper()
	if err := p.Wait(); p.ProcessState.ExitCode() != status {
		l.Fatalf("%v: %v, want status %d\n%s", p.Args, err, status, &p.output)
	}
	return p.output.String()
}

func (l lab) run(program string, args ...string) string {
	l.Helper()
	return l.finish(l.start("none", program, args...), 0)
}

func (l lab) await(what string, done func() bool) {
	l.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			l.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (l lab) trapped() bool {
	_, err := os.Stat(filepath.Join(l.dir, "trapped"))
	return err == nil
}

func (l lab) requireText(text, want string) {
	l.Helper()
	if !strings.Contains(text, want) {
		l.Fatalf("no %q in:\n%s", want, text)
	}
}

var timing = regexp.MustCompile(`"timing":\{.*?\}`)

// records returns a folder's results.jsonl, timings aside.
func (l lab) records(folder string) string {
	l.Helper()
	text, err := os.ReadFile(filepath.Join(l.dir, folder, "results.jsonl"))
	l.must(err)
	return timing.ReplaceAllString(string(text), "")
}

func (l lab) requireRecords(folder, want string) {
	l.Helper()
	if got := l.records(folder); got != want {
		l.Fatalf("%s has:\n%s\nwant:\n%s", folder, got, want)
	}
}

func TestSweepLosesNothing(t *testing.T) {
	t.Parallel()
	sweep := []string{"sweep", "study.toml", "--out", "out", "--workers", "1"}
	reference := newLab(t, rotorStudy)
	reference.run("switchsim", sweep...)
	want := reference.records("out")
	if n := strings.Count(want, `"verdict"`); n != 8 {
		t.Fatalf("%d results, want 8:\n%s", n, want)
	}

	for signal, status := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGKILL: -1} {
		t.Run(signal.String(), func(t *testing.T) {
			l := newLab(t, rotorStudy)
			p := l.start("hang", "switchsim", sweep...)
			l.await("the third point", l.trapped)
			l.must(p.Process.Signal(signal))
			l.finish(p, status)
			l.requireText(l.run("switchsim", sweep...), "8 points: 2 stored, 6 to run")
			l.requireRecords("out", want)
			if left, _ := filepath.Glob(filepath.Join(l.dir, "out", "records", "*")); len(left) != 8 {
				t.Errorf("records/ should hold just the 8 records: %q", left)
			}
		})
	}

	t.Run("no room for a record", func(t *testing.T) {
		// The plan is under the limit of 4 blocks, and a record of 32 ports far above it.
		l := newLab(t, "ports = 32\nschedulers = 'oq'\nslots = 500")
		full := l.finish(l.start("none", "sh", append([]string{"-c", `ulimit -f 4; exec switchsim "$@"`, "sh"}, sweep...)...), 1)
		l.requireText(full, "file too large; what is stored is safe")
		if left, _ := os.ReadDir(filepath.Join(l.dir, "out", "records")); len(left) != 0 {
			t.Errorf("the failed write left %v", left)
		}
		l.requireText(l.run("switchsim", sweep...), "1 point: 0 stored, 1 to run")
	})

	t.Run("two processes", func(t *testing.T) {
		l := newLab(t, rotorStudy)
		first, second := l.start("none", "switchsim", sweep...), l.start("none", "switchsim", "sweep", "study.toml", "--out", "out", "--workers", "3")
		l.finish(first, 0)
		l.finish(second, 0)
		l.requireRecords("out", want)
	})
}

func TestARecordHasAllThatRepeatsIt(t *testing.T) {
	t.Parallel()
	l := newLab(t, "")
	l.write("a b.csv", "time,src,dst,bytes\n0,10.0.0.1,10.0.0.2,900\n1,10.0.0.2,10.0.0.1,100\n")
	const shared = " --ports 3 --seed 5 --speedup 1.5 --buffer 4 --input-buffer 9 --audit --per-queue --series --scheduler mwm --scheduler pim:iterations=1"
	for _, command := range []string{
		"switchsim run --pattern diagonal --arrivals onoff:burst=2 --load 0.4 --slots 500 --warmup 0 --replications 2 --precision 0.5 --max-slots 4000",
		"switchsim replay 'a b.csv' --map flow --cell-bytes 100 --line-rate 10G --max-gap 1us",
	} {
		l.run("sh", "-c", "rm -rf first again; mkdir first again; "+command+shared+" --format json >first/results.jsonl")
		l.run("switchsim", "report", "first")
		page, err := os.ReadFile(filepath.Join(l.dir, "first", "report.html"))
		l.must(err)
		repeat := regexp.MustCompile(`switchsim (run|replay) [^<\n]*`).Find(page)
		l.run("sh", "-c", html.UnescapeString(string(repeat))+" --format json >again/results.jsonl")
		l.requireRecords("again", l.records("first"))
	}
}

func TestWithoutSlurmThereIsOnlyTheScript(t *testing.T) {
	t.Parallel()
	l := newLab(t, rotorStudy)
	l.env = []string{"PATH=" + l.dir}
	l.requireText(l.finish(l.start("none", "switchsim", "sweep", "study.toml", "--slurm"), 2), "scontrol is not on the PATH")
	l.requireText(l.run("switchsim", "sweep", "study.toml", "--print-script", "--tasks", "3"), "#SBATCH --array=0-2\n")
}

func TestRerunTakesOneSchedulerOfAnotherBuild(t *testing.T) {
	t.Parallel()
	l := newLab(t, "ports = 2\nschedulers = ['rotor', 'oq']\nloads = 0.5\nslots = 500")
	l.run("switchsim", "sweep", "study.toml")
	l.run("sh", "-c", `for f in out/study/records/*; do sed 's/"build":"/&0/' "$f" >new && mv new "$f"; done`)
	const warning = "another build of the program stored 1 point of rotor"
	l.requireText(l.run("switchsim", "sweep", "study.toml"), warning)
	l.requireText(l.run("cat", "out/study/report.html"), warning)
	l.run("switchsim", "report", "out/study", "--out", "copy")
	l.requireText(l.run("switchsim", "report", "copy"), warning)

	l.requireText(l.run("switchsim", "sweep", "study.toml", "--rerun", "rotor"), "1 stored, 1 to run")
	l.run("switchsim", "report", "out/study", "--out", "fresh")
	// The other build's oq is no cause for a warning.
	if said := l.run("sh", "-c", "switchsim sweep study.toml --out fresh && switchsim sweep study.toml && cat out/study/report.html"); strings.Contains(said, "another build") {
		t.Errorf("it still warns: %.500s", said)
	}
	l.requireText(l.run("switchsim", "sweep", "study.toml", "--rerun", "oq"), "1 stored, 1 to run")
}

func TestTheReportNamesTheUsersProgram(t *testing.T) {
	t.Parallel()
	l := newLab(t, "ports = 2\nschedulers = 'rotor'\nslots = 500")
	l.requireText(l.run("sh", "-c", "own sweep study.toml && cat out/study/report.html"), ">own sweep study.toml")
}

func TestAReplayRunsAgainWhenItsTraceReadsOtherwise(t *testing.T) {
	t.Parallel()
	l := newLab(t, "ports = 2\nschedulers = 'oq'\ntraces = 'a.csv'")
	l.write("a.csv", "time,src,dst,bytes\n0,0,1,100\n1,1,0,64\n")
	l.run("switchsim", "sweep", "study.toml")
	want := l.records("out/study")
	l.run("sh", "-c", `rm out/study/results.*; for f in out/study/records/*; do sed 's/"cells":2/"cells":3/' "$f" >new && mv new "$f"; done`)
	l.requireText(l.run("switchsim", "sweep", "study.toml", "--dry-run"), "outdated")
	l.requireText(l.run("switchsim", "sweep", "study.toml"), "0 stored, 1 to run")
	l.requireRecords("out/study", want)
}
