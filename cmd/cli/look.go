package cli

import (
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/results/report"
)

// look holds the flags that say how a report is drawn.
type look struct {
	report.Options
	labels labelList
}

func (l *look) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var(&l.labels, "label", "what the report calls a scheduler, as in 'minsum:iterations=4=Min-sum, 4 rounds'; repeat it for each")
	flags.BoolVar(&l.NoTitles, "no-titles", false, "leave the titles out of the figures, for a paper that has captions")
	flags.BoolVar(&l.PNG, "png", false, "also write the figures as PNG")
}

func (l *look) given() bool { return len(l.labels) > 0 || l.Options != report.Options{} }

// labelList is the value of --label.
type labelList []results.Label

// In specAndText, each option takes one "=", so the next ends the spec. A
// hold's options stand in brackets before the name.
var specAndText = regexp.MustCompile(`(?s)^((?:[^=:(]+\([^)]*\))?[^=:]+(?::[^=,]+=[^=,]*(?:,[^=,]+=[^=,]*)*)?)=(.*)$`)

func (l *labelList) Set(text string) error {
	parts := specAndText.FindStringSubmatch(text)
	if parts == nil {
		return usage.Errorf("write SPEC=TEXT, as in mwm=Exact or 'minsum:iterations=4=Min-sum, 4 rounds'")
	}
	*l = append(*l, results.Label{Scheduler: strings.TrimSpace(parts[1]), Text: strings.TrimSpace(parts[2])})
	return nil
}

func (l *labelList) Type() string { return "SPEC=TEXT" }

func (l *labelList) String() string {
	var texts []string
	for _, label := range *l {
		texts = append(texts, label.Scheduler+"="+label.Text)
	}
	return strings.Join(texts, " ")
}
