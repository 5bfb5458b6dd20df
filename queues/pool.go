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
)

// A pool is where the cells live. Its first block doubles until it is whole,
// and then others are added, so that a large backlog is never copied and leaves
// no garbage. The unused cells form a chain from free.
type pool struct {
	blocks   [MaxCells / blockCells]*cell // the first cell of each
	capacity int
	free     place
}

// grow makes room for n cells.
func (p *pool) grow(n int) {
	if p.capacity < blockCells {
		grown := make([]cell, min(blockCells, 1<<bits.Len(uint(n-1))))
		copy(grown, unsafe.Slice(p.blocks[0], p.capacity))
		p.blocks[0] = &grown[0]
		p.adopt(grown[p.capacity:])
	}
	for p.capacity < n {
		block := make([]cell, blockCells)
		p.blocks[p.capacity/blockCells] = &block[0]
		p.adopt(block)
	}
}

// adopt chains the cells of the next places to the free ones.
func (p *pool) adopt(cells []cell) {
	for k := len(cells) - 1; k >= 0; k-- {
		cells[k].next, p.free = p.free, place(p.capacity+k)*cellBytes
	}
	p.capacity += len(cells)
}

// at returns the cell at a place. It saves the scaling and the bounds check of
// an index, which is safe because every place comes from the pool's own links.
func (p *pool) at(at place) *cell {
	return (*cell)(unsafe.Add(unsafe.Pointer(p.blocks[at/blockBytes]), at%blockBytes))
}

// in is pool.at for a place in the first block.
func (at place) in(first *cell) *cell { return (*cell)(unsafe.Add(unsafe.Pointer(first), at)) }
