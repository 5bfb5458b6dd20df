package results

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results/internal/metric"
	"github.com/switchsim/switchsim/switchsim"
)

type (
	row    = metric.Metric[Record]
	figure = metric.Figure[Record]
)

func init() { metric.Declare(metrics) }

// metrics has a row for each figure of a record that is one number or word.
// The CSV columns, the terminal's table and the report's figures are all made
// from it. The table and the report take the rows in this order.
var metrics = slices.Concat(demandMetrics, trafficMetrics, flowMetrics, delayMetrics, occupancyMetrics, schedulerMetrics, circuitMetrics, replayMetrics)

var trafficMetrics = []row{
	{Name: "verdict", Heading: "verdict", Text: func(r *Record) string { return string(r.Verdict) }},
	{Name: "warmup_slots", Count: func(r *Record) int64 { return r.WarmupSlots }},
	{Name: "measured_slots", Count: func(r *Record) int64 { return r.MeasuredSlots }},
	{Name: "offered_load", Number: func(r *Record) float64 { return r.Offered }},
	{
		Name: "throughput", Number: func(r *Record) float64 { return r.Throughput },
		Heading: "throughput", Show: showThroughput,
		Figure: &figure{
			File: "throughput", Title: "Throughput", Axis: "Throughput (cells per output per slot)",
			Interval: func(r *Record) (low, high float64, ok bool) { return around(r.Throughput, r.ThroughputCI95) },
		},
	},
	{Name: "throughput_ci95", Has: func(r *Record) bool { return r.ThroughputCI95 != nil }, Number: func(r *Record) float64 { return *r.ThroughputCI95 }},
	{
		Name: "loss_rate", Number: func(r *Record) float64 { return r.LossRate },
		Heading: "loss", Show: showLoss,
		Figure: &figure{
			File: "loss", Title: "Loss", Axis: "Loss (share of offered cells)", Log: true,
			Interval: lossInterval, Zero: showLoss, Dull: func(r *Record) bool { return r.LossRate == 0 },
		},
	},
	{Name: "loss_low", Has: hasLossInterval, Number: func(r *Record) float64 { return r.LossInterval[0] }},
	{Name: "loss_high", Has: hasLossInterval, Number: func(r *Record) float64 { return r.LossInterval[1] }},
	{Name: "offered_cells", Has: func(r *Record) bool { return r.OfferedCells != 0 }, Count: func(r *Record) int64 { return r.OfferedCells }},
	{Name: "cells_arrived", Count: func(r *Record) int64 { return r.Cells.Arrived }},
	{Name: "cells_departed", Count: func(r *Record) int64 { return r.Cells.Departed }},
	{Name: "cells_dropped", Count: func(r *Record) int64 { return r.Cells.Dropped }},
	{Name: "cells_queued", Count: func(r *Record) int64 { return r.Cells.Queued }},
	{Name: "backlog_mean", Number: func(r *Record) float64 { return r.Backlog.Mean }},
	{Name: "backlog_peak", Count: func(r *Record) int64 { return r.Backlog.Peak }},
	{
		Name: "backlog_oldest_age", Has: func(r *Record) bool { return r.Backlog.Oldest != nil },
		Count: func(r *Record) int64 { return r.Backlog.Oldest.Age },
	},
	{Name: "fairness", Number: func(r *Record) float64 { return r.Fairness }},
}

var delayMetrics = slices.Concat(
	delayRows("delay", func(r *Record) *switchsim.Delay { return r.Delay }, map[string]row{
		"mean": {Heading: "mean delay", Figure: &figure{File: "delay", Title: "Mean delay", Axis: "Mean delay (slots)", Log: true}},
		"p50":  {Heading: "p50"},
		"p99":  {Heading: "p99", Figure: &figure{File: "p99-delay", Title: "p99 delay", Axis: "99th percentile of delay (slots)", Log: true}},
		"max":  {Heading: "max"},
	}),
	delayRows("packet_delay", func(r *Record) *switchsim.Delay { return r.PacketDelay }, map[string]row{
		"mean": {Heading: "packet delay", Figure: &figure{File: "packet-delay", Title: "Packet delay", Axis: "Mean packet delay (slots)", Log: true}},
	}),
	[]row{
		{Name: "baseline", Has: compared, Text: func(r *Record) string { return r.Versus.Baseline }},
		{
			Name: "delay_difference", Has: compared, Number: func(r *Record) float64 { return r.Versus.Mean },
			Heading: versusHeading,
			Show: func(r *Record) string {
				return wording.When(r.Versus.Mean >= 0, "+") + estimate(r.Versus.Mean, r.Versus.CI95)
			},
		},
		{
			Name: "delay_difference_ci95", Has: func(r *Record) bool { return compared(r) && r.Versus.CI95 != nil },
			Number: func(r *Record) float64 { return *r.Versus.CI95 },
		},
		{Name: "delay_difference_paired", Has: compared, Text: func(r *Record) string { return strconv.FormatBool(r.Versus.Paired) }},
	})

var occupancyMetrics = slices.Concat(
	levelRows("queue", func(r *Record) switchsim.Levels { return r.Occupancy.Queue }),
	levelRows("input", func(r *Record) switchsim.Levels { return r.Occupancy.Input }),
	levelRows("output", func(r *Record) switchsim.Levels { return r.Occupancy.Output }))

func levelRows(place string, of func(*Record) switchsim.Levels) []row {
	has, prefix := func(r *Record) bool { return r.Occupancy != nil }, place+"_occupancy_"
	return []row{
		{Name: prefix + "p99", Has: has, Count: func(r *Record) int64 { return of(r).P99 }},
		{Name: prefix + "p999", Has: has, Count: func(r *Record) int64 { return of(r).P999 }},
		{
			Name: prefix + "max", Has: has, Count: func(r *Record) int64 { return of(r).Max },
			Heading: place + " p99/p999/max", Show: func(r *Record) string { return fmt.Sprintf("%d/%d/%d", of(r).P99, of(r).P999, of(r).Max) },
		},
	}
}

