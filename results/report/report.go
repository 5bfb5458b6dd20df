// Package report draws stored results as one HTML page that works offline,
// and as figures for a paper. It picks each figure that the records have the
// data for.
package report

import (
	"cmp"
	"slices"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/internal/page"
)

// Options are the choices in drawing a report.
type Options struct {
	PNG bool // also write each figure as PNG
}

// Write draws the set as dir/report.html, with each figure also in dir/figures
// as SVG and PDF. It creates dir if need be, replaces each file in one step,
// and removes the figures of an earlier report that this one lacks. The same
// set gives the same bytes.
func Write(dir string, set results.Set, opts Options) error {
	return compose(set).Write(dir, opts.PNG)
}

func compose(set results.Set) page.Page {
	s := newStudy(set)
	figures, leftOut := withinBudget(s.topics())
	repeat := page.Section{Title: "To repeat it", Code: slices.Clone(set.Commands)}
	if set.Study != "" {
		repeat.Text = []string{"The command, and the study that it reads:"}
		repeat.Code = append(repeat.Code, set.Study)
	}
	return page.Page{
		Title: cmp.Or(set.Title, "Switchsim results"),
		Lead:  s.outcome(),
		Sections: slices.Concat(
			[]page.Section{s.whatWasRun(), s.rankings(), s.failures(), s.missing(), s.warnings()},
			figures,
			[]page.Section{leftOut, repeat}),
	}
}

// topics are all the figures that the study has the data for.
func (s *study) topics() []topic {
	topics := s.againstLoad()
	for _, v := range slices.Concat([]variable{s.exchangesVariable()}, s.settingVariables(), s.optionVariables()) {
		topics = append(topics, s.against(v))
	}
	return append(topics, s.sideBySide(), s.slowdowns(), s.tails(), s.occupancies(), s.backlogs(), s.queues(), s.traces(), s.schedules())
}
