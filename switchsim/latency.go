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
		e.stale = &stalePipeline{engine: e}
		e.cross, e.quietUntil = e.stale.cross, nil
	case e.flows != nil:
		e.addFlowPipeline()
	default:
		p := &pipeline{engine: e, ungranted: queues.New(e.config.Ports, queues.Limits{})}
		e.cross, e.quietUntil = p.cross, p.quietUntil
	}
}

// A delayLine holds groups of items, each until the slot in which it is due.
type delayLine[T queues.Pair | queues.Cell | queues.QueuedFlow] struct {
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

func (p *pipeline) cross() error {
	p.ungranted.Arrive(p.engine.slot, p.engine.inputs.Arrived(), nil)
	return p.grantAndCross()
}

func (p *pipeline) grantAndCross() (err error) {
	e := p.engine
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
	switch e := p.engine; {
	case p.ungranted.Total() == 0:
		return p.granted.due()
	case e.circuit != nil:
		return min(p.granted.due(), e.circuit.quietUntil(e.slot, p.ungranted))
	default:
		return e.slot
	}
}

// A flowPipeline is a pipeline of flows. Which flow a cell belongs to is settled
// by its grant, so the engine's queues serve only to count cells.
type flowPipeline struct {
	pipeline
	finishing delayLine[queues.QueuedFlow]
	finished  []queues.QueuedFlow // in this slot
}

func (e *engine) addFlowPipeline() {
	p := &flowPipeline{pipeline: pipeline{engine: e, ungranted: queues.NewForFlows(e.config.Ports, e.config.flowOrder())}}
	e.cross, e.quietUntil = p.cross, p.quietUntil
	e.finished = func() []queues.QueuedFlow { return p.finished }
	observe := e.observer.Flows
	e.observer.Flows = func(slot int64, flows []queues.Flow) error {
		p.ungranted.ArriveFlows(slot, flows) // they fit, since they did in the engine's queues
		if observe == nil {
			return nil
		}
		return observe(slot, flows)
	}
}

func (p *flowPipeline) cross() error {
	slot := p.engine.slot
	p.ungranted.Arrive(slot, nil, nil)
	err := p.grantAndCross()
	if granted := p.ungranted.Finished(); len(granted) > 0 {
		p.finishing.push(slot+p.engine.config.Latency, granted)
	}
	if p.finished = p.finished[:0]; p.finishing.due() == slot {
		p.finished = p.finishing.pop(p.finished)
	}
	return err
}

// A stalePipeline uses each matching Config.Latency slots after it was made, on
// whatever the queues hold then. The scheduler sees the true queues, so it
// grants a cell again and again until the first grant comes through.
type stalePipeline struct {
	engine    *engine
	matchings delayLine[queues.Pair]
	next      int64         // the first slot whose matchings have not been made
	match     []queues.Pair // scratch
}

func (p *stalePipeline) cross() error {
	e := p.engine
	if err := p.catchUp(); err != nil {
		return err
	}
	p.next = e.slot + 1
	for left := e.crossbar.matchings(e.slot); left > 0 || p.matchings.due() == e.slot; left-- {
		if left > 0 {
			if err := p.grant(e.slot, e.inputs.Total() == 0); err != nil {
				return err
			}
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

// grant puts a matching in the pipeline. In an empty switch only a circuit has one.
func (p *stalePipeline) grant(slot int64, empty bool) (err error) {
	var match []queues.Pair
	switch e := p.engine; {
	case !empty:
		match, err = e.crossbar.connect(e.inputs, &e.window.effort)
	case e.circuit != nil:
		match, err = e.circuit.connectIdle(slot)
	default:
		return nil
	}
	p.matchings.push(slot+p.engine.config.Latency, match)
	return err
}

// catchUp moves the pipeline on over the idle slots that the engine has skipped.
func (p *stalePipeline) catchUp() error {
	e := p.engine
	for p.matchings.due() < e.slot {
		p.match = p.matchings.pop(p.match[:0])
	}
	for p.next = max(p.next, e.slot-e.config.Latency); p.next < e.slot && e.circuit != nil; p.next++ {
		for range e.crossbar.matchings(p.next) {
			if err := p.grant(p.next, true); err != nil {
				return err
			}
		}
	}
	return nil
}
