package scheduler

import (
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler/internal/pairs"
)

func TestMinSumLocalHasTheBudgetOfISLIP(t *testing.T) {
	for ports, want := range map[int]int{1: 6, 2: 6, 4: 6, 8: 6, 9: 8, 32: 10, 33: 12, 64: 12, 1024: 20} {
		if got, _ := build[Local](t, "minsum-local", ports).LastExchanges(); got != want {
			t.Errorf("%d ports: %d exchanges, want %d", ports, got, want)
		}
	}
}

func TestMinSumLocalRefusesWeightsThatAnInputCannotSee(t *testing.T) {
	if _, err := New("minsum-local:weight=port", 4, 1); err == nil || !strings.Contains(err.Error(), "other inputs' queues") {
		t.Errorf("got the error %v", err)
	}
}

// On this path the heaviest queue is not in the heaviest matching, so iLQF goes wrong.
func TestMinSumLocalRoundsSeePastTheHeaviestQueue(t *testing.T) {
	for name, want := range map[string][]queues.Pair{
		"minsum-local:weight=length,rounds=2": {pairs.Of(0, 0), pairs.Of(1, 1)},
		"ilqf":                                {pairs.Of(1, 0)},
	} {
		q := queues.New(2, queues.Limits{})
		for p, length := range map[queues.Pair]int{pairs.Of(0, 0): 7, pairs.Of(1, 0): 10, pairs.Of(1, 1): 7} {
			q.Arrive(0, slices.Repeat([]queues.Pair{p}, length), nil)
		}
		if got := build[Scheduler](t, name, 2).Schedule(q, nil); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

// Nothing leaves here, so the bonus can only follow the scheduler's own matchings.
func TestMinSumLocalSticksUntilOutweighed(t *testing.T) {
	s, q := build[Scheduler](t, "minsum-local:weight=length,stick=0.5", 2), queues.New(2, queues.Limits{})
	q.Arrive(0, slices.Repeat([]queues.Pair{pairs.Of(0, 0)}, 20), nil)
	for rival := 1; rival <= 40; rival++ {
		q.Arrive(0, []queues.Pair{pairs.Of(1, 0)}, nil)
		match := s.Schedule(q, nil)
		if len(match) != 1 || rival < 30 && match[0].Input != 0 || rival > 31 && match[0].Input != 1 {
			t.Fatalf("20 cells against %d: got %v", rival, match)
		}
	}
}
