package switchsim

import "github.com/switchsim/switchsim/queues"

// clusters watches the arrivals at limited buffers, for signs of how many cells
// would be dropped together if a buffer overflowed.
type clusters struct {
	config Config
	bursts []burst // by queue
}

// A burst is cells that reach one queue with no slot's gap between them.
type burst struct{ last, cells int64 }

// clusterSigns are what clusters saw in a window.
type clusterSigns struct {
	longestBurst int64
	fullest      int // cells in one limited buffer
}

func newClusters(config Config) *clusters {
	return &clusters{config: config, bursts: make([]burst, config.Ports*config.Ports)}
}

// watch takes in a slot's cells, once they have joined their queues or been dropped.
func (c *clusters) watch(q *queues.Queues, cells []queues.Pair, signs *clusterSigns) {
	slot, ports, shared := q.Slot(), c.config.Ports, c.config.limits().PerInput > 0
	for _, p := range cells {
		i, j := int(p.Input), int(p.Output)
		b := &c.bursts[i*ports+j]
		if slot > b.last+1 {
			b.cells = 0
		}
		b.last, b.cells = slot, b.cells+1
		held := q.Len(i, j)
		if shared {
			held = q.InputLen(i)
		}
		signs.merge(clusterSigns{b.cells, held})
	}
}

func (s *clusterSigns) merge(other clusterSigns) {
	s.longestBurst, s.fullest = max(s.longestBurst, other.longestBurst), max(s.fullest, other.fullest)
}

// largest bounds the cells that one overflow would cost. Two long bursts may
// meet, and lose the whole of one. A buffer that fills by chance overshoots by
// the scale of its occupancy's exponential tail, and the fullest of even a
// handful of busy periods reaches twice that.
func (s clusterSigns) largest() int64 { return max(1, s.longestBurst, int64(s.fullest/2)) }
