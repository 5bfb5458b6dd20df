package switchsim

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/switchsim/switchsim/internal/plugin"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic"
)

// lastSlot is the latest slot in which a cell may arrive.
const lastSlot = 1 << 62

// An engine is one switch on its way through one source of cells.
type engine struct {
	config   Config
	observer Observer
	source   traffic.Source
	foreign  bool // the source is the caller's, so its ports need checking

	inputs   *queues.Queues
	crossbar *crossbar     // nil in the output-queued switch
	outputs  *outputQueues // nil behind a crossbar without speedup
	packets  *packets      // nil unless the source has them
	flows    *flowArrivals // likewise
	clusters *clusters     // nil unless buffers are limited

	circuit    *circuit                   // nil unless matchings are held or cost time to change
	stale      *stalePipeline             // nil without stale latency
	cross      func() error               // crossAtOnce, unless there is latency
	finished   func() []queues.QueuedFlow // the flows whose last cell crossed in this slot
	quietUntil func() int64               // the next slot in which a waiting cell may be granted or cross; nil if any

	slot      int64 // the next one to simulate
	nextSlot  int64 // of the next arrivals; math.MaxInt64 after the last
	nextCells []queues.Pair
	sourceEnd int64 // the slot after the last one that the source gave
	dropped   []int // indices into nextCells
	lost      []queues.Pair
	left      []queues.Cell

	cells      Cells
	maxBacklog int64
	series     series
	window     *window
}

// errOverflow stops an engine whose backlog has passed its limit.
var errOverflow = errors.New("the backlog passed its limit")

var errNoSource = usage.Errorf("the source of cells is nil")

func newEngine(config Config, source traffic.Source, observer Observer, maxBacklog int64) (*engine, error) {
	if source == nil {
		return nil, errNoSource
	}
	e := &engine{config: config, observer: observer, source: source, maxBacklog: maxBacklog, nextSlot: -1}
	if err := e.openInputs(); err != nil {
		return nil, err
	}
	e.finished = e.inputs.Finished
	if config.Scheduler == OutputQueued {
		e.outputs = newOutputQueues(e.inputs, config.Seed)
		if e.flows != nil {
			e.outputs.serveFlows(config.flowOrder())
		}
	} else {
		var err error
		if e.crossbar, err = newCrossbar(config); err != nil {
			return nil, err
		}
		e.crossbar.observe, e.cross = observer.Matching, e.crossAtOnce
		e.addCircuit()
		e.addLatency()
		if config.Speedup > 1 {
			e.outputs = newOutputQueues(queues.New(config.Ports, queues.Limits{}), config.Seed)
		}
	}
	if p, ok := source.(traffic.PacketSource); ok && e.flows == nil {
		e.packets = newPackets(p, config.Ports)
	}
	if config.Buffered() {
		e.clusters = newClusters(config)
	}
	e.openWindow()
	return e, e.fetch()
}

// step simulates one slot.
func (e *engine) step() error {
	if e.slot != e.nextSlot {
		e.inputs.Arrive(e.slot, nil, nil) // only moves its clock
	} else if err := e.arrive(); err != nil {
		return err
	}
	if o := e.window.occupancy; o != nil {
		o.count(e.stages())
	}
	e.left = e.left[:0]
	if e.crossbar != nil {
		if err := e.cross(); err != nil {
			return err
		}
	}
	if e.outputs != nil {
		e.left = e.outputs.send(e.left[:0])
		e.window.outputBacklog += float64(e.outputs.cells.Total())
	}
	return e.depart()
}

func (e *engine) arrive() error {
	if e.flows != nil {
		return e.arriveFlows()
	}
	cells := e.nextCells
	if e.foreign {
		if err := checkPorts(e.slot, cells, e.config.Ports); err != nil {
			return err
		}
	}
	if e.observer.Arrivals != nil && len(cells) > 0 {
		if err := e.observer.Arrivals(e.slot, cells); err != nil {
			return err
		}
	}
	e.dropped = e.inputs.Arrive(e.slot, cells, e.dropped[:0])
	e.cells.Arrived += int64(len(cells))
	e.cells.Dropped += int64(len(e.dropped))
	e.cells.Queued += int64(len(cells) - len(e.dropped))
	if e.clusters != nil {
		if err := e.watchBuffers(cells); err != nil {
			return err
		}
	}
	if e.packets != nil {
		if err := e.packets.arrive(e.slot, cells, e.dropped, &e.window.packets); err != nil {
			return err
		}
	}
	if e.crossbar == nil {
		e.outputs.enlist()
	}
	return e.fetch()
}

