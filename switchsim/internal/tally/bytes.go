package tally

// byteCounts keeps the lowest byte of a count for each port and delay. Long
// delays spread over many values, with few cells at each, so whole counts would
// outgrow the cache.
type byteCounts struct {
	ports int
	reach int     // the delays below it have room
	low   []uint8 // by port, then delay
}

// byteCarry is what a count loses when its byte overflows.
const byteCarry = 256

// stride has a cache line to spare, so that the ports' counts of one delay do not compete for a place in the cache.
func (b *byteCounts) stride() int { return b.reach + 64 }

// grow makes room for the delays below reach.
func (b *byteCounts) grow(reach int) {
	grown := byteCounts{ports: b.ports, reach: reach}
	grown.low = make([]uint8, b.ports*grown.stride())
	for port := range b.ports {
		copy(grown.of(port), b.of(port))
	}
	*b = grown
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
