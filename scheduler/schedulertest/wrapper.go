package schedulertest

import (
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/scheduler"
)

// A wrapping is a way in which one scheduler may use another. It acts at
// random, so that it cannot fall into step with a rotation of the inner one.
type wrapping struct {
	name     string
	schedule func(w *wrapper, q *queues.Queues) []queues.Pair
}

var wrappings = []wrapping{
	{"called in some slots only, with its matching held in between", func(w *wrapper, q *queues.Queues) []queues.Pair {
		if w.random.Below(3) == 0 {
			w.held = w.ask(q)
		}
		return w.held
	}},
	{"called again in a slot, with its first matching unused", func(w *wrapper, q *queues.Queues) []queues.Pair {
		if w.random.Below(2) == 0 {
			w.ask(q)
		}
		return w.ask(q)
	}},
	{"with each matching used one call late", func(w *wrapper, q *queues.Queues) []queues.Pair {
		late := w.held
		w.held = w.ask(q)
		return late
	}},
	{"first called when the queues already hold cells", func(w *wrapper, q *queues.Queues) []queues.Pair {
		if w.calls <= 3 {
			return nil
		}
		return w.ask(q)
	}},
}

type wrapper struct {
	wrapping
	inner  scheduler.Scheduler
	random rng.Stream
	calls  int
	held   []queues.Pair
}

func (w *wrapper) Schedule(q *queues.Queues, match []queues.Pair) []queues.Pair {
	w.calls++
	return append(match, w.schedule(w, q)...)
}

func (w *wrapper) ask(q *queues.Queues) []queues.Pair {
	return w.inner.Schedule(q, make([]queues.Pair, 0, q.Ports()))
}
