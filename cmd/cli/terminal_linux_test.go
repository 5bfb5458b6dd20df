package cli_test

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/sys/unix"
)

// onTerminal returns what a command prints to a pseudo-terminal of some width.
func (l lab) onTerminal(width int, command string) string {
	l.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	l.must(err)
	defer screen.Close()
	l.must(unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	l.must(err)
	terminal, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	l.must(err)
	l.must(unix.IoctlSetWinsize(int(terminal.Fd()), unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: uint16(width)}))

	var log strings.Builder
	cmd := exec.CommandContext(l.Context(), "switchsim", strings.Fields(command)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = l.dir, terminal, &log
	l.must(cmd.Start())
	l.must(terminal.Close())
	text, _ := io.ReadAll(screen) // which ends with an error when the command does
	if err := cmd.Wait(); err != nil {
		l.Fatalf("%s: %v\n%s", command, err, &log)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func widest(text string) (most int) {
	for line := range strings.SplitSeq(text, "\n") {
		most = max(most, utf8.RuneCountInString(line))
	}
	return most
}

const longSpec = "minsum:noise=0,idle=false,memory=false,early=false,damping=0.25,merge=false"

func TestEveryTableFitsATerminal(t *testing.T) {
	l := newLab(t, `ports = 4
schedulers = ["mwm", "islip", "`+longSpec+`"]
patterns = ["uniform", "diagonal"]
loads = [0.5, 0.9]
buffers = 4
slots = 500
`)
	l.write("weights.csv", strings.Repeat(strings.Repeat("1234567.25,", 11)+"7654321.5\n", 12))
	l.write("cells.csv", "slot,input,output\n0,0,1\n0,1,1\n1,2,3\n")
	for _, c := range []struct{ command, shows string }{
		{"run --ports 4 --slots 500 --audit --occupancy --scheduler mwm,islip", "No room for"},
		{"run --ports 4 --slots 500 --scheduler " + longSpec, "merge=false"},
		{"run --ports 4 --slots 500 --load 0.5:0.9:0.2 --buffer 2 --scheduler mwm,islip", "ports 4, buffer 2"},
		{"run --ports 4 --slots 2000 --arrivals flows:sizes=hadoop --cell-bytes 9000 --scheduler srpt,mwm", "mean FCT"},
		{"replay cells.csv --ports 32 --scheduler mwm," + longSpec, "output load"},
		{"replay --demand builtin:sparse --ports 4 --reconfiguration 100 --scheduler solstice,bvn", "makespan"},
		{"capacity --ports 2 --slots 200 --tolerance 0.1 --scheduler fifo," + longSpec, "capacity"},
		{"buffer --ports 2 --load 0.5 --loss 0.1 --scheduler mwm," + longSpec, "cells"},
		{"trace info builtin:synthetic", "top talkers"},
		{"solve weights.csv --steps --solver minsum:iterations=1", "column to row"},
		{"list", "minsum-auction"},
		{"list minsum", "iterations="},
		{"sweep study.toml --dry-run", "missing"},
		{"sweep study.toml", "\nreport: out/study/report.html\n"},
		{"report out/study", "mean delay"},
	} {
		if piped := l.finish(l.start("", "switchsim", append(strings.Fields(c.command), "--quiet")...), 0); widest(piped) <= 80 || strings.Contains(piped, "No room") {
			t.Errorf("%s is not whole in a pipe, or too narrow to test anything:\n%s", c.command, piped)
		}
		if text := l.onTerminal(80, c.command); widest(text) > 80 || !strings.Contains(text, c.shows) {
			t.Errorf("%s is %d wide, or lacks %q:\n%s", c.command, widest(text), c.shows, text)
		}
	}
	for _, width := range []int{40, 132} {
		if text := l.onTerminal(width, "report out/study"); widest(text) > width || widest(text) < width-20 {
			t.Errorf("the table is %d wide on a terminal of %d:\n%s", widest(text), width, text)
		}
	}
}

func TestALongSweepEndsWithASummary(t *testing.T) {
	l := newLab(t, "ports = 4\nschedulers = ['mwm', 'fifo']\nloads = '0.05:0.6:0.05'\nslots = 2000\n")
	text := l.onTerminal(80, "sweep study.toml")
	if strings.Count(text, "\n") > 12 || widest(text) > 80 || !strings.Contains(text, "mwm has the least mean delay") ||
		!strings.HasSuffix(text, "\nreport: out/study/report.html\n") {
		t.Errorf("on a terminal:\n%s", text)
	}
	if text := l.onTerminal(80, "sweep study.toml --format table"); strings.Count(text, " fifo  ") != 12 {
		t.Errorf("the table that was asked for:\n%s", text)
	}
	if piped := l.finish(l.start("", "switchsim", "sweep", "study.toml", "--quiet"), 0); strings.Count(piped, "\n") != 1+24 {
		t.Errorf("a pipe should get the table alone:\n%s", piped)
	}
}

func TestHelpFitsATerminal(t *testing.T) {
	l := newLab(t, "")
	for _, command := range []string{"", "run", "replay", "sweep", "report", "capacity", "buffer", "solve", "list", "trace info"} {
		help := l.onTerminal(80, command+" --help")
		for line := range strings.SplitSeq(help, "\n") {
			if widest(line) > 80 && !strings.HasPrefix(line, "  switchsim ") { // an example is whole, to be copied
				t.Errorf("%s --help is too wide: %s", command, line)
			}
		}
		if !strings.Contains(help, "\nFlags:") {
			t.Errorf("%s --help has no flags:\n%s", command, help)
		}
	}
}
