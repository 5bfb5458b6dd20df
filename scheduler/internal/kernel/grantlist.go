package kernel

import (
	"math"

	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/queues"
)

// Grants is [TakeGrants] and [Differ] for listed ports, without the weights.
type Grants struct {
	// best has each input's best grant: its gain, and then its output's turning priority. 0 is no grant.
	best [queues.MaxPorts]uint64
}

// Give floors the bids of some outputs, each of which must have one, and sends their grants.
func (g *Grants) Give(outputs []int32, first int, gains, bids *Tops) {
	in, out, last := gains.store, bids.store, uint32(first-1)
	_, _, _ = g.best[0], in.best[0], out.best[0]
	for _, j := range outputs {
		j := uint32(j) % queues.MaxPorts
		i, bid, price := out.from[j]&portMask, out.best[j], max(0, out.second[j])
		out.best[j], out.second[j] = max(0, bid), price
		taken, itsSecond := in.best[i], in.second[i]
		if uint32(in.from[i]) == j {
			taken = itsSecond
		}
		g.best[i] = max(g.best[i], uint64(int64(bid+taken-price)-math.MinInt32)<<portBits|uint64((last-j)&portMask))
	}
}

// Take sets the choice of some inputs, which include all with a grant, to their best grant or -1.
// It keeps their choices before that, and adds to a set the inputs for which those differ.
func (g *Grants) Take(inputs []int32, first int, choice, before []int32, changed bitset.Set) {
	before, _ = before[:len(choice)], g.best[0]
	for _, i := range inputs {
		i := int(uint32(i) % queues.MaxPorts)
		old, j := choice[i], int32(uint64(first-1)-g.best[i])&portMask|int32(int64(g.best[i]-1)>>63)
		before[i], choice[i], g.best[i] = old, j, 0
		changed.AddIf(i, j != old)
	}
}
