package switchsim

import (
	"github.com/switchsim/switchsim/internal/ring"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/switchsim/internal/tally"
	"github.com/switchsim/switchsim/traffic"
)

// packets follows whole packets through the switch. An input gets one cell a
// slot, so a queue's cells are told apart by their arrival slots.
type packets struct {
	source  traffic.PacketSource
	ports   int
	waiting []*ring.Queue[packet] // by queue, made on first use
	damaged []bool                // by input: the packet now arriving has lost a cell
}

// packetCounts are the sums over the packets of a window.
type packetCounts struct {
	delays          tally.Histogram
	delivered, lost int64
	delaySum        float64
}

func (c *packetCounts) merge(other *packetCounts) {
	c.delays.Merge(&other.delays)
	c.delivered += other.delivered
	c.lost += other.lost
	c.delaySum += other.delaySum
}

// A packet is the arrival slots of its first and last cells.
type packet struct{ first, last int64 }

func newPackets(source traffic.PacketSource, ports int) *packets {
	return &packets{source: source, ports: ports, waiting: make([]*ring.Queue[packet], ports*ports), damaged: make([]bool, ports)}
}

func (p *packets) arrive(slot int64, cells []queues.Pair, dropped []int, counts *packetCounts) error {
	for _, k := range dropped {
		p.damaged[cells[k].Input] = true
	}
	for k, length := range p.source.PacketEnds() {
		if length == 0 {
			continue
		}
		if length < 0 || k >= len(cells) {
			return usage.Errorf("slot %d has %d cells, and PacketEnds says that cell %d ends a packet of %d", slot, len(cells), k, length)
		}
		c := cells[k]
		if p.damaged[c.Input] {
			p.damaged[c.Input] = false
			counts.lost++
			continue
		}
		at := int(c.Input)*p.ports + int(c.Output)
		if p.waiting[at] == nil {
			p.waiting[at] = new(ring.Queue[packet])
		}
		p.waiting[at].Push(packet{first: slot - int64(length) + 1, last: slot})
	}
	return nil
}

func (p *packets) depart(slot int64, cells []queues.Cell, counts *packetCounts) {
	for _, c := range cells {
		w := p.waiting[int(c.Input)*p.ports+int(c.Output)]
		if w != nil && w.Len() > 0 && w.Front().last == c.Arrival {
			delay := slot - w.Pop().first
			counts.delays.Add(delay)
			counts.delivered++
			counts.delaySum += float64(delay)
		}
	}
}
