package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
)

func (a *app) runCommand() *cobra.Command {
	var f simulationFlags
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Simulate synthetic traffic under one or more schedulers",
		Long: `Simulate synthetic traffic under one or more schedulers. All of them see the
same cells. "switchsim list" names the schedulers, patterns and arrival
processes. A load, or another number that a study can vary, may be a range,
first:last:step.`,
		Example: `  switchsim run --pattern diagonal --load 0.95 --scheduler mwm --scheduler minsum:weight=sqrt
  switchsim run --load 0.5:0.95:0.05 --scheduler mwm,islip --report out/curve
  switchsim run --scheduler minsum:iterations=4 --audit --format json
  switchsim run --arrivals onoff:burst=8 --scheduler islip --buffer 64 --precision 0.02
  switchsim run --arrivals flows:sizes=websearch --cell-bytes 1460 --load 0.8 --scheduler srpt,mwm:weight=remaining`,
		Args: noArgs,
		RunE: func(*cobra.Command, []string) error {
			records, err := a.simulate(&f)
			printErr := a.printRecords(f.format, records)
			if len(records) > 0 && records[0].FlowSizes != nil && f.format == formatTable {
				s := records[0].FlowSizes
				sizes := fmt.Sprintf("\nflow sizes: %s, between=%s; the mean is %.0f bytes, or %.1f cells of %d\n", s.Table, s.Between, s.MeanBytes, s.MeanCells, s.CellBytes)
				printErr = errors.Join(printErr, a.out().Text(sizes))
			}
			return errors.Join(printErr, err)
		},
	}
	f.addTo(cmd)
	return cmd
}
