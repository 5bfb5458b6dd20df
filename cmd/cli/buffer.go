package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/version"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// bufferRecord is a line of buffer's JSON. The buffer that was sought is null if none was found.
type bufferRecord struct {
	Format  int    `json:"format"`
	Version string `json:"version"`
	Model   int    `json:"model"`
	results.Point
	PerQueue *int    `json:"buffer"` // these two hide the point's
	PerInput *int    `json:"input_buffer"`
	Loss     float64 `json:"loss"`
	Per      string  `json:"per"`
	Bytes    int64   `json:"bytes,omitempty"`
	experiments.BufferSize
}

func (a *app) bufferCommand() *cobra.Command {
	var (
		f    pointFlags
		form format
		loss float64
		per  string
	)
	cmd := &cobra.Command{
		Use:   "buffer [FILE...]",
		Short: "Find the least buffer for a given loss",
		Long: `Find the least buffer whose 95% loss interval lies below --loss, for synthetic
traffic or, given files, for a trace. A loss of 1e-6 takes minutes.`,
		Example: `  switchsim buffer --loss 1e-4 --ports 8 --load 0.8 --scheduler islip
  switchsim buffer --loss 1e-2 --per queue builtin:synthetic --ports 8`,
		RunE: func(cmd *cobra.Command, files []string) error {
			if per != "input" && per != "queue" {
				return fmt.Errorf("--per: %w", usage.Unknown("buffer", per, []string{"input", "queue"}))
			}
			runner := &experiments.Runner{Stdin: a.stdin}
			defer runner.Close()
			points, err := a.points(runner, &f, files...)
			if err != nil {
				return err
			}
			cellBytes, _ := cmd.Flags().GetInt64("cell-bytes")
			if cellBytes < 1 || cellBytes > 1<<16 {
				return usage.Errorf("cell bytes must be from 1 to %d, not %d", 1<<16, cellBytes)
			}
			var records []bufferRecord
			var failures []error
			for _, p := range points {
				goal := experiments.BufferGoal{Loss: loss, PerQueue: per == "queue", FixedLength: cmd.Flags().Changed("slots")}
				size, err := a.findBuffer(cmd.Context(), runner, p, goal)
				if failures = append(failures, err); stopsAll(cmd.Context(), err) {
					break
				}
				if err != nil {
					continue
				}
				r := bufferRecord{
					Format: results.Format, Version: version.String(), Model: switchsim.ModelVersion,
					Point: p, Loss: loss, Per: per, Bytes: int64(size.Cells) * cellBytes, BufferSize: size,
				}
				var found *int
				if size.Cells > 0 {
					found = &size.Cells
				}
				if r.PerQueue, r.PerInput = new(0), found; goal.PerQueue {
					r.PerQueue, r.PerInput = found, new(0)
				}
				records = append(records, r)
			}
			return errors.Join(a.printBuffers(form, records), errors.Join(failures...))
		},
	}
	cmd.Flags().Float64Var(&loss, "loss", 1e-6, "the share of offered cells that may be dropped")
	cmd.Flags().StringVar(&per, "per", "input", "size the buffer that an input's queues share, or that of each queue: input or queue")
	f.addTo(cmd, eitherTraffic, func(p parameter) bool {
		return !p.Extra && !strings.HasSuffix(p.Name, "buffer") && p.Name != "precision" && p.Name != "max_slots"
	})
	cmd.Flags().Lookup("slots").Usage = "measured slots of every probe; without it, a probe in doubt runs for longer"
	form.addTo(cmd)
	complete(cmd, "per", []string{"input", "queue"})
	return cmd
}

// findBuffer shows a bar for each probe, or off a terminal a line for each long one.
func (a *app) findBuffer(ctx context.Context, runner *experiments.Runner, p results.Point, goal experiments.BufferGoal) (experiments.BufferSize, error) {
	var bar *progress
	start := time.Now()
	goal.Started = func(cells int, probe results.Point) switchsim.Observer {
		label := p.Scheduler + ": trying " + cmp.Or(wording.When(cells == 0, "no limit"), wording.Count(cells, "cell")) +
			wording.When(p.Trace == nil, " for %s", wording.Count(probe.Slots, "slot"))
		bar.stop()
		if bar = a.startProgress(label, expectedSlots(probe.Config)); bar == nil && time.Since(start) > 2*time.Second {
			a.log.Info().Msg(label)
		}
		return switchsim.Observer{Progress: bar.set}
	}
	size, err := runner.LeastBuffer(ctx, p, goal)
	bar.stop()
	for _, warning := range size.Warnings {
		a.log.Warn().Msg(p.Scheduler + ": " + warning)
	}
	return size, err
}

func (a *app) printBuffers(f format, records []bufferRecord) error {
	if f == formatJSON || len(records) == 0 {
		return printJSON(a.stdout, records)
	}
	rows := [][]string{{"traffic", "ports", "load", "scheduler", "loss", "per", "cells", "bytes", "loss_rate", "loss_high", "lossless"}}
	for _, r := range records {
		row := []string{r.Traffic(), strconv.Itoa(r.Ports), wording.When(r.Load > 0, "%g", r.Load), r.Scheduler, fmt.Sprint(r.Loss), r.Per, "", "", "", "", wording.When(r.Lossless > 0, "%d", r.Lossless)}
		for _, p := range r.Probes {
			if p.Cells == r.Cells { // the last such probe is the longest
				copy(row[6:], []string{strconv.Itoa(r.Cells), fmt.Sprint(r.Bytes), fmt.Sprintf("%.3g", p.LossRate), fmt.Sprintf("%.3g", p.LossInterval[1])})
				if p.LossRate == 0 && f == formatTable {
					row[8] = "none in " + wording.Count(p.OfferedCells, "cell")
				}
			}
		}
		if f == formatTable {
			row[6] = cmp.Or(row[6], "not found")
		}
		rows = append(rows, row)
	}
	if f == formatTable {
		rows = table.Filled(rows)
	}
	return a.printRows(f, rows, table.Needs{Vital: []string{"cells"}, Spare: []string{"bytes", "loss_high", "loss_rate", "lossless"}})
}
