// Package results is the stored form of a run: the record, and its JSON and
// CSV forms. experiments.ReadResults reads the records of a result folder.
package results

import (
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic"
	"github.com/switchsim/switchsim/traffic/trace"
)

// Format is the version of the record and of the result folder.
const Format = 1

// A Point is everything that decides a result. It has either a pattern and an
// arrival process, or a trace.
type Point struct {
	switchsim.Config
	// PluginSHA256 is the digest of a plug-in's command, and of the files that it names.
	PluginSHA256 string `json:"plugin_sha256,omitempty"`

	Pattern       string `json:"pattern,omitempty"`
	PatternSHA256 string `json:"pattern_sha256,omitempty"` // of the file that a matrix pattern reads
	Arrivals      string `json:"arrivals,omitempty"`
	// With flows as the arrivals: the digest of their file of sizes, if any, and the size of a cell.
	ArrivalsSHA256 string `json:"arrivals_sha256,omitempty"`
	CellBytes      int    `json:"cell_bytes,omitempty"`

	Load  float64     `json:"load"` // 0 for a trace that keeps its own time
	Trace *TraceSetup `json:"trace,omitempty"`
	// ReconfigurationSeconds gives the reconfiguration delay as a time, which needs
	// a line rate. It is turned into slots when the point is checked, so no record has it.
	ReconfigurationSeconds float64 `json:"reconfiguration_seconds,omitempty"`
}

// TraceSetup says which files are replayed, and how packets become cells.
type TraceSetup struct {
	Files         []File  `json:"files"`
	Map           string  `json:"map"`
	MapSHA256     string  `json:"map_sha256,omitempty"` // of the file of subnets
	CellBytes     int     `json:"cell_bytes"`
	LineRate      float64 `json:"line_rate,omitempty"` // bits per second
	MaxGapSeconds float64 `json:"max_gap_seconds,omitempty"`
	// These are as in trace.Options, and empty at their defaults.
	Hosts    string `json:"hosts,omitempty"`
	Columns  string `json:"columns,omitempty"`
	TimeUnit string `json:"time_unit,omitempty"`
	Flows    bool   `json:"flows,omitempty"`

	// Demand says that the one file is no trace, but a matrix of what is there in slot 0.
	Demand     bool   `json:"demand,omitempty"`
	DemandUnit string `json:"demand_unit,omitempty"` // "cells" or "bytes"
	Labels     string `json:"labels,omitempty"`      // the edges of that matrix which are no amounts; "" is auto
}

// IsDemand reports whether the point clears a demand.
func (p Point) IsDemand() bool { return p.Trace != nil && p.Trace.Demand }

// Options returns how package trace is to cut the files for a switch.
func (t TraceSetup) Options(ports int) trace.Options {
	return trace.Options{
		Ports: ports, Map: t.Map, CellBytes: t.CellBytes, MaxGapSeconds: t.MaxGapSeconds,
		Hosts: t.Hosts, Columns: t.Columns, TimeUnit: t.TimeUnit, Flows: t.Flows,
	}
}

// Timing returns how the trace's time becomes slots. At a load other than 0 the
// line rate plays no part in that, and only says how long a slot is.
func (t TraceSetup) Timing(load float64) trace.Timing {
	if load != 0 {
		return trace.Timing{Load: load}
	}
	return trace.Timing{LineRate: t.LineRate}
}

// A File is an input, by the name that the user gave and by its content.
type File struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

// A Record is a point and what came of it.
type Record struct {
	Format  int    `json:"format"`
	Version string `json:"version"` // of the program
	Model   int    `json:"model"`   // switchsim.ModelVersion
	Point
	// BuiltIn marks a built-in scheduler that came after the first release, and
	// so tells it from a user's own of the same name.
	BuiltIn bool `json:"built_in,omitempty"`
	// Plugin is the command of a scheduler that --plugin named. It is shown, and never run.
	Plugin string `json:"plugin,omitempty"`
	// Error is why the point failed. The figures of such a record mean nothing.
	Error string `json:"error,omitempty"`
	switchsim.Result
	FlowSizes *traffic.FlowSizes `json:"flow_sizes,omitempty"` // generated flows only

	Packets *Packets `json:"packets,omitempty"` // replays only
	Replay  *Replay  `json:"replay,omitempty"`  // replays only
	// Versus is the mean delay less that of the baseline on the same cells.
	Versus *Versus `json:"versus,omitempty"`
	Timing Timing  `json:"timing"`
}

// Versus is a difference from a baseline scheduler.
type Versus struct {
	Baseline string `json:"baseline"`
	switchsim.Difference
}

// Timing is the only part of a record that differs between repeats.
type Timing struct {
	Seconds float64 `json:"seconds"`
	Kernels string  `json:"kernels"` // "avx2", "neon" or "go"
}
