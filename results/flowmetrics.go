package results

import (
	"fmt"
	"slices"

	"github.com/switchsim/switchsim/switchsim"
)

var flowMetrics = slices.Concat(
	[]row{
		{Name: "flows_arrived", Has: hasFlows, Count: func(r *Record) int64 { return r.Flows.Arrived }},
		{Name: "flows_completed", Has: hasFlows, Count: func(r *Record) int64 { return r.Flows.Completed }, Heading: "flows"},
		{Name: "flows_unfinished", Has: hasFlows, Count: func(r *Record) int64 { return r.Flows.Unfinished }},
		{Name: "flows_measured", Has: hasFlows, Count: func(r *Record) int64 { return r.Flows.Measured }},
		{Name: "flows_mean_cells", Has: hasFlows, Number: func(r *Record) float64 { return r.Flows.MeanCells }},
		{Name: "flow_sizes_between", Has: hasFlowSizes, Text: func(r *Record) string { return r.FlowSizes.Between }},
		{Name: "flow_sizes_mean_bytes", Has: hasFlowSizes, Number: func(r *Record) float64 { return r.FlowSizes.MeanBytes }},
	},
	delayRows("fct", completionTime, map[string]row{
		"mean": {Heading: "mean FCT", Figure: &figure{File: "fct", Title: "Mean completion time", Axis: "Mean flow completion time (slots)", Log: true}},
	}),
	[]row{
		{
			Name: "slowdown_mean", Has: hasSlowdown, Number: func(r *Record) float64 { return r.Flows.Slowdown.Mean },
			Heading: "slowdown", Show: func(r *Record) string { return estimate(r.Flows.Slowdown.Mean, r.Flows.Slowdown.CI95) },
			Figure: &figure{
				File: "slowdown", Title: "Mean slowdown", Axis: "Mean slowdown", Log: true, Steady: true,
				Interval: func(r *Record) (low, high float64, ok bool) {
					return around(r.Flows.Slowdown.Mean, r.Flows.Slowdown.CI95)
				},
			},
		},
		{
			Name: "slowdown_p50", Has: hasSlowdown, Number: func(r *Record) float64 { return r.Flows.Slowdown.P50 },
			Figure: &figure{File: "median-slowdown", Title: "Median slowdown", Axis: "Median slowdown", Log: true, Steady: true},
		},
		{Name: "slowdown_p90", Has: hasSlowdown, Number: func(r *Record) float64 { return r.Flows.Slowdown.P90 }},
		{
			Name: "slowdown_p99", Has: hasSlowdown, Number: func(r *Record) float64 { return r.Flows.Slowdown.P99 },
			Heading: "p99 slowdown", Show: func(r *Record) string { return fmt.Sprintf("%.2f", r.Flows.Slowdown.P99) },
			Figure: &figure{File: "p99-slowdown", Title: "p99 slowdown", Axis: "99th percentile of slowdown", Log: true, Steady: true},
		},
		{Name: "slowdown_p999", Has: hasSlowdown, Number: func(r *Record) float64 { return r.Flows.Slowdown.P999 }},
		{Name: "slowdown_max", Has: hasSlowdown, Number: func(r *Record) float64 { return r.Flows.Slowdown.Max }},
		{
			Name: "slowdown_ci95", Has: func(r *Record) bool { return hasSlowdown(r) && r.Flows.Slowdown.CI95 != nil },
			Number: func(r *Record) float64 { return *r.Flows.Slowdown.CI95 },
		},
	})

func hasFlows(r *Record) bool     { return r.Flows != nil }
func hasFlowSizes(r *Record) bool { return r.FlowSizes != nil }
func hasSlowdown(r *Record) bool  { return r.Flows != nil && r.Flows.Slowdown != nil }

func completionTime(r *Record) *switchsim.Delay {
	if r.Flows == nil {
		return nil
	}
	return r.Flows.FCT
}
