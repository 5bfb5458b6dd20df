package cli

import (
	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/experiments"
)

type reportFlags struct {
	out, title, baseline string
	format               format
	schedulers           []string
	look                 look
}

func (a *app) reportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report DIR...",
		Short: "Draw stored results again, or several folders together",
		Long: `Draw stored results again, or several folders together, and name the points
that are missing. Nothing is simulated.

DIR is a result folder, or a file of records as --format json prints them.`,
		Example: `  switchsim report out/quickstart --png
  switchsim report out/quickstart --scheduler minsum,mwm --label 'mwm=Exact MWM' --no-titles
  switchsim report out/shard-1 out/shard-2 --out out/study
  switchsim run --scheduler mwm --scheduler minsum --format json > run.jsonl
  switchsim report run.jsonl --title "One run"`,
		RunE: func(_ *cobra.Command, paths []string) error {
			return a.report(paths, f)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "the folder to write (default the one folder given, else out/report)")
	flags.StringVar(&f.title, "title", "", "the report's title (default the study's)")
	flags.StringVar(&f.baseline, "baseline", "", "the `scheduler` to compare the others with (default the study's)")
	flags.StringArrayVar(&f.schedulers, "scheduler", nil, "show only this `scheduler`; repeat it, or write mwm,islip, for several in that order (default all)")
	f.look.addTo(cmd)
	f.format.addTo(cmd)
	return cmd
}

func (a *app) report(paths []string, f reportFlags) error {
	set, folder, err := experiments.Redraw(experiments.RedrawOptions{
		Folder: a.folder(f.out, f.look), Title: f.title, Baseline: f.baseline, Schedulers: splitSchedulers(f.schedulers),
	}, paths...)
	if err != nil {
		return err
	}
	if err := a.printRecords(f.format, set.Records); err != nil {
		return err
	}
	for _, warning := range set.Warnings {
		a.log.Warn().Msg(warning)
	}
	a.warnOfFailures(set.Records)
	a.warnOfEach(len(set.Missing), "missing", func(i int) string { return parameters.Describe(set.Missing[i]) })
	if len(set.Missing) > 0 {
		a.log.Warn().Msgf("the report lacks %d of %s; sweep the study again to run them", len(set.Missing), pointCount(len(set.Records)+len(set.Missing)))
	}
	a.logReport(folder)
	return nil
}
