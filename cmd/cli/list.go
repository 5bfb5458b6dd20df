package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/wording"
)

// An entry is a line of list's JSON.
type entry struct {
	Kind     string      `json:"kind"`
	Name     string      `json:"name"`
	Summary  string      `json:"summary"`
	Citation string      `json:"citation,omitempty"`
	Options  []spec.Help `json:"options"`
}

var kinds = []string{"schedulers", "solvers", "patterns", "arrivals", "maps", "holds", "studies"}

func entries() []entry {
	var studies []spec.Component
	for _, s := range experiments.BuiltInStudies() {
		studies = append(studies, spec.Component{Name: s.Name, Summary: s.Description})
	}
	var all []entry
	for k, components := range [][]spec.Component{spec.Fabrics(), spec.Solvers, spec.Patterns, spec.Arrivals, spec.Maps, spec.Holds, studies} {
		for _, c := range components {
			e := entry{Kind: kinds[k], Name: c.Name, Summary: c.Summary, Citation: c.Citation, Options: []spec.Help{}}
			for _, o := range c.Options {
				e.Options = append(e.Options, spec.Describe(o))
			}
			all = append(all, e)
		}
	}
	return all
}

func (a *app) listCommand() *cobra.Command {
	var f format
	cmd := &cobra.Command{
		Use:   "list [KIND | NAME]",
		Short: "List schedulers, solvers, patterns, arrivals and studies",
		Long: "List what the other commands can name, with each option's default. Give a kind\n(" +
			strings.Join(kinds, ", ") + ") for just those,\nor a name for what its options mean.",
		Example: `  switchsim list schedulers
  switchsim list minsum
  switchsim list --format json`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: kinds,
		RunE: func(_ *cobra.Command, args []string) error {
			chosen, err := chooseEntries(args)
			switch {
			case err != nil:
				return err
			case f == formatJSON:
				return printJSON(a.stdout, chosen)
			case f == formatCSV:
				return a.printRows(f, optionRows(chosen), table.Needs{})
			}
			return a.out().Text(describe(chosen, len(args) > 0 && !slices.Contains(kinds, args[0])))
		},
	}
	f.addTo(cmd)
	return cmd
}

func chooseEntries(args []string) ([]entry, error) {
	all := entries()
	if len(args) == 0 {
		return all, nil
	}
	var chosen []entry
	names := slices.Clone(kinds)
	for _, e := range all {
		names = append(names, e.Name)
		if e.Kind == args[0] || e.Name == args[0] {
			chosen = append(chosen, e)
		}
	}
	if len(chosen) == 0 {
		return nil, usage.Unknown("kind or name", args[0], names)
	}
	return chosen, nil
}

func describe(entries []entry, inFull bool) string {
	var text strings.Builder
	for k, e := range entries {
		if k == 0 || e.Kind != entries[k-1].Kind {
			fmt.Fprintf(&text, "%s%s:\n", wording.When(k > 0, "\n"), e.Kind)
		}
		fmt.Fprintf(&text, "  %-16s %s\n", e.Name, e.Summary)
		if inFull && e.Citation != "" {
			fmt.Fprintf(&text, "  %-16s %s\n", "", e.Citation)
		}
		var settings []string
		for _, o := range e.Options {
			setting := o.Name + "=" + cmp.Or(o.Default, "(required)")
			if settings = append(settings, setting); inFull {
				fmt.Fprintf(&text, "\n    %s  (%s)\n      %s\n", setting, o.Accepts, o.Summary)
			}
		}
		if !inFull && len(settings) > 0 {
			fmt.Fprintf(&text, "  %-16s   %s\n", "", strings.Join(settings, " "))
		}
	}
	return text.String()
}

// optionRows has a row for each option, and one for an entry that has none.
func optionRows(entries []entry) [][]string {
	rows := [][]string{{"kind", "name", "summary", "citation", "option", "default", "accepts", "meaning"}}
	for _, e := range entries {
		if len(e.Options) == 0 {
			e.Options = []spec.Help{{}}
		}
		for _, o := range e.Options {
			rows = append(rows, []string{e.Kind, e.Name, e.Summary, e.Citation, o.Name, o.Default, o.Accepts, o.Summary})
		}
	}
	return rows
}
