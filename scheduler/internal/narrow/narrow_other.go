//go:build !amd64 || purego

package narrow

import (
	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
)

// Nothing calls these, since the constructors return nil.

const missing = "narrow: this build has no assembly"

func weightedAVX2(*int32, int, uint64) uint64 { panic(missing) }

func drawEachAVX2(*int32, int, []int, []int, *rng.Stream) { panic(missing) }

func qpsAVX2(*int32, int, int, *uint64, *uint64, *rng.Stream, *queues.Pair) uint64 { panic(missing) }

func auctionAVX2(_, _ *int32, _, _ int, _, _ int32, _ int64, _ *uint64, _ *rng.Stream, _ *queues.Pair) int {
	panic(missing)
}
