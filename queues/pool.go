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
	block    []cell
	later    []*[blockCells]cell
	capacity int
	free     place
}

// grow makes room for n cells.
func (p *pool) grow(n int) {
	if p.capacity < blockCells {
		grown := make([]cell, min(blockCells, 1<<bits.Len(uint(n-1))))
		copy(grown, p.block)
		p.block = grown
		p.adopt(grown[p.capacity:])
	}
	for p.capacity < n {
		block := new([blockCells]cell)
		p.later = append(p.later, block)
		p.adopt(block[:])
	}
}

// adopt chains the cells of the next places to the free ones.
func (p *pool) adopt(cells []cell) {
	for k := len(cells) - 1; k >= 0; k-- {
		cells[k].next, p.free = p.free, place(p.capacity+k)*cellBytes
	}
	p.capacity += len(cells)
}

// at returns the cell at a place.
func (p *pool) at(at place) *cell {
	if at < blockBytes {
		return at.in(p.first())
	}
	return &p.later[at/blockBytes-1][at%blockBytes/cellBytes]
}

func (p *pool) first() *cell { return unsafe.SliceData(p.block) }

// in is pool.at for a place in the first block. It saves the scaling and the
// bounds check of an index, which is safe because every place comes from the
// pool's own links.
func (at place) in(first *cell) *cell { return (*cell)(unsafe.Add(unsafe.Pointer(first), at)) }
