package cli

import (
	"fmt"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results"
)

// printDemand is printReplay for records that cleared a demand.
func (a *app) printDemand(records []results.Record) error {
	first := records[0]
	amount := wording.Count(first.Cells.Arrived, "cell")
	if first.Trace.DemandUnit == "bytes" {
		amount = wording.Count(first.Replay.WireBytes, "byte") + ", in cells: " + describeCells(first.Cells.Arrived, first.Trace.CellBytes, first.Replay.PaddingBytes)
	}
	facts := [][]string{{"demand", amount}, {"queues", wording.Grouped(len(first.Replay.Matrix)) + " of " + wording.Grouped(first.Ports*first.Ports)}}
	if slot := first.Replay.SlotSeconds; slot > 0 {
		facts = append(facts, []string{"slot", inSeconds(slot)})
		for _, r := range records {
			facts = append(facts, []string{"makespan of " + r.Scheduler, inSeconds(slot * float64(r.Makespan))})
		}
	}
	fmt.Fprintln(a.stdout)
	return a.out().Facts(facts)
}
