//go:build promises

// These tests set a released program beside this tree's. What was promised comes
// from running the released one. .ci/promises runs them for every release.
package main

import (
	"bytes"
	"encoding/csv"
	"flag"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var (
	releasedSource = flag.String("released", "", "the folder that holds the source of a release")
	samples        = flag.String("samples", "", "the folder of commands and studies for that release")
)

// A program is the path of an executable.
type program string

var released, current program

func TestMain(m *testing.M) {
	flag.Parse()
	if *releasedSource == "" || *samples == "" {
		log.Fatal("-released or -samples is missing; run .ci/promises")
	}
	dir, err := os.MkdirTemp("", "promises")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	released, current = build(*releasedSource, filepath.Join(dir, "released")), build("../..", filepath.Join(dir, "current"))
	m.Run()
}

func build(source, executable string) program {
	if out, err := exec.Command("go", "build", "-C", source, "-o", executable, "./cmd/switchsim").CombinedOutput(); err != nil {
		log.Panicf("build %s: %v\n%s", source, err, out)
	}
	return program(executable)
}

// run returns what a command prints in dir. The command must succeed.
func (p program) run(t *testing.T, dir, command string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), string(p), strings.Fields(command)...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("the %s program, %s: %v\n%s", filepath.Base(string(p)), command, err, &stderr)
	}
	return string(out)
}

func copyOf(t *testing.T, dir string) string {
	t.Helper()
	target := t.TempDir()
	if err := os.CopyFS(target, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	return target
}

func read(t *testing.T, elements ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(elements...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// csvRows has at least a heading.
func csvRows(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(rows) == 0 {
		t.Fatalf("%v: no CSV in %.200q", err, text)
	}
	return rows
}
