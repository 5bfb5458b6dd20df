package experiments

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

func TestOnlyVerdictsThatCanBeWrongAreRunAgain(t *testing.T) {
	for text, want := range map[string]bool{
		`{"arrivals": "pareto", "verdict": "unstable"}`:                                 true,
		`{"arrivals": "onoff:burst=99", "verdict": "undecided", "replications": 3}`:     true,
		`{"arrivals": "bernoulli", "verdict": "unstable", "buffer": 1, "speedup": 1.1}`: true,
		`{"arrivals": "pareto", "verdict": "unstable", "offered_cells": 9}`:             false,
		`{"arrivals": "pareto", "verdict": "stable"}`:                                   false,
		`{"arrivals": "pareto", "verdict": "undecided"}`:                                false,
		`{"arrivals": "bernoulli", "verdict": "unstable"}`:                              false,
	} {
		r := &results.Record{Result: switchsim.Result{Offered: 0.9}}
		if err := json.Unmarshal([]byte(text), r); err != nil || mayBeMisjudged(r) != want {
			t.Errorf("%s: want %v (%v)", text, want, err)
		}
		warnings := withCaveats(results.Set{Records: []results.Record{*r}}).Warnings
		if strings.Contains(strings.Join(warnings, ""), "instability") != want || strings.Contains(strings.Join(warnings, ""), "interval") != r.Buffered() {
			t.Errorf("%s: the report says %q", text, warnings)
		}
	}
}
