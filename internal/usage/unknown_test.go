package usage

import (
	"strings"
	"testing"
)

func TestUnknownGuessesOnlyWhenNear(t *testing.T) {
	valid := []string{"uniform", "hotspot", "diagonal", "mwm", "--pattern", "--load", "--input-buffer"}
	for name, want := range map[string]string{
		"transpose": "", "--latency": "", "x": "", "": "", "pim": "", "--seed": "",
		"Hotspots": "hotspot", "diag": "diagonal", "mmw": "mwm", "--laod": "--load", "-load": "--load", "--input_bufer": "--input-buffer",
	} {
		message := Unknown("name", name, valid).Error()
		if guessed := strings.Contains(message, "did you mean"); guessed != (want != "") || guessed && !strings.Contains(message, `mean "`+want+`"`) {
			t.Errorf("%q: want the guess %q, got: %s", name, want, message)
		}
	}
}
