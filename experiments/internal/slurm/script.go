// Package slurm writes batch scripts and hands them to Slurm's own commands.
package slurm

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/switchsim/switchsim/internal/atomicfile"
	"github.com/switchsim/switchsim/internal/usage"
)

// A Job is a batch script.
type Job struct {
	Name    string
	Dir     string   // where it runs
	File    string   // the script's name in Dir
	Log     string   // a file name in Dir, with sbatch's % patterns
	Options []string // for sbatch, a word each
	Command string   // for /bin/sh
}

var (
	plainWord = regexp.MustCompile(`^[\w%+,./:=@-]+$`)
	notInName = regexp.MustCompile(`[^\pL\pN_.-]+`)
	escaper   = strings.NewReplacer(`\`, `\\`, `"`, `\"`)
)

// Script returns the job as sbatch reads it.
func (j Job) Script() (string, error) {
	if strings.Contains(filepath.ToSlash(j.Dir), `\`) {
		return "", usage.Errorf("Slurm cannot write its logs to a path with a backslash, %s; choose another --out", j.Dir)
	}
	name := []rune(strings.Trim(notInName.ReplaceAllString(j.Name, "-"), "-"))
	words := append([]string{
		"--job-name=" + string(name[:min(len(name), 60)]),
		"--chdir=" + j.Dir,
		// Slurm would also read a % in Dir as a pattern.
		"--output=" + strings.ReplaceAll(filepath.ToSlash(j.Dir), "%", "%%") + "/" + j.Log,
	}, j.Options...)
	var script strings.Builder
	script.WriteString("#!/bin/sh")
	for _, word := range words {
		if strings.ContainsAny(word, "\r\n") {
			return "", usage.Errorf("a batch script cannot hold the line break in %q", word)
		}
		if strings.HasPrefix(word, "-") {
			script.WriteString("\n#SBATCH")
		}
		script.WriteString(" " + quote(word))
	}
	fmt.Fprintf(&script, "\n%s\n", j.Command)
	return script.String(), nil
}

// Path returns where the script is written.
func (j Job) Path() string { return filepath.Join(j.Dir, j.File) }

func (j Job) write() error {
	script, err := j.Script()
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(j.Path(), []byte(script))
}

// quote protects a word on an #SBATCH line. No shell reads that line: sbatch
// expands nothing, and knows only quotes, backslashes and comments.
func quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	if option, value, ok := strings.Cut(word, "="); ok && plainWord.MatchString(option) {
		return option + `="` + escaper.Replace(value) + `"`
	}
	return `"` + escaper.Replace(word) + `"`
}
