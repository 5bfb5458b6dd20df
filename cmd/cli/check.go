package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/scheduler/schedulertest"
	"github.com/switchsim/switchsim/switchsim"
)

func (a *app) checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check SCHEDULER...",
		Short: "Check that a scheduler or a plug-in keeps the rules",
		Long: `Run the conformance suite on a scheduler: switches of 1 to 130 ports that are
nearly empty, busy or saturated. It must give valid matchings, the same ones for
the same seed, and let every cell leave in the end. Delay is not judged.

The exit status is 0 if every scheduler passes, and 1 if one fails.`,
		Example: `  switchsim check mine --plugin 'mine=python3 mine.py'
  switchsim check islip:iterations=2`,
		ValidArgsFunction: cobra.FixedCompletions(spec.Names(spec.Schedulers), cobra.ShellCompDirectiveNoFileComp),
		RunE: func(cmd *cobra.Command, args []string) error {
			schedulers, err := schedulersToCheck(args)
			if err != nil {
				return err
			}
			var failed []string
			for _, name := range schedulers {
				a.log.Info().Msgf("checking %s", name)
				fault := schedulertest.Check(name)
				if err := cmd.Context().Err(); err != nil {
					return err
				}
				if fault != nil {
					fmt.Fprintf(a.stdout, "FAIL  %v\n", fault)
					failed = append(failed, name)
					continue
				}
				fmt.Fprintf(a.stdout, "PASS  %s gives valid matchings, repeats them, and drains the switch\n", name)
			}
			if len(failed) > 0 {
				return fmt.Errorf("%s failed the check", strings.Join(failed, " and "))
			}
			return nil
		},
	}
}

func schedulersToCheck(args []string) (schedulers []string, err error) {
	if len(args) == 0 {
		return nil, usage.Errorf("check needs a scheduler, as in: check mine --plugin 'mine=python3 mine.py'")
	}
	for _, list := range args {
		for _, text := range spec.SplitList(list, spec.Fabrics()) {
			s, err := spec.ParseFabric(text)
			if err != nil {
				return nil, err
			}
			if s.Name == switchsim.OutputQueued {
				return nil, usage.Errorf("%s is the output-queued switch, which has no matchings to check", s.Name)
			}
			schedulers = append(schedulers, s.String())
		}
	}
	return schedulers, nil
}
