package results

import (
	"github.com/switchsim/switchsim/switchsim"
)

// Compare sets Versus in each record to its difference from the record that
// has the baseline as its scheduler and is otherwise the same point. Where
// there is no such record, or either has no delay, it clears Versus.
func Compare(records []Record, baseline string) {
	baselines := map[string]*Record{}
	for k, r := range records {
		if r.Scheduler == baseline && r.Error == "" {
			baselines[r.apartFromScheduler()] = &records[k]
		}
	}
	for k, r := range records {
		records[k].Versus = nil
		base := baselines[r.apartFromScheduler()]
		if base == nil || r.Scheduler == baseline || r.Error != "" {
			continue
		}
		if d, ok := switchsim.Compare(r.Result, base.Result); ok {
			records[k].Versus = &Versus{Baseline: baseline, Difference: d}
		}
	}
}

func (p Point) apartFromScheduler() string {
	p.Scheduler, p.PluginSHA256 = "", ""
	return p.Key()
}
