package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// switchFlags describe the switch, for run, replay and capacity.
type switchFlags struct {
	config     switchsim.Config // without its scheduler
	schedulers []string
	format     format
}

func (f *switchFlags) addTo(cmd *cobra.Command, ports int) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.schedulers, "scheduler", []string{"minsum"}, "scheduler, as name or name:key=value,...; repeat it, or write mwm,islip, to compare several")
	flags.IntVar(&f.config.Ports, "ports", ports, "inputs and outputs of the switch, 1 to 1024")
	flags.Uint64Var(&f.config.Seed, "seed", 1, "seed of the traffic and the schedulers")
	flags.Float64Var(&f.config.Speedup, "speedup", 1, "matchings per slot, fractions too; above 1 the outputs have queues")
	f.format.addTo(cmd)
	complete(cmd, "scheduler", spec.Names(spec.Fabrics()))
}

// points returns one point for each scheduler, with the traffic of p.
func (f *switchFlags) points(p results.Point) ([]results.Point, error) {
	if f.config.Speedup == 0 { // the library would take it for the default
		return nil, usage.Errorf("speedup must be at least 1, not 0")
	}
	var points []results.Point
	names := spec.Names(spec.Fabrics())
	isName := func(name string) bool { return slices.Contains(names, strings.ToLower(strings.TrimSpace(name))) }
	for _, f.config.Scheduler = range splitSchedulers(f.schedulers, isName) {
		var err error
		if p.Config, err = f.config.Normalised(); err != nil {
			return nil, err
		}
		points = append(points, p)
	}
	return points, nil
}

// simulationFlags are what run and replay share.
type simulationFlags struct {
	switchFlags
	baseline   string
	departures string
	arrivals   string // the file of --write-arrivals
	report     runReport
}

func (f *simulationFlags) addTo(cmd *cobra.Command, ports int) {
	f.switchFlags.addTo(cmd, ports)
	flags := cmd.Flags()
	flags.IntVar(&f.config.Buffer, "buffer", 0, "cells that one queue can hold (default no limit)")
	flags.IntVar(&f.config.InputBuffer, "input-buffer", 0, "cells that the queues of an input can hold together (default no limit)")
	flags.StringVar(&f.baseline, "baseline", "", "the scheduler that the others' delays are compared with (default the first)")
	flags.BoolVar(&f.config.Audit, "audit", false, "compare every matching with the exact maximum weight")
	flags.BoolVar(&f.config.PerQueue, "per-queue", false, "add each queue's figures to --format json and --report")
	flags.BoolVar(&f.config.Series, "series", false, "add the backlog over time to --format json and --report")
	flags.StringVar(&f.departures, "departures", "", "write each delivered cell to this CSV `file`; several schedulers get a file each")
	flags.StringVar(&f.arrivals, "write-arrivals", "", "write each arriving cell to this CSV `file`, which replay reads")
	f.report.addTo(cmd)
	complete(cmd, "baseline", spec.Names(spec.Fabrics()))
}

// addTrafficFlags adds the flags that choose synthetic traffic, bar its load.
func addTrafficFlags(cmd *cobra.Command, p *results.Point) {
	cmd.Flags().StringVar(&p.Pattern, "pattern", "uniform", "who sends to whom, as name or name:key=value,...")
	cmd.Flags().StringVar(&p.Arrivals, "arrivals", "bernoulli", "when cells arrive, as name or name:key=value,...")
	complete(cmd, "pattern", spec.Names(spec.Patterns))
	complete(cmd, "arrivals", spec.Names(spec.Arrivals))
}

// noArgs refuses the arguments of a command that takes only flags.
func noArgs(cmd *cobra.Command, args []string) error {
	if len(args) > 0 {
		return usage.Errorf("%s takes only flags, and %q is not one", cmd.Name(), args[0])
	}
	return nil
}
