package queues

import (
	"math/bits"
	"unsafe"
)

type cell struct {
	arrival int64
	next    place
}

// A place is where a cell lies in the pool, in bytes. MaxCells of them fit.
type place uint32

const (
	cellBytes  = place(unsafe.Sizeof(cell{}))
	blockCells = 1 << 21
	blockBytes = blockCells * cellBytes

	smallCells   = 1 << 16 // the most in a first block that is not whole
	adoptedCells = 1 << 12 // at a time: few enough to be in the cache when they are used
)

// A pool is where the cells live. Its first block doubles while it is small,
// and is then made whole, and others are added, so that a large backlog is never
// copied and leaves no garbage. The unused cells form a chain from free. Those
// beyond capacity have yet to join it, and take no memory while nothing touches them.
type pool struct {
	blocks              [MaxCells / blockCells]*cell // the first cell of each
	capacity, allocated int
	free                place
}

// grow makes room for n cells.
func (p *pool) grow(n int) {
	for p.capacity < n {
		if p.capacity == p.allocated {
			p.allocate(n)
		}
		p.adopt(min(p.allocated-p.capacity, adoptedCells-p.capacity%adoptedCells))
	}
}

// allocate adds cells on the way to n.
func (p *pool) allocate(n int) {
	size := blockCells
	if n <= smallCells {
		size = 1 << bits.Len(uint(n-1))
	}
	block, k := make([]cell, size), p.allocated/blockCells
	copy(block, unsafe.Slice(p.blocks[k], p.allocated%blockCells))
	p.blocks[k], p.allocated = &block[0], k*blockCells+size
}

// adopt chains the next n cells to the free ones.
func (p *pool) adopt(n int) {
	first := place(p.capacity) * cellBytes
	cells := unsafe.Slice(p.at(first), n)
	for k := range cells {
		cells[k].next = first + place(k+1)*cellBytes
	}
	cells[n-1].next, p.free = p.free, first
	p.capacity += n
}

// at returns the cell at a place. It saves the scaling and the bounds check of
// an index, which is safe because every place comes from the pool's own links.
func (p *pool) at(at place) *cell {
	return (*cell)(unsafe.Add(unsafe.Pointer(p.blocks[at/blockBytes]), at%blockBytes))
}

// in is pool.at for a place in the first block.
func (at place) in(first *cell) *cell { return (*cell)(unsafe.Add(unsafe.Pointer(first), at)) }
