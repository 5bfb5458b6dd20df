package cli

import (
	"errors"

	"github.com/spf13/cobra"
)

func (a *app) runCommand() *cobra.Command {
	var f simulationFlags
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Simulate synthetic traffic under one or more schedulers",
		Long: `Simulate synthetic traffic under one or more schedulers. All of them see the
same cells. "switchsim list" names the schedulers, patterns and arrival processes.`,
		Example: `  switchsim run --pattern diagonal --load 0.95 --scheduler mwm --scheduler minsum:weight=sqrt
  switchsim run --scheduler minsum:iterations=4 --audit --format json
  switchsim run --arrivals onoff:burst=8 --scheduler islip --buffer 64 --precision 0.02`,
		Args: noArgs,
		RunE: func(*cobra.Command, []string) error {
			records, err := a.simulate(&f)
			return errors.Join(a.printRecords(f.format, records), err)
		},
	}
	f.addTo(cmd)
	return cmd
}
