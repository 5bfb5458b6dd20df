package report

import (
	"testing"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/results/internal/page"
)

func TestReleasedStylesStayTheSame(t *testing.T) {
	released := []string{
		"mwm", "minsum", "minsum-auction", "islip", "serena", "sw-qps", "qps-serena", "auction",
		"qps", "pim", "ilqf", "fifo", "qps-islip", "maxsize", "wavefront", "greedy",
	}
	for want, name := range released {
		if got := assignStyles([]string{"mine", name})[name]; got != page.Style(want) {
			t.Errorf("%s has style %d, want %d", name, got, want)
		}
	}
	if got := assignStyles([]string{"mine"})["mine"]; got != page.Style(len(released)) {
		t.Errorf("a scheduler without a style gets %d, want %d", got, len(released))
	}
}

func TestEveryBuiltInSchedulerHasAStyleOfItsOwn(t *testing.T) {
	owner := map[int]string{}
	for _, c := range spec.Schedulers {
		if c.Style < 1 || owner[c.Style] != "" {
			t.Errorf("%s has style %d, which is none or that of %q; give it the next number", c.Name, c.Style, owner[c.Style])
		}
		owner[c.Style] = c.Name
	}
}

func TestACurveThroughOptionsHasItsSchedulersStyle(t *testing.T) {
	if got, ok := assignStyles([]string{"pim:iterations=1", "pim:iterations=2"})["pim"]; !ok || got != assignStyles([]string{"pim"})["pim"] {
		t.Errorf("pim has the style %d, %v", got, ok)
	}
}
