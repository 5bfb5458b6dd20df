package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/internal/page"
)

// labelled has a record of each scheduler, and the label "X" for one spelling.
func labelled(spelling string, schedulers ...string) results.Set {
	set := results.Set{Labels: []results.Label{{Scheduler: spelling, Text: "X"}}}
	for _, name := range schedulers {
		set.Records = append(set.Records, record(name, 0.9, 1))
	}
	return set
}

func TestALabelFindsItsSchedulerInAnySpelling(t *testing.T) {
	for _, c := range []struct{ spelling, schedulers, want string }{
		{"MinSum: weight=SQRT, iterations=04", "minsum:iterations=4,weight=sqrt minsum", "X minsum"},
		{"minsum:damping=.50", "minsum:damping=0.5", "X"},
		{"mwm:weight=length", "mwm mwm:weight=sqrt", "X mwm:weight=sqrt"},
		{"mwm", "mwm:weight=length", "X"},
		{"mwm", "mwm mwm:weight=length", "X mwm:weight=length"},
		{"islip:iterations=3", "islip", "X"}, // its default at 8 ports
		{"Mine:b=2,a=1", "mine:a=1,b=2 mine", "X mine"},
	} {
		set := labelled(c.spelling, strings.Fields(c.schedulers)...)
		equal(t, strings.Join(distinct(strings.Fields(c.schedulers), newLabels(set).of), " "), c.want)
		equal(t, LabelWarnings(set), nil)
	}
}

func TestLabelsThatAreAmissAreReported(t *testing.T) {
	equal(t, LabelWarnings(labelled("islip:iterations=2", "islip", "mwm")), []string{`the label for "islip:iterations=2" matches no scheduler; there are islip · mwm`})
	set := labelled("mwm", "islip", "mwm")
	set.Labels = append(set.Labels, results.Label{Scheduler: "islip", Text: "X"})
	equal(t, LabelWarnings(set), []string{`the label "X" stands for several schedulers: islip · mwm`})
	set.Labels = []results.Label{{Scheduler: "islip", Text: "Мин-сумма"}, {Scheduler: "mwm", Text: "α ≈ é?"}}
	equal(t, LabelWarnings(set), []string{`some characters of the label "Мин-сумма" become ? in the LaTeX tables`})
}

func TestCurvesAndHoldsTakeLabels(t *testing.T) {
	p := compose(labelled("minsum:weight=sqrt", "minsum:iterations=1,weight=sqrt", "minsum:weight=sqrt,iterations=2"))
	equal(t, lines(t, p, "delay vs iterations uniform, 8 ports, load 0.9"), []string{"X 1=1 2=1"})

	set := labelled("mwm", "mwm", "mwm", "mwm")
	set.Records[1].Hold, set.Records[2].Hold = "adaptive", "frame:slots=9"
	set.Labels = append(set.Labels, results.Label{Scheduler: "frame(slots=9) mwm", Text: "Y"})
	s := newStudy(set)
	equal(t, distinct(s.points, s.name), []string{"X", "adaptive X", "Y"})
}

func TestALabelIsEverywhereButInTheNamesOfFiles(t *testing.T) {
	set := everything()
	names := func(p page.Page) []string {
		return distinct(figuresOf(p), func(f page.Figure) string { return f.Name })
	}
	before := names(compose(set))
	set.Labels = []results.Label{{Scheduler: "mwm", Text: "Exact"}}
	p := compose(set)
	equal(t, names(p), before)
	for _, s := range p.Sections {
		for k := range s.Figures {
			s.Figures[k].Name = ""
		}
		if text := fmt.Sprint(s); strings.Contains(strings.ReplaceAll(text, "Exact (mwm)", ""), "mwm") {
			t.Errorf("%q still names mwm", s.Title)
		}
	}
}
