package experiments

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/switchsim/switchsim/internal/traceprogress"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/traffic/trace"
)

// traceCache opens each set of files once, and scans it once per way of making
// cells, however many loads and schedulers then replay it.
type traceCache struct {
	files shared[string, *trace.Files]
	scans shared[scanKey, *trace.Trace]
}

// A scanKey is the names of the files, and the options in Go syntax.
type scanKey struct{ names, options string }

// shared makes each value once, while others who want it wait. A failure is not
// kept, since it may be one caller's cancellation.
type shared[K comparable, V comparable] struct {
	mu      sync.Mutex
	entries map[K]*guarded[V]
}

type guarded[V any] struct {
	mu    sync.Mutex
	value V
}

func (s *shared[K, V]) get(key K, create func() (V, error)) (value V, err error) {
	s.mu.Lock()
	if s.entries == nil {
		s.entries = map[K]*guarded[V]{}
	}
	if s.entries[key] == nil {
		s.entries[key] = new(guarded[V])
	}
	e := s.entries[key]
	s.mu.Unlock()

	e.mu.Lock()
	defer e.mu.Unlock()
	if e.value == value {
		e.value, err = create()
	}
	return e.value, err
}

func (c *traceCache) close() (err error) {
	for _, e := range c.files.entries {
		if e.value != nil {
			err = errors.Join(err, e.value.Close())
		}
	}
	c.files.entries, c.scans.entries = nil, nil
	return err
}

func (r *Runner) scan(ctx context.Context, setup *results.TraceSetup, ports int) (*trace.Trace, error) {
	var names []string
	for _, f := range setup.Files {
		names = append(names, f.Name)
	}
	// The point before and after Prepare must find the same scan.
	o, err := setup.Options(ports).Normalised()
	if err != nil {
		return nil, err
	}
	key := scanKey{strings.Join(names, "\x00"), fmt.Sprintf("%#v", o)}
	o.Map, o.Progress = setup.Map, traceprogress.From(ctx) // it matters whether a map was given
	return r.traces.scans.get(key, func() (*trace.Trace, error) {
		files, err := r.traces.files.get(key.names, func() (*trace.Files, error) { return trace.Open(ctx, r.Dir, r.Stdin, names...) })
		if err != nil {
			return nil, err
		}
		return files.Scan(ctx, o)
	})
}
