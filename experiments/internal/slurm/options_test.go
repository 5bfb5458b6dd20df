package slurm

import (
	"strings"
	"testing"
)

// Reading the options that a job was given changes nothing more.
func FuzzOptions(f *testing.F) {
	f.Add("-HQo a.%3a.log --err=b -M a,b --te -p short --comment=-a")
	f.Add("-\x0010")
	f.Fuzz(func(t *testing.T, text string) {
		options, err := ParseOptions(strings.Split(text, " "))
		if err != nil {
			return
		}
		words := options.words("%a")
		again, err := ParseOptions(words)
		if err != nil || again.Has("quiet") {
			t.Errorf("%q became %q: %v", text, words, err)
		}
	})
}
