//go:build unix

package shell

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func TestSplitAgreesWithAShell(t *testing.T) {
	t.Setenv("HOME", "/home/a b")
	t.Setenv("TWO", "x y")
	const arguments = `a  "b c" 'd "e"' f\ g h"i j"'k' '' ~/l "~" $TWO "$TWO" '$TWO' "m\n\"" größe #no`
	out, err := exec.Command("sh", "-c", `printf '%s\0' `+arguments).Output()
	if err != nil {
		t.Fatal(err)
	}
	want := strings.Split(strings.TrimSuffix(string(out), "\x00"), "\x00")
	settings, words, err := Split(`A= B="$TWO" ` + arguments)
	if err != nil || !slices.Equal(words, want) || !slices.Equal(settings, []string{"A=", "B=x y"}) {
		t.Errorf("got %q and %q (%v), want %q", settings, words, err, want)
	}
}

func TestSplitRefusesWhatNeedsAShell(t *testing.T) {
	for _, command := range []string{"a | b", "a; b", "a && b", "a &", "a >b", "a $(b)", "a `b`", "A=$(b) a", "(a)", "! a", "a <(b)", "a 'b"} {
		if _, words, err := Split(command); err == nil {
			t.Errorf("%s was read as %q", command, words)
		}
	}
}

func FuzzSplit(f *testing.F) {
	for _, text := range []string{"a b", `it's "$x"`, "~", "${a:-b} $((1/0))", `\`} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, _, _ = Split(text) // it must not panic
		if !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
			return
		}
		if _, words, err := Split(Command("run", text)); err != nil || !slices.Equal(words, []string{"run", text}) {
			t.Errorf("%q came back as %q (%v)", text, words, err)
		}
	})
}
