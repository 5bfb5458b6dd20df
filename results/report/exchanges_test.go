package report

import (
	"fmt"
	"testing"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

func TestLocalSchedulersShareAnAxisOfExchanges(t *testing.T) {
	budget := func(n int) func(*results.Record) {
		return func(r *results.Record) { r.Exchanges = &switchsim.Exchanges{Max: n} }
	}
	p := of(record("minsum-local:rounds=1", 0.9, 9, budget(6)), record("minsum-local", 0.9, 7, budget(10)), record("minsum-local:bits=8", 0.9, 8, budget(10)),
		record("islip:iterations=3", 0.9, 30, budget(6)), record("islip:iterations=5", 0.9, 20, budget(10)), record("mwm", 0.9, 5))
	equal(t, lines(t, p, "delay vs exchanges uniform, 8 ports, load 0.9"), []string{"minsum-local 6=9 10=7", "islip 6=30 10=20", "mwm 6=5 10=5"})
}

func TestACrowdedFigureKeepsItsCurves(t *testing.T) {
	records := []results.Record{record("minsum-local:bits=4", 0.9, 9), record("minsum-local:bits=8", 0.9, 7), record("oq", 0.9, 5)}
	for k := range mostSeries {
		records = append(records, record(fmt.Sprint("islip:iterations=", k+1), 0.9, 20))
	}
	equal(t, lines(t, of(records...), "delay vs bits uniform, 8 ports, load 0.9"), []string{"minsum-local 4=9 8=7", "oq 4=5 8=5"})
}
