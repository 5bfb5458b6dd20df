package traffic

import (
	"slices"

	"github.com/switchsim/switchsim/queues"
)

// A chooser picks the output of a cell in constant time, by Walker's alias
// method: take a column at random, then it or its alias by a biased coin.
type chooser struct {
	columns []column // a table of N for each row of the pattern
	ports   int
	step    int  // from one input's table to the next
	uniform bool // no column has an alias
	turn    int  // 1 if the pattern is circulant, else 0
}

type column struct {
	keep  uint32 // the coin's threshold
	alias int32
}

func newChooser(m *Model) chooser {
	c := chooser{ports: m.ports}
	if len(m.rows) > 1 {
		c.step = m.ports
	}
	if m.circulant {
		c.turn = 1
	}
	for _, row := range m.rows {
		c.columns = append(c.columns, aliasTable(row)...)
	}
	c.uniform = len(m.rows) == 1 && slices.Min(m.rows[0]) == slices.Max(m.rows[0])
	return c
}

// aliasTable tops up each column that is below average from one that is above.
func aliasTable(rates []float64) []column {
	table := make([]column, len(rates))
	height := make([]float64, len(rates))
	mean := sum(rates) / float64(len(rates))
	var low, high []int
	for k, rate := range rates {
		table[k].alias = int32(k)
		if height[k] = rate / mean; height[k] < 1 {
			low = append(low, k)
		} else {
			high = append(high, k)
		}
	}
	for len(low) > 0 && len(high) > 0 {
		short, tall := low[len(low)-1], high[len(high)-1]
		low = low[:len(low)-1]
		table[short] = column{keep: uint32(height[short] * (1 << 32)), alias: int32(tall)}
		if height[tall] -= 1 - height[short]; height[tall] < 1 {
			high, low = high[:len(high)-1], append(low, tall)
		}
	}
	return table
}

// output turns 32 random bits into an output for a cell at an input.
func (c *chooser) output(input int, random uint32) int32 {
	scaled := uint64(random) * uint64(c.ports)
	k := c.columns[input*c.step+int(scaled>>32)].pick(scaled)
	return (k + int32(input*c.turn)) % int32(c.ports)
}

// pick returns the column, whose number is the high half of scaled, or its
// alias, by the coin in the low half.
func (c column) pick(scaled uint64) int32 {
	picked := c.alias
	if uint32(scaled) < c.keep {
		picked = int32(scaled >> 32)
	}
	return picked
}

// choose replaces the Output of each cell, which holds random bits, by an output.
func (c *chooser) choose(cells []queues.Pair) {
	if c.uniform {
		ports := uint64(c.ports)
		for k := range cells {
			cells[k].Output = int32(uint64(uint32(cells[k].Output)) * ports >> 32)
		}
		return
	}
	if c.step == 0 {
		chooseTurned(cells, c.columns, int32(-c.turn))
		return
	}
	for k, p := range cells {
		cells[k].Output = c.output(int(p.Input), uint32(p.Output))
	}
}

// chooseTurned is choose for one table, which turns with the input if turn is all ones.
//
//go:noinline
func chooseTurned(cells []queues.Pair, columns []column, turn int32) {
	ports := uint64(len(columns))
	for k := range cells {
		p := &cells[k]
		scaled := uint64(uint32(p.Output)) * ports
		j := uint32(columns[scaled>>32].pick(scaled) + p.Input&turn)
		p.Output = int32(min(j, j-uint32(ports))) // j mod ports
	}
}
