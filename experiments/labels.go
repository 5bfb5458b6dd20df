package experiments

import (
	"slices"
	"strings"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/report"
)

// addLabel reads a line of [labels].
func (s *Study) addLabel(e entry) error {
	name := keyName(e.key)
	switch {
	case slices.Contains(textKeys, name) || slices.ContainsFunc(pointKeys, func(k key) bool { return k.Key == name }):
		return errorAt(e.line, "%s is no scheduler; the study's keys go above [%s]", name, labelsHeading)
	case e.isList:
		return errorAt(e.line, "the label of %s takes one text, not a list", e.key)
	}
	s.labels = append(s.labels, results.Label{Scheduler: strings.TrimSpace(e.key), Text: e.text})
	return nil
}

// labelled returns a set with the folder's labels after its own, and warns of those that are amiss.
func (f Folder) labelled(set results.Set) results.Set {
	set.Labels = slices.Concat(set.Labels, f.Labels)
	for _, warning := range report.LabelWarnings(set) {
		f.warn("%s", warning)
	}
	return set
}
