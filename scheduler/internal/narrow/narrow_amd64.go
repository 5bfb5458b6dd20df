//go:build !purego

package narrow

import (
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
)

// Each needs at least one input.

//go:noescape
func weightedAVX2(weights *int32, ports int, inputs uint64) (found uint64)

//go:noescape
func drawEachAVX2(weights *int32, ports int, inputs, outputs []int, random *rng.Stream)

//go:noescape
func qpsAVX2(weights *int32, ports, iterations int, inputs, outputs *uint64, random *rng.Stream, match *queues.Pair) (greatest uint64)

//go:noescape
func auctionAVX2(weights, price *int32, ports, iterations int, delta, barred int32, share int64, bidders *uint64, random *rng.Stream, match *queues.Pair) (used int)
