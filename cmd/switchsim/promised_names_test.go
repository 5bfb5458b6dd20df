//go:build promises

package main

import (
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	commandsBlock = regexp.MustCompile(`(?s)\nAvailable Commands:\n(.*?\n)\n`)
	flagLine      = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S+)?  +.*?(?:\(default (.*)\))?$`)
)

// A usage is what --help says of a flag, apart from its meaning.
type usage struct {
	Short, Default string
	TakesValue     bool
}

func flagsIn(help string) map[string]usage {
	_, flags, _ := strings.Cut(help, "\nFlags:\n")
	found := map[string]usage{}
	for _, m := range flagLine.FindAllStringSubmatch(flags, -1) {
		found[m[2]] = usage{Short: m[1], TakesValue: m[3] != "", Default: strings.Trim(m[4], `"`)}
	}
	return found
}

func commandsIn(help string) (names []string) {
	if block := commandsBlock.FindStringSubmatch(help); block != nil {
		for line := range strings.Lines(block[1]) {
			names = append(names, strings.Fields(line)[0])
		}
	}
	return names
}

// checkCommand goes through a command and those below it, and counts them.
func checkCommand(t *testing.T, command string) (count int) {
	then, now := released.run(t, ".", command+" --help"), current.run(t, ".", command+" --help")
	promised, flags := flagsIn(then), flagsIn(now)
	if len(promised) == 0 {
		t.Fatalf("found no flags in\n%s", then)
	}
	for name, want := range promised {
		got, ok := flags[name]
		if want.Short == "" {
			got.Short = ""
		}
		if !ok {
			t.Errorf("switchsim%s has lost %s", command, name)
		} else if got != want {
			t.Errorf("switchsim%s %s was %+v, and is %+v", command, name, want, got)
		}
	}
	for _, name := range commandsIn(then) {
		if slices.Contains(commandsIn(now), name) {
			count += checkCommand(t, command+" "+name)
		} else {
			t.Errorf("switchsim%s has lost the command %s", command, name)
		}
	}
	return count + 1
}

func TestCommandsAndFlagsRemain(t *testing.T) {
	if checkCommand(t, "") == 1 {
		t.Error("found no commands")
	}
}

type option struct{ Name, Accepts, Default string }

// listed gives the options of each scheduler, solver, pattern and so on.
func listed(t *testing.T, p program) map[string][]option {
	found := map[string][]option{}
	for line := range strings.Lines(p.run(t, ".", "list --format json")) {
		var entry struct {
			Kind, Name string
			Options    []option
		}
		if err := json.Unmarshal([]byte(line), &entry); err != nil {
			t.Fatal(err)
		}
		found[entry.Kind+" "+entry.Name] = entry.Options
	}
	if len(found) == 0 {
		t.Fatal("the list is empty")
	}
	return found
}

var numberRange = regexp.MustCompile(`^a (whole )?number from (\S+) to (\S+)$`)

// stillAccepts compares two ranges of numbers, or two lists of choices.
func stillAccepts(then, now string) bool {
	if old, present := numberRange.FindStringSubmatch(then), numberRange.FindStringSubmatch(now); old != nil && present != nil {
		atMost := func(a, b string) bool {
			x, errX := strconv.ParseFloat(a, 64)
			y, errY := strconv.ParseFloat(b, 64)
			return errX == nil && errY == nil && x <= y
		}
		return (present[1] == "" || old[1] != "") && atMost(present[2], old[2]) && atMost(old[3], present[3])
	}
	choices := strings.Split(now, ", ")
	return !slices.ContainsFunc(strings.Split(then, ", "), func(choice string) bool { return !slices.Contains(choices, choice) })
}

func TestListedNamesAndOptionsRemain(t *testing.T) {
	now := listed(t, current)
	for name, promised := range listed(t, released) {
		options, ok := now[name]
		if !ok {
			t.Errorf("%s is gone", name)
			continue
		}
		for _, want := range promised {
			k := slices.IndexFunc(options, func(o option) bool { return o.Name == want.Name })
			if k < 0 {
				t.Errorf("%s has lost the option %s", name, want.Name)
			} else if got := options[k]; got.Default != want.Default || !stillAccepts(want.Accepts, got.Accepts) {
				t.Errorf("%s had %+v, and has %+v", name, want, got)
			}
		}
	}
}
