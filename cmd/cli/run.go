package cli

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/traffic"
)

func (a *app) runCommand() *cobra.Command {
	var (
		f      simulationFlags
		point  results.Point
		warmup string
	)
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Simulate synthetic traffic under one or more schedulers",
		Long: `Simulate synthetic traffic under one or more schedulers. All of them see the
same cells. "switchsim list" names the schedulers, patterns and arrival processes.`,
		Example: `  switchsim run --pattern diagonal --load 0.95 --scheduler mwm --scheduler minsum:weight=sqrt
  switchsim run --scheduler minsum:iterations=4 --audit --format json
  switchsim run --arrivals onoff:burst=8 --scheduler islip --buffer 64 --precision 0.02`,
		Args: noArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if f.config.Warmup, err = parseWarmup(warmup); err != nil {
				return err
			}
			if f.config.Replications < 1 {
				return usage.Errorf("replications must be at least 1, not %d", f.config.Replications)
			}
			if f.config.Replications > 1 && f.departures+f.arrivals != "" {
				return usage.Errorf("--departures and --write-arrivals record one run, so they cannot go with --replications")
			}
			if point.Load == 0 {
				return usage.Errorf("load must be above 0")
			}
			if err := defaultToMatrix(cmd, &f.config.Ports, &point); err != nil {
				return err
			}
			records, err := a.simulate(cmd.Context(), new(experiments.Runner), &f, point)
			return errors.Join(a.printRecords(f.format, records), err)
		},
	}
	addTrafficFlags(cmd, &point)
	flags := cmd.Flags()
	flags.Float64Var(&point.Load, "load", 0.9, "cells offered per input per slot; without it a matrix pattern keeps its own rates")
	flags.Int64Var(&f.config.Slots, "slots", 100000, "measured slots")
	flags.StringVar(&warmup, "warmup", "auto", "`slots` to run before measuring, or auto")
	f.addTo(cmd, 32)
	flags.IntVar(&f.config.Replications, "replications", 1, "independent runs to take the interval from, in place of batches of one")
	flags.Float64Var(&f.config.Precision, "precision", 0, "run on until the 95% interval is within this share of the mean delay, such as 0.02")
	flags.Int64Var(&f.config.MaxSlots, "max-slots", 0, "the most slots that --precision may measure (default 64 times --slots)")
	return cmd
}

func parseWarmup(text string) (*int64, error) {
	if strings.EqualFold(text, "auto") {
		return nil, nil
	}
	slots, err := strconv.ParseInt(plainWhole(text), 10, 64)
	if err != nil {
		return nil, usage.Errorf("--warmup must be a number of slots or auto, not %q", text)
	}
	return &slots, nil
}

// defaultToMatrix lets a rate matrix settle the port count and the load,
// unless their flags were given.
func defaultToMatrix(cmd *cobra.Command, ports *int, p *results.Point) error {
	if spec.FileOf(p.Pattern) == "" {
		return nil
	}
	if !cmd.Flags().Changed("load") {
		p.Load = 0
	}
	if !cmd.Flags().Changed("ports") {
		model, err := traffic.Open(traffic.Setup{Pattern: p.Pattern, Load: 1})
		if err != nil {
			return err
		}
		*ports = model.Ports()
	}
	return nil
}
