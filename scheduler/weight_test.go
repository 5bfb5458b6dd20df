package scheduler_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
	"github.com/switchsim/switchsim/scheduler/internal/weight"
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic"
)

// registerWeight registers a weight until the test ends.
func registerWeight(t *testing.T, name string, weigh func(scheduler.Queue) float64) {
	before := weight.Rules
	t.Cleanup(func() { weight.Rules = before })
	scheduler.RegisterWeight(name, "that of a test", weigh)
}

func TestEveryWeightedSchedulerTakesARegisteredWeight(t *testing.T) {
	registerWeight(t, "root", func(q scheduler.Queue) float64 { return math.Sqrt(float64(q.Len())) })
	weighted := 0
	for _, c := range spec.Schedulers {
		at := slices.IndexFunc(c.Options, func(o spec.Option) bool { return spec.Describe(o).Name == "weight" })
		if at < 0 {
			continue
		}
		if c.Name == "minsum-local" {
			if _, err := scheduler.New(c.Name+":weight=root", 9, 1); err == nil || !strings.Contains(err.Error(), "other inputs' queues") {
				t.Errorf("%s must refuse a weight that may look anywhere, and gave %v", c.Name, err)
			}
			continue
		}
		weighted++
		if help := spec.Describe(c.Options[at]); !strings.HasSuffix(help.Accepts, ", root") || !strings.HasSuffix(help.Summary, "or that of a test") {
			t.Errorf("%s: the help is %+v", c.Name, help)
		}
		if s, err := spec.ParseFabric(c.Name + ":weight=Root"); err != nil || s.Values()["weight"] != "root" {
			t.Errorf("%s: the options are %v; %v", c.Name, s.Values(), err)
		}
		options := ""
		if strings.HasPrefix(c.Name, "minsum") {
			options = ",noise=0" // it is drawn anew for each queue that is weighed
		}
		var runs [2][][]int
		for k, name := range []string{"root", "sqrt"} {
			tides(t, c.Name+":weight="+name+options, 9, 7, func(_ *queues.Queues, outputOf []int) { runs[k] = append(runs[k], outputOf) })
		}
		if !slices.EqualFunc(runs[0], runs[1], slices.Equal) {
			t.Errorf("%s: a copy of weight=sqrt gives other matchings", c.Name)
		}
	}
	if weighted < 11 {
		t.Errorf("only %d schedulers take a weight", weighted)
	}
}

func TestWeightsKeepTheirOrderAtTheExtremes(t *testing.T) {
	for k, weights := range [][2]float64{{0, 0.01}, {1e300, 1e301}, {math.MaxFloat64 / 2, math.MaxFloat64}} {
		for heavier := range 2 {
			name := fmt.Sprint("extreme", k, "-", heavier)
			registerWeight(t, name, func(q scheduler.Queue) float64 { return weights[1-q.Input()^heavier] })
			r := newRig(t, "mwm:weight="+name, 2, queues.Limits{})
			r.arrive([]queues.Pair{{Input: 0}, {Input: 1}})
			for _, input := range []int{heavier, 1 - heavier} {
				if r.move(r.decide()); len(r.left) != 1 || int(r.left[0].Input) != input {
					t.Errorf("weights %v: served %v, want input %d", weights, r.left, input)
				}
			}
		}
	}
}

func TestABadWeightFailsTheRun(t *testing.T) {
	model, err := traffic.New(4, "uniform", "bernoulli", 0.9)
	if err != nil {
		t.Fatal(err)
	}
	for k, bad := range []float64{math.NaN(), -0.001, math.Inf(1), math.Inf(-1)} {
		name := fmt.Sprint("bad", k)
		registerWeight(t, name, func(q scheduler.Queue) float64 {
			if q.Input() == 2 && q.Output() == 3 {
				return bad
			}
			return 1
		})
		_, err := switchsim.Run(t.Context(), switchsim.Config{Scheduler: "minsum:weight=" + name, Ports: 4, Slots: 1000}, model, switchsim.Observer{})
		if want := fmt.Sprintf("weight=%s gave %v for the queue from input 2 to output 3", name, bad); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestRegisterWeightRefusesWhatCannotBeUsed(t *testing.T) {
	one := func(scheduler.Queue) float64 { return 1 }
	for _, c := range []struct {
		name, want string
		weigh      func(scheduler.Queue) float64
	}{{"age", "is taken", one}, {"a,b", "lower-case letters", one}, {"mine", "no function", nil}} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, c.want) {
					t.Errorf("%s: got %s, want %q", c.name, got, c.want)
				}
			}()
			scheduler.RegisterWeight(c.name, "", c.weigh)
		}()
	}
}
