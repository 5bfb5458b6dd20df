package queues

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
)

// plainMove is push and then pop, with indices and branches.
func (q *Queues) plainMove(cells, pairs []Pair, left []Cell) (n int) {
	block := unsafe.Slice(q.blocks[0], q.capacity)
	for _, p := range cells {
		i, j := int(p.Input), int(p.Output)
		l, at := &q.lists[i*q.ports+j], q.free
		fresh := &block[at/cellBytes]
		q.free, *fresh = fresh.next, cell{q.slot, at}
		if l.length > 0 {
			newest := &block[l.newest/cellBytes]
			fresh.next, newest.next = newest.next, at
		}
		l.newest = at
		l.length++
		l.accepted++
		q.atInput[i]++
		q.forOutput[j]++
		bitset.Set(q.Row(i)).Add(j)
		bitset.Set(q.Column(j)).Add(i)
		q.inputs.Add(i)
		q.outputs.Add(j)
	}
	for _, p := range pairs {
		i, j := int(p.Input), int(p.Output)
		l := &q.lists[i*q.ports+j]
		if l.length == 0 {
			continue
		}
		newest := &block[l.newest/cellBytes]
		oldest := &block[newest.next/cellBytes]
		q.free, left[n] = l.unlink(newest, oldest, q.free), Cell{p, oldest.arrival}
		n++
		if l.length == 0 {
			bitset.Set(q.Row(i)).Remove(j)
			bitset.Set(q.Column(j)).Remove(i)
		}
		if q.atInput[i]--; q.atInput[i] == 0 {
			q.inputs.Remove(i)
		}
		if q.forOutput[j]--; q.forOutput[j] == 0 {
			q.outputs.Remove(j)
		}
	}
	return n
}

// In each slot as many cells join as there are ports, and those of four slots
// before leave. An input sends to a spread of outputs: with few, it is hard to
// predict whether a queue empties.
func BenchmarkMove(b *testing.B) {
	for _, c := range []struct{ ports, spread int32 }{{32, 32}, {32, 3}, {256, 256}, {256, 3}} {
		random, all := rand.New(rand.NewPCG(1, 1)), make([]Pair, 1<<17)
		for k := range all {
			i := random.Int32N(c.ports)
			all[k] = Pair{i, (i + random.Int32N(c.spread)) % c.ports}
		}
		run := func(form string, move func(q *Queues, cells, pairs []Pair, left []Cell) int) {
			b.Run(fmt.Sprintf("ports=%d/spread=%d/form=%s", c.ports, c.spread, form), func(b *testing.B) {
				n, lag := int(c.ports), 4*int(c.ports)
				q, left := New(n, Limits{}), make([]Cell, n)
				q.grow(2 * lag)
				move(q, all[:lag], nil, left)
				for k := 0; b.Loop(); k = (k + n) % len(all) {
					move(q, all[(k+lag)%len(all):][:n], all[k:][:n], left)
				}
			})
		}
		if c.ports <= 64 {
			run("small", func(q *Queues, cells, pairs []Pair, left []Cell) int {
				q.pushSmall(cells)
				return q.popSmall(pairs, left)
			})
		}
		if simd.AVX2 {
			run("assembly", func(q *Queues, cells, pairs []Pair, left []Cell) (n int) {
				if c.ports <= 64 {
					pushSmallBMI(q, cells)
				} else {
					pushBMI(q, cells)
				}
				switch {
				case len(pairs) == 0:
				case c.ports <= 64:
					n = popSmallBMI(q, pairs, &left[0])
				default:
					n, _ = popBMI(q, pairs, &left[0])
				}
				return n
			})
		}
		run("general", func(q *Queues, cells, pairs []Pair, left []Cell) int {
			q.push(cells)
			return q.pop(pairs, left)
		})
		run("plain", (*Queues).plainMove)
	}
}