var schedulerMetrics = []row{
	{Name: "matching_size", Has: func(r *Record) bool { return r.MatchingSize != 0 }, Number: func(r *Record) float64 { return r.MatchingSize }},
	{
		Name: "iterations_mean", Has: iterated, Number: func(r *Record) float64 { return r.Iterations.Mean },
		Heading: "iterations", Show: func(r *Record) string { return fmt.Sprintf("%.1f", r.Iterations.Mean) },
	},
	{Name: "iterations_max", Has: iterated, Count: func(r *Record) int64 { return int64(r.Iterations.Max) }},
	{Name: "iterations_raw_matching", Has: iterated, Number: func(r *Record) float64 { return r.Iterations.RawMatching }},
	{Name: "exchanges_mean", Has: exchanged, Number: func(r *Record) float64 { return r.Exchanges.Mean }},
	{Name: "exchanges_max", Has: exchanged, Count: func(r *Record) int64 { return int64(r.Exchanges.Max) }, Heading: "exchanges"},
	{Name: "exchanges_bits", Has: exchanged, Count: func(r *Record) int64 { return int64(r.Exchanges.Bits) }, Heading: "bits"},
	{
		Name: "max_weight_reached", Has: audited, Number: func(r *Record) float64 { return r.MaxWeight.Reached },
		Heading: "at max weight", Show: func(r *Record) string { return fmt.Sprintf("%.1f%%", 100*r.MaxWeight.Reached) },
	},
	{
		Name: "max_weight_mean_share", Has: audited, Number: func(r *Record) float64 { return r.MaxWeight.MeanShare },
		Heading: "weight share", Show: func(r *Record) string { return fmt.Sprintf("%.2f%%", 100*r.MaxWeight.MeanShare) },
		Figure: &figure{File: "weight-share", Title: "Share of the maximum weight", Axis: "Mean share of the maximum weight", Include: []float64{1}},
	},
}

var replayMetrics = []row{
	{Name: "packets_read", Has: hasPackets, Count: func(r *Record) int64 { return r.Packets.Read }},
	{Name: "packets_replayed", Has: hasPackets, Count: func(r *Record) int64 { return r.Packets.Replayed }},
	{Name: "packets_skipped", Has: hasPackets, Count: func(r *Record) int64 { return r.Packets.Skipped }},
	{
		Name: "packets_lost", Has: hasPackets, Count: func(r *Record) int64 { return r.PacketsLost },
		Heading: "packets lost", Show: func(r *Record) string {
			return wording.When(r.Buffered() && (r.PacketDelay != nil || r.PacketsLost > 0), "%d", r.PacketsLost)
		},
	},
	{Name: "synthetic_trace", Has: replayed, Text: func(r *Record) string { return strconv.FormatBool(r.Replay.Synthetic) }},
	{Name: "wire_bytes", Has: replayed, Count: func(r *Record) int64 { return r.Replay.WireBytes }},
	{Name: "padding_bytes", Has: replayed, Count: func(r *Record) int64 { return r.Replay.PaddingBytes }},
	{
		Name: "link_wait_mean", Has: func(r *Record) bool { return replayed(r) && r.Replay.LinkWait != nil },
		Number: func(r *Record) float64 { return r.Replay.LinkWait.Mean },
	},
	{
		Name: "slot_seconds", Has: func(r *Record) bool { return replayed(r) && r.Replay.SlotSeconds != 0 },
		Number: func(r *Record) float64 { return r.Replay.SlotSeconds },
	},
}

func compared(r *Record) bool   { return r.Versus != nil }
func iterated(r *Record) bool   { return r.Iterations != nil }
func exchanged(r *Record) bool  { return r.Exchanges != nil }
func audited(r *Record) bool    { return r.MaxWeight != nil }
func hasPackets(r *Record) bool { return r.Packets != nil }
func replayed(r *Record) bool   { return r.Replay != nil }

// delayRows returns a row for each figure of a [switchsim.Delay]. Those that
// are printed or drawn take their Heading and Figure from shown.
func delayRows(prefix string, of func(*Record) *switchsim.Delay, shown map[string]row) []row {
	has := func(r *Record) bool { return of(r) != nil }
	rows := []row{
		{
			Name: "mean", Has: has, Number: func(r *Record) float64 { return of(r).Mean },
			Show: func(r *Record) string { return estimate(of(r).Mean, of(r).CI95) },
		},
		{Name: "p50", Has: has, Count: func(r *Record) int64 { return of(r).P50 }},
		{Name: "p90", Has: has, Count: func(r *Record) int64 { return of(r).P90 }},
		{Name: "p99", Has: has, Count: func(r *Record) int64 { return of(r).P99 }},
		{Name: "p999", Has: has, Count: func(r *Record) int64 { return of(r).P999 }},
		{Name: "max", Has: has, Count: func(r *Record) int64 { return of(r).Max }},
		{Name: "ci95", Has: func(r *Record) bool { return has(r) && of(r).CI95 != nil }, Number: func(r *Record) float64 { return *of(r).CI95 }},
	}
	for k := range rows {
		m, look := &rows[k], shown[rows[k].Name]
		if look.Figure != nil {
			look.Figure.Steady = true
			if m.Name == "mean" {
				look.Figure.Interval = func(r *Record) (low, high float64, ok bool) { return around(of(r).Mean, of(r).CI95) }
			}
		}
		m.Name, m.Heading, m.Figure = prefix+"_"+m.Name, look.Heading, look.Figure
	}
	return rows
}
