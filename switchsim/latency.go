package switchsim

import (
	"math"

	"github.com/switchsim/switchsim/internal/ring"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
)

const (
	// maxSpan bounds a latency, and every other length of time in a switch.
	maxSpan = 1_000_000_000
	// maxStaleGrants bounds the memory of a stale pipeline. The other kind holds
	// only cells, and so is bounded by the backlog.
	maxStaleGrants = 1 << 26
)

func (c Config) checkLatency() error {
	if c.Latency < 0 || c.Latency > maxSpan {
		return usage.Errorf("latency must be from 0 to %d slots, not %d", maxSpan, c.Latency)
	}
	if most := int64(maxStaleGrants / float64(c.Ports) / c.Speedup); c.Stale && c.Latency > most {
		return usage.Errorf("a stale pipeline keeps every grant, so this switch can have a latency of at most %d slots, not %d", most, c.Latency)
	}
	return nil
}

// addLatency puts a pipeline between the scheduler and the crossbar.
func (e *engine) addLatency() {
	switch {
	case e.config.Latency == 0:
	case e.config.Stale:
		p := &stalePipeline{engine: e}
		e.cross = p.cross
	default:
		p := &pipeline{engine: e, ungranted: queues.New(e.config.Ports, queues.Limits{})}
		e.cross, e.quietUntil = p.cross, p.quietUntil
	}
}

// A delayLine holds groups of items, each until the slot in which it is due.
type delayLine[T queues.Pair | queues.Cell] struct {
	groups ring.Queue[dueGroup]
	items  ring.Queue[T]
}

type dueGroup struct {
	slot  int64
	items int
}

func (d *delayLine[T]) push(due int64, items []T) {
	d.groups.Push(dueGroup{due, len(items)})
	for _, item := range items {
		d.items.Push(item)
	}
}

// due returns the slot of the first group, or math.MaxInt64 if there is none.
func (d *delayLine[T]) due() int64 {
	if d.groups.Len() == 0 {
		return math.MaxInt64
	}
	return d.groups.Front().slot
}

// pop appends the first group to items.
func (d *delayLine[T]) pop(items []T) []T {
	for range d.groups.Pop().items {
		items = append(items, d.items.Pop())
	}
	return items
}

// A pipeline lets a cell cross Config.Latency slots after it was granted. The
// scheduler works on queues of its own, which a cell leaves with its grant. In
// the engine's queues the cell stays, and takes up room, until it crosses.
type pipeline struct {
	engine    *engine
	ungranted *queues.Queues
	granted   delayLine[queues.Cell]
	cells     []queues.Cell // scratch
	pairs     []queues.Pair // scratch
}

func (p *pipeline) cross() (err error) {
	e := p.engine
	p.ungranted.Arrive(e.slot, e.inputs.Arrived(), nil)
	for range e.crossbar.matchings(e.slot) {
		if p.ungranted.Total() == 0 {
			break
		}
		if p.cells, err = e.crossbar.move(p.ungranted, p.cells[:0], &e.window.effort); err != nil {
			return err
		}
		if len(p.cells) > 0 {
			p.granted.push(e.slot+e.config.Latency, p.cells)
		}
	}
	for p.granted.due() == e.slot {
		e.left, p.pairs = p.granted.pop(e.left[:0]), p.pairs[:0]
		for _, c := range e.left {
			p.pairs = append(p.pairs, c.Pair)
		}
		p.cells = e.inputs.Depart(p.pairs, p.cells[:0])
		e.crossed()
	}
	e.inputs.Forget()
	return nil
}

func (p *pipeline) quietUntil() int64 {
	if p.ungranted.Total() > 0 {
		return p.engine.slot
	}
	return p.granted.due()
}

// A stalePipeline uses each matching Config.Latency slots after it was made, on
// whatever the queues hold then. The scheduler sees the true queues, so it
// grants a cell again and again until the first grant comes through.
type stalePipeline struct {
	engine    *engine
	matchings delayLine[queues.Pair]
	match     []queues.Pair // scratch
}

func (p *stalePipeline) cross() error {
	e := p.engine
	for p.matchings.due() < e.slot { // it came due in an empty switch
		p.match = p.matchings.pop(p.match[:0])
	}
	for left := e.crossbar.matchings(e.slot); left > 0 || p.matchings.due() == e.slot; left-- {
		if left > 0 && e.inputs.Total() > 0 {
			match, err := e.crossbar.decide(e.inputs, &e.window.effort)
			if err != nil {
				return err
			}
			p.matchings.push(e.slot+e.config.Latency, match)
		}
		if p.matchings.due() == e.slot {
			p.match = p.matchings.pop(p.match[:0])
			e.left = e.inputs.Depart(p.match, e.left[:0])
			e.window.effort.moved += int64(len(e.left))
			e.crossed()
		}
	}
	return nil
}
