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
	PNG      bool // also write each figure as PNG
	NoTitles bool // leave the titles out of the figures, for a paper that has captions
}

// Write draws the set as dir/report.html, with each figure also in dir/figures
// as SVG and PDF, and each table in dir/tables as LaTeX. It creates dir if need
// be, replaces each file in one step, and removes the figures and tables of an
// earlier report that this one lacks. The same set gives the same bytes.
func Write(dir string, set results.Set, opts Options) error {
	return compose(set).Write(dir, page.Options(opts))
}

func compose(set results.Set) page.Page {
	s := newStudy(set)
	figures, drawn, leftOut := withinBudget(s.topics())
	repeat := page.Section{Title: "To repeat it", Code: slices.Clone(set.Commands)}
	if set.Study != "" {
		repeat.Text = []string{"The command, and the study that it reads:"}
		repeat.Code = append(repeat.Code, set.Study)
	}
	return page.Page{
		Title: cmp.Or(set.Title, "Switchsim results"),
		Lead:  s.outcome(),
		Key:   s.keyFigure(drawn),
		Sections: slices.Concat(
			[]page.Section{{Title: "What was found", Text: s.findings()}, s.rankings(), s.whatWasRun(), s.failures(), s.missing(), s.warnings()},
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
