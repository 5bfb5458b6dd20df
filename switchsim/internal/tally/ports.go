package tally

import (
	"math"

	"github.com/switchsim/switchsim/queues"
)

// ByPort counts delays per input, per output and overall. The ports share
// the exact range of one Histogram, which leaves each at least 2048 slots;
// the overall figures keep all of it.
type ByPort struct {
	ports []Histogram // the inputs, then the outputs
	long  Histogram   // the delays beyond the ports' exact range

	// recent takes the short delays, by delay and then port, so that the counts
	// in use lie together in the cache. settle moves them to ports. The arrays
	// overlap beyond the last port; their fixed size saves a bounds check.
	recent    [shortDelay]*[queues.MaxPorts][2]uint32
	unsettled int64
	longer    byteCounts // takes the rest of the ports' exact range
	isCoarse  bool
	last      Histogram // what Input or Output last returned
}

const shortDelay = 256

// NewByPort returns empty counts for a switch.
func NewByPort(ports int) *ByPort {
	t := &ByPort{ports: make([]Histogram, 2*ports)}
	counts := make([][2]uint32, ports*shortDelay+queues.MaxPorts)
	for delay := range t.recent {
		t.recent[delay] = (*[queues.MaxPorts][2]uint32)(counts[delay*ports:])
	}
	t.longer.ports = len(t.ports)
	for k := range t.ports {
		t.ports[k].limit = ExactBelow / int64(len(t.ports))
	}
	return t
}

// NewCoarseByPort is NewByPort for cells that mostly wait long, whose exact counts
// would not fit the cache. Every delay from 256 slots on shares a bucket.
func NewCoarseByPort(ports int) *ByPort {
	t := NewByPort(ports)
	t.isCoarse = true
	return t
}

// Add counts the cells that left in a slot, and returns their total delay.
func (t *ByPort) Add(slot int64, cells []queues.Cell) int64 {
	if t.unsettled += int64(len(cells)); t.unsettled > math.MaxUint32 {
		t.settle()
		t.unsettled = int64(len(cells))
	}
	total, long := t.addShort(slot, cells)
	if long && t.isCoarse {
		total += t.addCoarse(slot, cells)
	} else if long {
		total += t.addLong(slot, cells)
	}
	return total
}

func (t *ByPort) addShort(slot int64, cells []queues.Cell) (total int64, long bool) {
	for _, c := range cells {
		delay := slot - c.Arrival
		if uint64(delay) >= shortDelay {
			long = true
			continue
		}
		total += delay
		counts := t.recent[delay]
		counts[c.Input&(queues.MaxPorts-1)][0]++
		counts[c.Output&(queues.MaxPorts-1)][1]++
	}
	return total, long
}

func (t *ByPort) addLong(slot int64, cells []queues.Cell) (total int64) {
	b, limit := &t.longer, t.ports[0].limit
	for _, c := range cells {
		delay := slot - c.Arrival
		if delay < shortDelay {
			continue
		}
		total += delay
		input, output := int(c.Input), b.ports/2+int(c.Output)
		if delay >= limit {
			t.ports[input].Add(delay)
			t.ports[output].Add(delay)
			t.long.Add(delay)
			continue
		}
		if delay >= int64(b.reach) {
			b.grow(int(min(limit, 2*delay)))
		}
		if b.add(input, int(delay)) {
			t.ports[input].addExact(delay, byteCarry)
		}
		if b.add(output, int(delay)) {
			t.ports[output].addExact(delay, byteCarry)
		}
	}
	return total
}

// addCoarse is addLong. Every port has room for the buckets that t.long has room for.
func (t *ByPort) addCoarse(slot int64, cells []queues.Cell) (total int64) {
	inputs, outputs := t.ports[:len(t.ports)/2], t.ports[len(t.ports)/2:]
	for _, c := range cells {
		delay := slot - c.Arrival
		if delay < shortDelay {
			continue
		}
		bucket := bucketOf(delay)
		if bucket >= len(t.long.coarse) {
			t.long.reach(bucket)
			for k := range t.ports {
				t.ports[k].reach(bucket)
			}
		}
		total += delay
		inputs[c.Input].addCoarse(bucket, delay)
		outputs[c.Output].addCoarse(bucket, delay)
		t.long.addCoarse(bucket, delay)
	}
	return total
}

func (t *ByPort) settle() {
	if t.unsettled == 0 {
		return
	}
	n := len(t.ports) / 2
	for delay, counts := range t.recent {
		for k, both := range counts[:n] {
			if both != [2]uint32{} {
				for side, count := range both {
					h := &t.ports[side*n+k]
					h.exact = grown(h.exact, shortDelay)
					h.exact[delay] += int64(count)
				}
				counts[k] = [2]uint32{}
			}
		}
	}
	t.unsettled = 0
}

// Reset forgets all delays, and keeps the memory.
func (t *ByPort) Reset() {
	t.settle()
	for k := range t.ports {
		h := &t.ports[k]
		clear(h.exact)
		*h = Histogram{exact: h.exact, limit: h.limit}
	}
	clear(t.longer.low)
	t.long = Histogram{}
}

// Merge adds the counts of another switch of the same size.
func (t *ByPort) Merge(other *ByPort) {
	for k := range t.ports {
		t.ports[k].Merge(other.port(k))
	}
	t.long.Merge(&other.long)
}

// Input returns the histogram of an input's cells. It is good until the next call of any method.
func (t *ByPort) Input(input int) *Histogram { return t.port(input) }

// Output is Input for an output's cells.
func (t *ByPort) Output(output int) *Histogram { return t.port(len(t.ports)/2 + output) }

func (t *ByPort) port(k int) *Histogram {
	t.settle()
	if t.longer.reach == 0 {
		return &t.ports[k]
	}
	clear(t.last.exact)
	t.last = Histogram{exact: t.last.exact, limit: t.ports[k].limit}
	t.last.Merge(&t.ports[k])
	t.last.exact = addCounts(t.last.exact, t.longer.of(k))
	return &t.last
}

// Overall returns the histogram of all cells.
func (t *ByPort) Overall() *Histogram {
	t.settle()
	all := new(Histogram)
	all.Merge(&t.long)
	for k := range len(t.ports) / 2 {
		all.exact = addCounts(addCounts(all.exact, t.longer.of(k)), t.ports[k].exact)
	}
	return all
}
