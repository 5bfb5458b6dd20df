package traffic

import (
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/queues"
)

func init() {
	addProcess(process{
		Component: spec.Component{Name: "independent", Summary: "each queue has its own Bernoulli stream, so an input may get several cells a slot"},
		perQueue:  true,
		build:     newIndependent,
	})
}

type independent struct {
	*Model
	random rng.Stream
	slot   int64
	coins  []coins // by row of the pattern
	cells  []queues.Pair
}

func newIndependent(m *Model, random rng.Stream) Source {
	s := &independent{Model: m, random: random, slot: -1}
	for _, row := range m.rows {
		s.coins = append(s.coins, newCoins(row))
	}
	return s
}

func (s *independent) Next() (int64, []queues.Pair, error) {
	s.slot++
	s.cells = s.cells[:0]
	for i := range s.ports {
		row := s.coins[s.rowOf(i)]
		for k := row.nextHead(0, &s.random); k < s.ports; k = row.nextHead(k+1, &s.random) {
			s.cells = append(s.cells, queues.Pair{Input: int32(i), Output: int32(s.output(i, k))})
		}
	}
	return s.slot, s.cells, nil
}
