package tally

// byteCounts keeps the lowest byte of a count for each port and delay. Long
// delays spread over many values, with few cells at each, so whole counts would
// outgrow the cache.
type byteCounts struct {
	ports, limit int     // delays are below limit
	reach        int     // and so far below this
	low          []uint8 // by port, then delay
}

// byteCarry is what a count loses when its byte overflows.
const byteCarry = 256

// stride has a cache line to spare, so that the ports' counts of one delay do not compete for a place in the cache.
func (b *byteCounts) stride() int { return b.limit + 64 }

// allocate makes room for all counts, of which only the pages in use take memory.
func (b *byteCounts) allocate() {
	if b.low == nil {
		b.low = make([]uint8, b.ports*b.stride())
	}
}

// add counts a delay, and reports whether its byte overflowed.
func (b *byteCounts) add(port, delay int) (carry bool) {
	low := &b.low[port*b.stride()+delay]
	*low++
	return *low == 0
}

// of returns a port's bytes, by delay.
func (b *byteCounts) of(port int) []uint8 {
	if b.reach == 0 {
		return nil
	}
	return b.low[port*b.stride():][:b.reach]
}

func (b *byteCounts) reset() {
	for port := range b.ports {
		clear(b.of(port))
	}
	b.reach = 0
}
