package scheduler

import (
	"slices"
	"testing"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
)

func TestAUsersWeightReplacesANewerBuiltInOne(t *testing.T) {
	rules, users := slices.Clone(weight.Rules), slices.Clone(spec.UserWeights)
	defer func() { weight.Rules, spec.UserWeights = rules, users }()
	const name = "mwm:weight=remaining"
	chosen := func() int32 {
		s, err := New(name, 2, 1)
		if err != nil {
			t.Fatal(err)
		}
		q := queues.NewForFlows(2, queues.ShortestFirst)
		q.ArriveFlows(0, []queues.Flow{{Cells: 1}, {Pair: queues.Pair{Output: 1}, Cells: 9}})
		return s.Schedule(q, nil)[0].Output
	}
	if chosen() != 0 || !spec.IsReplaceable(name) || spec.IsUsers(name) {
		t.Error("the weight is not the built-in one at first")
	}
	longest := func(q Queue) float64 { return float64(q.Len()) }
	if RegisterWeight("remaining", "", longest); chosen() != 1 || spec.IsReplaceable(name) || !spec.IsUsers(name) {
		t.Error("the weight is not the user's")
	}
	defer func() {
		if recover() == nil {
			t.Error("the user's weight was replaced in turn")
		}
	}()
	RegisterWeight("remaining", "", longest)
}
