package results_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

func TestWriteCSV(t *testing.T) {
	point := results.Point{Pattern: "uniform", Load: 0.9,
		Config: switchsim.Config{Scheduler: "minsum:iterations=8,weight=sqrt", Ports: 32, Seed: math.MaxUint64}}
	trace := results.Point{Trace: &results.TraceSetup{CellBytes: 64, Files: []results.File{{Name: "=cmd|\"x\"\n.pcap"}}}}
	cases := []struct {
		record results.Record
		want   map[string]string
	}{
		{
			results.Record{Point: point,
				Result: switchsim.Result{Verdict: switchsim.Stable, Delay: &switchsim.Delay{Mean: 1.0 / 3, CI95: new(0.25), P99: 16}},
				Versus: &results.Versus{Baseline: "mwm", Difference: switchsim.Difference{Mean: -0.5}}},
			map[string]string{"scheduler": point.Scheduler, "scheduler_name": "minsum", "seed": "18446744073709551615",
				"delay_mean": "0.3333333333333333", "delay_ci95": "0.25", "delay_p99": "16", "delay_difference": "-0.5",
				"delay_difference_ci95": "", "speedup": "1", "loss_rate": "0", "cell_bytes": "", "packets_read": ""},
		},
		{
			results.Record{Point: point, Result: switchsim.Result{Verdict: switchsim.Unstable, Throughput: 0.82}},
			map[string]string{"verdict": "unstable", "throughput": "0.82", "delay_mean": "", "delay_max": ""},
		},
		{
			results.Record{Point: point, Error: "-1 is no port", Result: switchsim.Result{Throughput: 0.5}},
			map[string]string{"error": "'-1 is no port", "load": "0.9", "throughput": "", "cells_arrived": ""},
		},
		{
			results.Record{Point: trace, Packets: &results.Packets{Read: 7}},
			map[string]string{"trace": "'=cmd|\"x\"\n.pcap", "load": "", "slots": "", "replications": "", "packets_read": "7", "packets_lost": "0"},
		},
	}
	var records []results.Record
	for _, c := range cases {
		records = append(records, c.record)
	}
	var out bytes.Buffer
	if err := results.WriteCSV(&out, records); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(&out).ReadAll() // refuses rows of unequal length
	if err != nil || len(rows) != len(cases)+1 {
		t.Fatalf("read %d rows: %v", len(rows), err)
	}
	column := map[string]int{}
	for i, name := range rows[0] {
		if _, twice := column[name]; twice {
			t.Errorf("two columns are called %s", name)
		}
		column[name] = i
	}
	for i, c := range cases {
		for name, want := range c.want {
			if at, ok := column[name]; !ok || rows[i+1][at] != want {
				t.Errorf("row %d: %s = %q, want %q", i+1, name, rows[i+1][at], want)
			}
		}
	}
}

func TestEveryColumnIsDocumented(t *testing.T) {
	doc, err := os.ReadFile("../docs/reports.md")
	if err != nil {
		t.Fatal(err)
	}
	var header strings.Builder
	if err := results.WriteCSV(&header, nil); err != nil {
		t.Fatal(err)
	}
	for name := range strings.SplitSeq(strings.TrimSpace(header.String()), ",") {
		if !bytes.Contains(doc, []byte("`"+name+"`")) {
			t.Errorf("docs/reports.md lacks the column %s", name)
		}
	}
}
