// Package sweep runs the points of a study into a result folder, and shares
// them out among workers and machines.
package sweep

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/switchsim/switchsim/experiments/internal/store"
	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
	"github.com/switchsim/switchsim/traffic/trace"
)

// A Runner turns points into records, as experiments.Runner does.
type Runner interface {
	Run(context.Context, results.Point, switchsim.Observer) (results.Record, error)
	Trace(context.Context, results.Point) (*trace.Trace, error)
}

// Workers run points on several cores and store each as it finishes.
type Workers struct {
	Runner Runner
	Folder store.Folder // which [store.Folder.Begin] has prepared
	Count  int          // 0 means one for each core

	// Progress, if set, is told how many points are finished, and a guess at
	// the share of the work, from 0 to 1. Calls never overlap.
	Progress func(finished int, share float64)
}

// A job is a point that waits for a worker.
type job struct {
	point       results.Point
	slots, cost float64 // guesses
	postponed   bool
}

// queue is the state that the workers of a sweep share.
type queue struct {
	Workers
	mutex       sync.Mutex
	waiting     []job
	finished    int
	done, total float64 // costs
}

// Run runs those of the prepared points that the folder has no result for. A
// point that fails is stored with its reason, and the rest go on. Run itself
// fails only if ctx ends or a record cannot be stored.
func (s Workers) Run(ctx context.Context, points []results.Point) error {
	q := &queue{Workers: s}
	for _, p := range points {
		j := job{point: p}
		j.slots, j.cost = estimate(ctx, s.Runner, p)
		q.waiting, q.total = append(q.waiting, j), q.total+j.cost
	}
	// Long points go first, so that no worker is left with one at the end.
	slices.SortStableFunc(q.waiting, func(a, b job) int { return cmp.Compare(b.cost, a.cost) })

	work, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var workers sync.WaitGroup
	for range min(cmp.Or(max(s.Count, 0), runtime.GOMAXPROCS(0)), len(points)) {
		workers.Go(func() {
			for j, ok := q.next(); ok && work.Err() == nil; j, ok = q.next() {
				if err := q.do(work, j); err != nil {
					stop(err)
				}
			}
		})
	}
	workers.Wait()
	return cmp.Or(ctx.Err(), context.Cause(work))
}

func (q *queue) next() (j job, ok bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if len(q.waiting) == 0 {
		return j, false
	}
	j, q.waiting = q.waiting[0], q.waiting[1:]
	return j, true
}

// postpone puts a job last. By then the process that claimed its point has
// stored it, or is dead or slow and not worth waiting for.
func (q *queue) postpone(j job) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	j.postponed = true
	q.waiting = append(q.waiting, j)
}

func (q *queue) advance(cost float64, finished int) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.done += cost
	q.finished += finished
	if q.Progress != nil {
		q.Progress(q.finished, min(q.done/q.total, 1))
	}
}

func (q *queue) do(ctx context.Context, j job) error {
	release, free := q.Folder.Claim(j.point)
	if !free && !j.postponed {
		q.postpone(j)
		return nil
	}
	defer release()
	state, err := q.Folder.State(j.point)
	if err != nil {
		return err
	}
	counted := 0.0
	if state.Pending() {
		record, err := q.Runner.Run(ctx, j.point, switchsim.Observer{Progress: func(slots int64) {
			reached := j.cost * min(float64(slots)/j.slots, 0.95)
			q.advance(reached-counted, 0)
			counted = reached
		}})
		if err != nil && ctx.Err() != nil {
			return ctx.Err() // cut short, which is no fault of the point
		}
		if err := q.Folder.Put(record); err != nil {
			return fmt.Errorf("%w; what is stored is safe, and the same command goes on from there", err)
		}
	}
	q.advance(j.cost-counted, 1)
	return nil
}
