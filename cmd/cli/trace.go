package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/traffic/trace"
)

const traceFilesHelp = `A FILE is a pcap, pcapng or ERF capture, or text with the header
slot,input,output or time,src,dst,bytes (for other text, see --columns). It may
be compressed with gzip or zstd. "-" is standard input, and builtin:synthetic is
a small capture of made-up traffic. Several files are merged by time.`

func needTrace(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return usage.Errorf("%s needs a trace: a file, - for standard input, or %s", commandName(cmd), trace.Synthetic)
	}
	return nil
}

func (a *app) traceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "trace",
		Short:   "Look into a packet capture or a text trace",
		Example: "  switchsim trace info builtin:synthetic",
	}
	requireSubcommand(cmd)
	cmd.AddCommand(a.traceInfoCommand())
	return cmd
}

func (a *app) traceInfoCommand() *cobra.Command {
	var (
		f       pointFlags
		talkers int
		form    format
	)
	cmd := &cobra.Command{
		Use:   "info FILE...",
		Short: "Show what a trace holds, and what it would offer to each port",
		Long: `Show a trace's counts, span, link types and top talkers, and the cells that it
would offer to each queue.

` + traceFilesHelp,
		Example: `  switchsim trace info builtin:synthetic --ports 8
  switchsim trace info link.pcapng --map balance --format json`,
		Args: needTrace,
		RunE: func(cmd *cobra.Command, names []string) error {
			point, err := f.point()
			if err != nil {
				return err
			}
			if talkers < 0 {
				return usage.Errorf("--top cannot be negative, as %d is", talkers)
			}
			options := point.Trace.Options(point.Ports)
			options.Talkers = talkers
			info, err := a.scanTrace(cmd.Context(), names, options)
			if err != nil {
				return err
			}
			for _, warning := range info.Warnings {
				a.log.Warn().Msg(warning)
			}
			switch form {
			case formatJSON:
				return printJSON(a.stdout, []trace.Info{info})
			case formatCSV:
				return writeInfoCSV(a.stdout, &info)
			}
			return printInfo(a.stdout, &info)
		},
	}
	f.addTo(cmd, "trace info", nil)
	cmd.Flags().IntVar(&talkers, "top", 10, "how many of the busiest hosts to list; 0 saves the memory for counting them")
	form.addTo(cmd)
	return cmd
}

func (a *app) scanTrace(ctx context.Context, names []string, options trace.Options) (trace.Info, error) {
	if _, err := options.Normalised(); err != nil { // before a pipe is copied
		return trace.Info{}, err
	}
	files, err := trace.Open(ctx, "", a.stdin, names...)
	if err != nil {
		return trace.Info{}, err
	}
	defer files.Close()
	var stop func()
	options.Progress, stop = a.followTrace("reading")
	defer stop()
	t, err := files.Scan(ctx, options)
	if err != nil {
		return trace.Info{}, err
	}
	return t.Info(), nil
}
