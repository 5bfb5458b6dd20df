package scheduler

import (
	"github.com/switchsim/switchsim/internal/plugin"
	"github.com/switchsim/switchsim/queues"
)

// pluginScheduler asks a program for its matchings. It starts the program at
// the first, so that a run which never begins has nothing to end.
type pluginScheduler struct {
	program  *plugin.Program
	greeting plugin.Greeting
	process  *plugin.Process
}

func (s *pluginScheduler) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	outputs, err := s.ask(q)
	if err != nil {
		panic(plugin.Failure{Err: err})
	}
	for i, j := range outputs {
		if j >= 0 {
			match = append(match, queues.Pair{Input: int32(i), Output: j})
		}
	}
	return match
}

func (s *pluginScheduler) ask(q *queues.Queues) (outputs []int32, err error) {
	if s.process == nil {
		if s.process, err = s.program.Start(s.greeting); err != nil {
			return nil, err
		}
	}
	return s.process.Ask(q.Slot(), q.Len)
}

func (s *pluginScheduler) EndPlugin(failed bool) error {
	switch {
	case s.process == nil:
	case failed:
		s.process.Kill()
	default:
		return s.process.End()
	}
	return nil
}
