package scheduler_test

import (
	"fmt"
	"log"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
)

// Taking the longest queue, from input 0 to output 0, would move one cell.
// The two shorter queues weigh more together.
func ExampleNew() {
	q := queues.New(2, queues.Limits{})
	long, across, back := queues.Pair{Input: 0, Output: 0}, queues.Pair{Input: 0, Output: 1}, queues.Pair{Input: 1, Output: 0}
	q.Arrive(0, []queues.Pair{long, long, long, across, across, back, back}, nil)

	s, err := scheduler.New("minsum:iterations=8", q.Ports(), 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Schedule(q, make([]queues.Pair, 0, q.Ports())))
	// Output: [{0 1} {1 0}]
}

// Output 0 has priority, so its single cell goes before the three for output 1.
func ExampleRegisterWeight() {
	scheduler.RegisterWeight("priority", "its length, ten times over for output 0", func(q scheduler.Queue) float64 {
		if q.Output() == 0 {
			return 10 * float64(q.Len())
		}
		return float64(q.Len())
	})

	q := queues.New(2, queues.Limits{})
	q.Arrive(0, []queues.Pair{{Output: 0}, {Output: 1}, {Output: 1}, {Output: 1}}, nil)
	for _, name := range []string{"mwm", "mwm:weight=priority", "minsum:weight=priority"} {
		s, err := scheduler.New(name, q.Ports(), 1)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(name, s.Schedule(q, nil))
	}
	// Output:
	// mwm [{0 1}]
	// mwm:weight=priority [{0 0}]
	// minsum:weight=priority [{0 0}]
}
