package version

import (
	"os"
	"path/filepath"
	"testing"
)

func TestProgram(t *testing.T) {
	args := os.Args
	t.Cleanup(func() { os.Args = args })
	for typed, want := range map[string]string{
		"./mine": "./mine", "mine": "mine", "./switchsim": "switchsim", filepath.Join(t.TempDir(), "exe", "mine"): "mine", "": "switchsim",
	} {
		if os.Args = []string{typed}; Program() != want {
			t.Errorf("started as %q, it calls itself %q", typed, Program())
		}
	}
}
