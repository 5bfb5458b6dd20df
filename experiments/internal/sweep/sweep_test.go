package sweep_test

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/experiments/internal/store"
	"github.com/switchsim/switchsim/experiments/internal/sweep"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

const smallStudy = "schedulers = ['mwm', 'pim', 'oq']\nports = [2, 6]\nloads = [0.3, 0.8]\nslots = 2000"

func planNamed(t testing.TB, name string) store.Plan {
	study, err := experiments.ReadStudy(name)
	if err != nil {
		t.Fatal(err)
	}
	runner := new(experiments.Runner)
	defer runner.Close()
	points, _, err := study.Points(t.Context(), runner)
	if err != nil {
		t.Fatal(err)
	}
	return store.Plan{Format: results.Format, Model: switchsim.ModelVersion, Points: points}
}

func mustPlan(t *testing.T, text string) store.Plan {
	name := filepath.Join(t.TempDir(), "s.toml")
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return planNamed(t, name)
}

func newSweep(t testing.TB, plan store.Plan, workers int) sweep.Workers {
	s := sweep.Workers{Runner: new(experiments.Runner), Folder: store.Folder(t.TempDir()), Count: workers}
	if _, err := s.Folder.Begin(plan); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestASweepStoresWhatEachPointGivesAlone(t *testing.T) {
	plan := mustPlan(t, smallStudy)
	s := newSweep(t, plan, 5)
	finished, share := 0, 0.0
	s.Progress = func(n int, x float64) { finished, share = n, x }
	if err := s.Run(t.Context(), plan.Points); err != nil {
		t.Fatal(err)
	}
	if finished != 12 || share < 0.999 {
		t.Errorf("progress ended at %d points and %v of the work", finished, share)
	}
	set, err := s.Folder.Load(plan)
	if err != nil || len(set.Records) != 12 {
		t.Fatalf("%d records, %v", len(set.Records), err)
	}
	for i, p := range plan.Points {
		want, err := s.Runner.Run(t.Context(), p, switchsim.Observer{})
		if err != nil || !reflect.DeepEqual(set.Records[i].Result, want.Result) {
			t.Errorf("point %d: got %+v, want %+v (%v)", i, set.Records[i].Result, want.Result, err)
		}
	}
}

func TestLongPointsGoFirstAndClaimedOnesLast(t *testing.T) {
	plan := mustPlan(t, "schedulers = 'mwm'\nports = [3, 9, 2, 5]\nslots = 100")
	s := newSweep(t, plan, 1)
	s.Folder.Claim(plan.Points[3])
	var order []int
	s.Progress = func(int, float64) {
		for _, p := range plan.Points {
			if state, _ := s.Folder.State(p); state == store.Done && !slices.Contains(order, p.Ports) {
				order = append(order, p.Ports)
			}
		}
	}
	if err := s.Run(t.Context(), plan.Points); err != nil || !slices.Equal(order, []int{9, 3, 2, 5}) {
		t.Errorf("ran ports %v, %v", order, err)
	}
}

func TestShardsShareEveryPointOutEvenly(t *testing.T) {
	all := mustPlan(t, smallStudy).Points
	rapid.Check(t, func(t *rapid.T) {
		points := all[:rapid.IntRange(0, len(all)).Draw(t, "points")]
		n := rapid.IntRange(1, 15).Draw(t, "shards")
		times := map[string]int{}
		for k := 1; k <= n; k++ {
			share := sweep.Shard(points, k, n)
			if len(share) < len(points)/n || len(share) > len(points)/n+1 {
				t.Fatalf("shard %d has %d points", k, len(share))
			}
			for _, p := range share {
				times[p.Key()]++
			}
		}
		for _, p := range points {
			if times[p.Key()] != 1 {
				t.Fatalf("%+v is in %d shards", p, times[p.Key()])
			}
		}
	})
	schedulers := map[string]bool{}
	for _, p := range sweep.Shard(all, 1, 3) {
		schedulers[p.Scheduler] = true
	}
	if len(schedulers) != 3 {
		t.Errorf("one shard of three has only %v", schedulers)
	}
}

// BenchmarkTwoWorkers reports how many times faster two workers are than one.
func BenchmarkTwoWorkers(b *testing.B) {
	plan := planNamed(b, "quickstart")
	var spent [3]time.Duration
	for b.Loop() {
		for workers := 1; workers <= 2; workers++ {
			s, start := newSweep(b, plan, workers), time.Now()
			if err := s.Run(b.Context(), plan.Points); err != nil {
				b.Fatal(err)
			}
			spent[workers] += time.Since(start)
			s.Runner.(*experiments.Runner).Close()
		}
	}
	b.ReportMetric(float64(spent[1])/float64(spent[2]), "times-faster")
}