func checkPorts(slot int64, cells []queues.Pair, ports int) error {
	for _, c := range cells {
		if n := uint32(ports); uint32(c.Input) >= n || uint32(c.Output) >= n {
			return usage.Errorf("slot %d has a cell from input %d to output %d, but the ports are 0 to %d", slot, c.Input, c.Output, n-1)
		}
	}
	return nil
}

// crossAtOnce makes the slot's matchings, and uses each as it is made.
func (e *engine) crossAtOnce() (err error) {
	for range e.crossbar.matchings(e.slot) {
		if e.inputs.Total() == 0 {
			break
		}
		if e.left, err = e.crossbar.move(e.inputs, e.left[:0], &e.window.effort); err != nil {
			return err
		}
		e.crossed()
	}
	return nil
}

// crossed passes the cells of a matching on to the output queues, if there are any.
func (e *engine) crossed() {
	if e.outputs != nil {
		e.window.longestOutput = max(e.window.longestOutput, e.outputs.receive(e.left))
	}
}

func (e *engine) depart() error {
	e.cells.Departed += int64(len(e.left))
	e.cells.Queued -= int64(len(e.left))
	e.window.count(e.slot, e.left, e.cells.Queued)
	e.series.sum += float64(e.cells.Queued)
	if e.packets != nil {
		e.packets.depart(e.slot, e.left, &e.window.packets)
	}
	if e.flows != nil {
		if err := e.departFlows(e.finished()); err != nil {
			return err
		}
	}
	if e.observer.Departures != nil && len(e.left) > 0 {
		return e.observer.Departures(e.slot, e.left)
	}
	return nil
}

// fetch reads the next arrivals from the source.
func (e *engine) fetch() error {
	slot, err := e.read()
	switch {
	case err != nil && errors.Is(err, io.EOF):
		slot = math.MaxInt64
	case err != nil:
		return err
	case slot <= e.nextSlot || slot > lastSlot:
		return usage.Errorf("the traffic has slot %d after slot %d; slots must rise from 0 to at most 2^62", slot, e.nextSlot)
	default:
		e.sourceEnd = slot + 1
	}
	e.nextSlot = slot
	return nil
}

// advance simulates up to slot end, or until the source is spent and the
// switch empty. It jumps over the slots in which nothing can happen.
func (e *engine) advance(ctx context.Context, end int64) (err error) {
	defer func() {
		if e.crossbar != nil && e.crossbar.deciding {
			cause := recover()
			if failure, ok := cause.(plugin.Failure); ok {
				err = fmt.Errorf("scheduler %s failed in slot %d: %w", e.config.Scheduler, e.slot, failure.Err)
			} else {
				err = fmt.Errorf("scheduler %s panicked in slot %d: %s", e.config.Scheduler, e.slot, describePanic(cause))
			}
		}
	}()
	stride := 1 + 1<<14/e.config.Ports // slots between looks at the outside
	for e.slot < end && !e.drained() {
		stop := min(end, e.series.next())
		for n := 0; n < stride && e.slot < stop && !e.drained(); n++ {
			if e.cells.Queued == 0 && e.nextSlot > e.slot {
				e.slot = min(stop, e.nextSlot)
				continue
			}
			if e.quietUntil != nil && e.skipQuiet(stop) {
				continue
			}
			if e.held() > e.maxBacklog {
				return errOverflow
			}
			if err := e.step(); err != nil {
				return err
			}
			e.slot++
		}
		e.series.reach(e.slot)
		if e.observer.Progress != nil {
			e.observer.Progress(e.slot)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (e *engine) drained() bool { return e.nextSlot == math.MaxInt64 && e.cells.Queued == 0 }

// stages returns the queues that can hold cells, the ones nearest the exit last.
func (e *engine) stages() []*queues.Queues {
	if e.crossbar != nil && e.outputs != nil {
		return []*queues.Queues{e.inputs, e.outputs.cells}
	}
	return []*queues.Queues{e.inputs}
}

// checkConservation compares the count of cells with what the queues hold.
func (e *engine) checkConservation() error {
	held := 0
	for _, q := range e.stages() {
		held += q.Total()
	}
	if int64(held) != e.cells.Queued {
		return fmt.Errorf("scheduler %s changed the queues: they hold %d cells and should hold %d", e.config.Scheduler, held, e.cells.Queued)
	}
	return nil
}
