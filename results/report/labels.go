package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/internal/page"
)

// LabelWarnings has a sentence for each label of a set that [Write] cannot use
// as it was meant, such as one that names none of its schedulers. Missing points count.
func LabelWarnings(set results.Set) []string { return newLabels(set).warnings }

// labels are the user's words for the names in a report: those of schedulers,
// of schedulers under a hold, and of curves through a scheduler's options.
type labels struct {
	texts    map[string]string
	warnings []string
}

// of returns the label of a name, or else the name.
func (l labels) of(name string) string {
	hold, scheduler := cutHold(name)
	return cmp.Or(l.texts[name], hold+cmp.Or(l.texts[scheduler], scheduler))
}

var underHold = regexp.MustCompile(`^[^ :(]+(\([^)]*\))? +`)

// cutHold undoes [withHoldsAsSchedulers]. The hold keeps its space.
func cutHold(name string) (hold, scheduler string) {
	hold = underHold.FindString(name)
	if strings.HasPrefix(name[len(hold):], ":") {
		return "", name
	}
	return hold, name[len(hold):]
}

func newLabels(set results.Set) labels {
	l := labels{texts: map[string]string{}}
	if len(set.Labels) == 0 {
		return l
	}
	records := slices.Clone(set.Records)
	for _, p := range set.Missing {
		records = append(records, results.Record{Point: p})
	}
	var ports []int
	for _, same := range groupBy(records, func(r results.Record) int { return r.Ports }) {
		ports = append(ports, same[0].Ports)
	}
	ofRecord := func(r results.Record) string { return r.Scheduler }
	shown := distinct(withHoldsAsSchedulers(records), ofRecord)
	schedulers := distinct(slices.Concat(distinct(records, ofRecord), shown), itself)
	names := slices.Concat(schedulers, curveNames(schedulers))
	for _, label := range set.Labels {
		hold, scheduler := cutHold(strings.TrimSpace(label.Scheduler))
		among := func(names []string, same func(string) bool) []string {
			return filter(names, func(name string) bool {
				itsHold, its := cutHold(name)
				return strings.EqualFold(strings.TrimSpace(itsHold), strings.TrimSpace(hold)) && same(its)
			})
		}
		found := among(names, func(other string) bool { return spec.Tidy(other) == spec.Tidy(scheduler) })
		if len(found) == 0 { // only now, so that a default and its value written out can be told apart
			found = among(schedulers, func(other string) bool { return spec.Equivalent(other, scheduler, ports) })
		}
		if len(found) == 0 {
			l.warnings = append(l.warnings, fmt.Sprintf("the label for %q matches no scheduler; there are %s", label.Scheduler, some(shown, 12, " · ")))
		}
		for _, name := range found {
			l.texts[name] = label.Text
		}
	}
	for _, text := range distinct(names, func(name string) string { return l.texts[name] }) {
		if !page.FitsLaTeX(text) {
			l.warnings = append(l.warnings, fmt.Sprintf("some characters of the label %q become ? in the LaTeX tables", text))
		}
	}
	for _, alike := range groupBy(shown, l.of) {
		if len(alike) > 1 {
			l.warnings = append(l.warnings, fmt.Sprintf("the label %q stands for several schedulers: %s", l.of(alike[0]), strings.Join(alike, " · ")))
		}
	}
	return l
}

// curveNames are what is left of schedulers that differ in one number alone.
func curveNames(schedulers []string) (names []string) {
	for _, key := range optionKeys(schedulers) {
		for rest, count := range numbered(schedulers, key) {
			if count > 1 {
				names = append(names, rest)
			}
		}
	}
	return names
}

func itself(text string) string { return text }

// name is what the report calls a point's scheduler.
func (s *study) name(p *point) string { return s.labels.of(p.Scheduler) }

// explained gives a scheduler's label and, if it has one, its spec.
func (s *study) explained(scheduler string) string {
	if label := s.labels.of(scheduler); label != scheduler {
		return label + " (" + scheduler + ")"
	}
	return scheduler
}
