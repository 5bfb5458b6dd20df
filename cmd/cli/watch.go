package cli

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/cmd/internal/watch"
	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/shell"
	"github.com/switchsim/switchsim/internal/tape"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/results"
)

const watchedPorts = 4

type watchFlags struct {
	pointFlags
	span watch.Span
	out  string
}

func (a *app) watchCommand() *cobra.Command {
	var f watchFlags
	cmd := &cobra.Command{
		Use:   "watch [FILE...]",
		Short: "Write a page that steps through a small switch, round by round",
		Long: fmt.Sprintf(`Write one offline HTML page that steps through a small switch, slot by slot and
round by round, under one scheduler or two side by side. The cells and matchings
are those of run or, given files or --demand, of replay.

It shows up to %d ports and %d slots.`, tape.MaxPorts, tape.MaxSlots),
		Example: `  switchsim watch
  switchsim watch --scheduler minsum,islip --pattern diagonal --warmup 100 --out pair.html
  switchsim watch builtin:synthetic --ports 8 --scheduler auction`,
		RunE: func(_ *cobra.Command, files []string) error { return a.watch(&f, files) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "watch.html", "write the page to this `file`, or - for standard output")
	flags.Int64Var(&f.span.Slots, "slots", 40, fmt.Sprintf("slots to show, up to %d", tape.MaxSlots))
	flags.Int64Var(&f.span.Warmup, "warmup", 0, "`slots` to run before the first that is shown")
	f.addTo(cmd, eitherTraffic, func(p parameter) bool {
		return !p.Extra && !slices.Contains([]string{"slots", "warmup", "replications", "precision", "max_slots"}, p.Name)
	})
	ports := flags.Lookup("ports")
	ports.Usage, ports.DefValue = fmt.Sprintf("inputs and outputs of the switch, 1 to %d", tape.MaxPorts), strconv.Itoa(watchedPorts)
	flags.Lookup("scheduler").Usage = "scheduler, as name or name:key=value,...; repeat it, or write minsum,islip, to see two"
	return cmd
}

func (a *app) watch(f *watchFlags, files []string) error {
	if err := f.span.Check(); err != nil {
		return err
	}
	if flags := f.cmd.Flags(); flags.Lookup("demand").Value.String() != "" {
		if f.command = "replay"; flags.Changed("pattern") || flags.Changed("arrivals") {
			return usage.Errorf("--pattern and --arrivals do not apply to a demand")
		}
	}
	if err := f.fewPorts(files); err != nil {
		return err
	}
	runner := &experiments.Runner{Stdin: a.stdin}
	defer runner.Close()
	points, err := a.points(runner, &f.pointFlags, files...)
	if err != nil {
		return err
	}
	if err := a.checkPageFile(f.out, points[0]); err != nil {
		return err
	}
	recording, err := watch.Record(f.cmd.Context(), runner, points, f.span)
	if err != nil {
		return err
	}
	for _, warning := range recording.Warnings {
		a.log.Warn().Msg(warning)
	}
	page, err := recording.Page(shell.Command(append([]string{version.Program()}, a.args...)...))
	if err != nil {
		return err
	}
	if f.out == "-" {
		_, err = a.stdout.Write(page)
		return err
	}
	if err := os.WriteFile(f.out, page, 0o666); err != nil {
		return usage.Errorf("cannot write the page: %w", err)
	}
	first, last := recording.Slots()
	a.log.Info().Msgf("slots %d to %d are in %s; open it in a browser", first, last, f.out)
	return nil
}

// fewPorts gives --ports its smaller default, unless a matrix in a file settles them.
func (f *watchFlags) fewPorts(files []string) error {
	point, err := f.point(files...)
	builtIn := point.IsDemand() && strings.HasPrefix(point.Trace.Files[0].Name, "builtin:")
	if err != nil || f.cmd.Flags().Changed("ports") || point.Ports == 0 && !builtIn {
		return err
	}
	return f.cmd.Flags().Set("ports", strconv.Itoa(watchedPorts))
}

// checkPageFile is checkCellFiles for the page.
func (a *app) checkPageFile(name string, p results.Point) error {
	switch {
	case name == "-":
		return nil
	case name == "":
		return usage.Errorf("--out needs the name of a file, or - for standard output")
	case slices.ContainsFunc(inputFiles(p), func(input string) bool { return a.sameFile(name, input) }):
		return usage.Errorf("will not write the page to %s: this command already uses that file", name)
	}
	return checkKind(name, watch.FirstLine)
}
