package cli

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/table"
	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// printReplay adds to the table of records what only a replay has.
func (a *app) printReplay(records []results.Record) error {
	records = slices.DeleteFunc(slices.Clone(records), func(r results.Record) bool { return r.Replay == nil })
	if len(records) == 0 {
		return nil
	}
	first := records[0]
	if first.IsDemand() {
		return a.printDemand(records)
	}
	replay, packets := first.Replay, first.Packets
	rowsAre := "packets"
	if first.Flows != nil {
		rowsAre = "flows"
	}
	facts := [][]string{
		{rowsAre, fmt.Sprintf("%d read = %d replayed + %d skipped", packets.Read, packets.Replayed, packets.Skipped) + wording.When(packets.Skipped > 0, " (%s)", counts(packets.SkippedBy))},
		{"cells", describeCells(first.Cells.Arrived, first.Trace.CellBytes, replay.PaddingBytes)},
		{"slots", strconv.FormatInt(replay.Slots, 10) + wording.When(replay.SlotSeconds > 0, " of %s", inSeconds(replay.SlotSeconds))},
	}
	if replay.Synthetic {
		facts = append(facts, []string{"traffic", "synthetic: made up by switchsim, not captured from a network"})
	}
	out := a.out()
	if rows := delayRows(records); len(rows) > 1 {
		fmt.Fprintln(out)
		if err := out.Rows(rows, table.Needs{Vital: []string{"unit", "mean"}, Spare: []string{"p99", "max", "p50"}}); err != nil {
			return err
		}
	}
	fmt.Fprintln(out)
	if err := out.Facts(facts); err != nil || len(replay.InputLoads) == 0 {
		return err
	}
	fmt.Fprintln(out)
	return out.Matrix(loadRows(replay, out.Width))
}

// delayRows has the delays that the table of records lacks.
func delayRows(records []results.Record) [][]string {
	rows := [][]string{{"delay of", "scheduler", "unit", "mean", "p50", "p99", "max"}}
	inSlots := func(what, scheduler string, d *switchsim.Delay) {
		if d != nil {
			rows = append(rows, []string{what, scheduler, "slots", fmt.Sprintf("%.3f", d.Mean), fmt.Sprint(d.P50), fmt.Sprint(d.P99), fmt.Sprint(d.Max)})
		}
	}
	inTime := func(what, scheduler string, d *results.Seconds) {
		if d != nil {
			rows = append(rows, []string{what, scheduler, "time", inSeconds(d.Mean), inSeconds(d.P50), inSeconds(d.P99), inSeconds(d.Max)})
		}
	}
	for _, r := range records {
		inTime("cells in the switch", r.Scheduler, r.Replay.DelaySeconds)
	}
	for _, r := range records {
		inTime("flows, to completion", r.Scheduler, r.Replay.FCTSeconds)
		inSlots("packets in the switch", r.Scheduler, r.PacketDelay)
		inTime("packets in the switch", r.Scheduler, r.Replay.PacketDelaySeconds)
	}
	inSlots("packets before their link", "any", records[0].Replay.LinkWait)
	inTime("packets before their link", "any", records[0].Replay.LinkWaitSeconds)
	return rows
}

// Past mostPorts, a table shows only the busiest fewPorts.
const mostPorts, fewPorts = 64, 16

// shownPorts picks the ports of a table, in order: all, or the busiest of too many.
func shownPorts(ports []int, busy func(port int) float64) []int {
	if len(ports) > mostPorts {
		slices.SortStableFunc(ports, func(a, b int) int { return cmp.Compare(busy(b), busy(a)) })
		ports = ports[:fewPorts]
		slices.Sort(ports)
	}
	return ports
}

// loadRows shows the load offered to each port, a few ports to a line.
func loadRows(replay *results.Replay, width int) (rows [][]string) {
	all := make([]int, len(replay.InputLoads))
	for port := range all {
		all[port] = port
	}
	shown := shownPorts(all, func(port int) float64 { return max(replay.InputLoads[port], replay.OutputLoads[port]) })
	format, widest := "%.2f", len("  0.00")
	if max(slices.Max(replay.InputLoads), slices.Max(replay.OutputLoads)) < 0.1 {
		format, widest = "%.2g", len("  0.0012")
	}
	perLine := fewPorts
	for width > 0 && perLine > 1 && len("output load")+perLine*widest > width {
		perLine /= 2
	}
	for line := range slices.Chunk(shown, perLine) {
		ports, inputs, outputs := []string{"port"}, []string{"input load"}, []string{"output load"}
		for _, port := range line {
			ports = append(ports, strconv.Itoa(port))
			inputs = append(inputs, fmt.Sprintf(format, replay.InputLoads[port]))
			outputs = append(outputs, fmt.Sprintf(format, replay.OutputLoads[port]))
		}
		rows = append(rows, ports, inputs, outputs)
	}
	if len(shown) < len(all) {
		rows = append(rows, []string{fmt.Sprintf("These are the busiest %d of %d ports; --format json has all.", len(shown), len(all))})
	}
	return rows
}

func describeCells(cells int64, cellBytes int, padding int64) string {
	return fmt.Sprintf("%d of %d bytes, with %d bytes of padding (%.1f%%)", cells, cellBytes, padding,
		100*float64(padding)/float64(max(cells*int64(cellBytes), 1)))
}

func counts(by map[string]int64) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(by)) {
		parts = append(parts, fmt.Sprintf("%s: %d", name, by[name]))
	}
	return strings.Join(parts, ", ")
}

func inSeconds(x float64) string {
	for _, unit := range []string{"s", "ms", "µs"} {
		if x >= 1 || x == 0 {
			return fmt.Sprintf("%.4g %s", x, unit)
		}
		x *= 1000
	}
	return fmt.Sprintf("%.4g ns", x)
}
