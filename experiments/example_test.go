package experiments_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/switchsim/switchsim/experiments"
	"github.com/switchsim/switchsim/switchsim"
)

// Run the first two points of a built-in study.
func ExampleStudy_Points() {
	check := func(err error) {
		if err != nil {
			panic(err)
		}
	}
	ctx := context.Background()
	study, err := experiments.ReadStudy("quickstart")
	check(err)
	runner := &experiments.Runner{Dir: study.Dir}
	defer runner.Close()
	points, _, err := study.Points(ctx, runner)
	check(err)
	for _, p := range points[:2] {
		r, err := runner.Run(ctx, p, switchsim.Observer{})
		check(err)
		fmt.Println(r.Scheduler, r.Pattern, r.Verdict)
	}
	// Output:
	// mwm uniform stable
	// minsum uniform stable
}

func ExampleReadResults() {
	set, err := experiments.ReadResults("../results/testdata/format1/folder")
	if err != nil {
		panic(err)
	}
	fmt.Println(set.Title)
	for _, r := range set.Records {
		if r.Packets != nil {
			fmt.Println(r.Scheduler, "replayed", r.Packets.Replayed, "packets")
		}
	}
	// Output:
	// A folder of format 1
	// mwm replayed 4 packets
	// minsum:iterations=2 replayed 4 packets
}

// Sweep a study into a folder, with its report and figures.
func ExampleSweep() {
	check := func(err error) {
		if err != nil {
			panic(err)
		}
	}
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)
	study, err := experiments.ParseStudy("small", `
		schedulers = ["mwm", "islip"]
		ports = 4
		loads = [0.5, 0.7]
		slots = 5000`)
	check(err)

	ctx := context.Background()
	sweep, err := experiments.NewSweep(ctx, study, experiments.SweepOptions{Folder: experiments.Folder{Dir: dir}})
	check(err)
	defer sweep.Close()
	set, err := sweep.Run(ctx)
	check(err)
	for _, r := range set.Records {
		fmt.Println(r.Scheduler, r.Load, r.Verdict)
	}
	_, err = os.Stat(filepath.Join(dir, "figures", "delay-vs-load-uniform-4-ports.pdf"))
	fmt.Println("drawn:", err == nil)
	// Output:
	// mwm 0.5 stable
	// islip 0.5 stable
	// mwm 0.7 stable
	// islip 0.7 stable
	// drawn: true
}
