package cli

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/traffic/trace"
)

func writeInfoCSV(w io.Writer, info *trace.Info) error {
	return csv.NewWriter(w).WriteAll([][]string{
		{"packets", "wire_bytes", "ip_packets", "span_seconds", "replayed", "skipped", "cells", "padding_bytes"},
		{
			fmt.Sprint(info.Packets), fmt.Sprint(info.WireBytes), fmt.Sprint(info.IPPackets), strconv.FormatFloat(info.SpanSeconds, 'f', -1, 64),
			fmt.Sprint(info.Replayed), fmt.Sprint(info.Skipped), fmt.Sprint(info.Cells), fmt.Sprint(info.PaddingBytes),
		},
	})
}

func printInfo(w io.Writer, info *trace.Info) error {
	span := strconv.FormatFloat(info.SpanSeconds, 'f', -1, 64) + " s" +
		wording.When(info.Clock != trace.Clock{}, " (%s s as replayed)", strconv.FormatFloat(info.ReplaySeconds, 'f', -1, 64))
	if info.OfCells {
		span = fmt.Sprintf("%d slots", info.Slots)
	}
	var facts [][]string
	for _, row := range [][]string{
		{"traffic", wording.When(info.Synthetic, "synthetic: made up by switchsim, not captured from a network")},
		{"packets", fmt.Sprint(info.Packets)},
		{"wire bytes", fmt.Sprint(info.WireBytes)},
		{"capture headers", wording.When(info.CaptureHeaderBytes > 0, "%d of those bytes, which make no cells", info.CaptureHeaderBytes)},
		{"IP packets", fmt.Sprint(info.IPPackets)},
		{"span", span},
		{"link types", counts(info.LinkTypes)},
		{"tunnels", counts(info.Tunnels)},
		{"hosts", wording.When(info.Hosts > 0, "%d", info.Hosts)},
		{"skipped", fmt.Sprint(info.Skipped) + wording.When(info.Skipped > 0, " (%s)", counts(info.SkippedBy))},
		{"gaps shortened", wording.When(info.Clock.Shortened > 0, "%d", info.Clock.Shortened)},
		{"cells", describeCells(info.Cells, info.CellBytes, info.PaddingBytes)},
	} {
		if row[1] != "" {
			facts = append(facts, row)
		}
	}
	out := table.To(w)
	if err := out.Facts(facts); err != nil || info.Cells == 0 {
		return err
	}
	if len(info.Talkers) > 0 {
		rows := [][]string{{"top talkers", "bytes sent", "bytes received"}}
		for _, t := range info.Talkers {
			if strings.ContainsFunc(t.Host, unicode.IsControl) { // a name from a text trace
				t.Host = strconv.Quote(t.Host)
			}
			rows = append(rows, []string{t.Host, fmt.Sprint(t.SentBytes), fmt.Sprint(t.ReceivedBytes)})
		}
		fmt.Fprintln(w)
		if err := out.Matrix(rows); err != nil {
			return err
		}
	}
	if err := out.Text("\ncells from each input (row) to each output (column), under the map " + info.Map + "\n"); err != nil {
		return err
	}
	return out.Matrix(matrixRows(info))
}

// matrixRows leaves out the ports without traffic, often most of them.
func matrixRows(info *trace.Info) [][]string {
	inputs, allInputs := matrixPorts(info.InputCells)
	outputs, allOutputs := matrixPorts(info.OutputCells)
	heading, totals := []string{""}, []string{"all"}
	for _, output := range outputs {
		heading, totals = append(heading, strconv.Itoa(output)), append(totals, fmt.Sprint(info.OutputCells[output]))
	}
	rows := [][]string{append(heading, "all")}
	for _, input := range inputs {
		rows = append(rows, slices.Concat([]string{strconv.Itoa(input)}, slices.Repeat([]string{"."}, len(outputs)), []string{fmt.Sprint(info.InputCells[input])}))
	}
	for _, q := range info.Matrix {
		row, hasRow := slices.BinarySearch(inputs, q.Input)
		column, hasColumn := slices.BinarySearch(outputs, q.Output)
		if hasRow && hasColumn {
			rows[1+row][1+column] = fmt.Sprint(q.Cells)
		}
	}
	rows = append(rows, append(totals, fmt.Sprint(info.Cells)))
	if len(inputs) < allInputs || len(outputs) < allOutputs {
		rows = append(rows, []string{fmt.Sprintf("These are the busiest %d of %d inputs and %d of %d outputs with traffic; --format json has all.",
			len(inputs), allInputs, len(outputs), allOutputs)})
	}
	return rows
}

// matrixPorts returns the ports to show, and how many have traffic.
func matrixPorts(cells []int64) (shown []int, active int) {
	var ports []int
	for port, n := range cells {
		if n > 0 {
			ports = append(ports, port)
		}
	}
	return shownPorts(ports, func(port int) float64 { return float64(cells[port]) }), len(ports)
}
