package cli

import (
	"errors"

	"github.com/spf13/cobra"
)

func (a *app) replayCommand() *cobra.Command {
	var f simulationFlags
	cmd := &cobra.Command{
		Use:   "replay FILE...",
		Short: "Replay a capture or a text trace under one or more schedulers",
		Long: `Replay a trace under one or more schedulers, until the queues have drained.
With --demand, clear a matrix instead, and give the makespan; --report draws
the schedule.

` + traceFilesHelp,
		Example: `  switchsim replay builtin:synthetic --ports 16 --scheduler mwm --scheduler minsum
  switchsim replay link.pcap.gz --line-rate 10G --map balance --format json
  xz -dc link.pcap.xz | switchsim replay - --load 0.95 --max-gap 10ms
  switchsim replay --demand builtin:sparse --reconfiguration 100 --scheduler solstice,eclipse --report out/demand`,
		Args: func(cmd *cobra.Command, names []string) error {
			if demand, _ := cmd.Flags().GetString("demand"); demand != "" {
				return nil
			}
			return needTrace(cmd, names)
		},
		RunE: func(_ *cobra.Command, names []string) error {
			records, err := a.simulate(&f, names...)
			if printErr := a.printRecords(f.format, records); printErr != nil || f.format != formatTable {
				return errors.Join(printErr, err)
			}
			return errors.Join(a.printReplay(records), err)
		},
	}
	f.addTo(cmd)
	return cmd
}
