package switchsim_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic"
)

func ExampleRun() {
	model, err := traffic.New(16, "diagonal", "bernoulli", 0.9)
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range []string{"minsum", "islip"} {
		config := switchsim.Config{Scheduler: name, Ports: 16, Slots: 20000, Seed: 1}
		result, err := switchsim.Run(context.Background(), config, model, switchsim.Observer{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s is %s and carries %.2f\n", name, result.Verdict, result.Throughput)
	}
	// Output:
	// minsum is stable and carries 0.90
	// islip is unstable and carries 0.83
}

// incast has each of four inputs send output 0 a cell in one slot of five.
type incast struct {
	random *rand.Rand
	slot   int64
	cells  []queues.Pair
}

func (s *incast) Next() (int64, []queues.Pair, error) {
	s.cells = s.cells[:0]
	for input := range int32(4) {
		if s.random.Float64() < 0.2 {
			s.cells = append(s.cells, queues.Pair{Input: input, Output: 0})
		}
	}
	s.slot++
	return s.slot - 1, s.cells, nil
}

func ExampleRunSource() {
	open := func(seed uint64) (traffic.Source, error) {
		return &incast{random: rand.New(rand.NewPCG(seed, 0))}, nil
	}
	config := switchsim.Config{Scheduler: "mwm", Ports: 4, Slots: 100000, Replications: 4, Seed: 1}
	result, err := switchsim.RunSource(context.Background(), config, open, switchsim.Observer{})
	if err != nil {
		log.Fatal(err)
	}
	// Queueing theory gives a mean delay of 1.5.
	fmt.Printf("%s, with a delay of %.2f ± %.2f\n", result.Verdict, result.Delay.Mean, *result.Delay.CI95)
	// Output:
	// stable, with a delay of 1.49 ± 0.05
}

func ExampleObserver() {
	model, err := traffic.New(2, "hotspot:share=1", "bernoulli", 1)
	if err != nil {
		log.Fatal(err)
	}
	observer := switchsim.Observer{
		Drops: func(slot int64, cells []queues.Pair) error {
			fmt.Println("slot", slot, "drops", cells)
			return nil
		},
		Matching: func(slot int64, match []queues.Pair) error {
			fmt.Println("slot", slot, "matches", match)
			return nil
		},
	}
	config := switchsim.Config{Scheduler: "islip", Ports: 2, Buffer: 1, Slots: 3, Warmup: new(int64(0))}
	if _, err := switchsim.Run(context.Background(), config, model, observer); err != nil {
		log.Fatal(err)
	}
	// Output:
	// slot 0 matches [{0 0}]
	// slot 1 drops [{1 0}]
	// slot 1 matches [{1 0}]
	// slot 2 drops [{0 0}]
	// slot 2 matches [{0 0}]
}

func Example_badInput() {
	_, err := traffic.New(8, "diagonl", "bernoulli", 0.9)
	fmt.Println(errors.Is(err, switchsim.ErrBadInput))

	model, _ := traffic.New(8, "diagonal", "bernoulli", 0.9)
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	_, err = switchsim.Run(ctx, switchsim.Config{Scheduler: "mwm", Ports: 8, Slots: 1000}, model, switchsim.Observer{})
	fmt.Println(errors.Is(err, switchsim.ErrBadInput), err)
	// Output:
	// true
	// false context canceled
}
