// Package portmap assigns packets to the ports of the switch.
package portmap

import (
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic/trace/internal/decode"
	"github.com/switchsim/switchsim/traffic/trace/internal/packets"
	"github.com/switchsim/switchsim/traffic/trace/internal/splitmix"
)

// A Map gives a packet's queue, or false if it has none. It is safe to call
// from several goroutines.
type Map func(*packets.Packet) (queues.Pair, bool)

func hash(a decode.Address) uint64 { return splitmix.Mix(splitmix.Mix(a.High+uint64(a.Kind)) ^ a.Low) }

func below(hash uint64, ports int) int32 { return int32(splitmix.Scale(hash, ports)) }

// Hash puts each host on the port that its address hashes to.
func Hash(ports int) Map {
	return func(p *packets.Packet) (queues.Pair, bool) {
		return queues.Pair{Input: below(hash(p.Source), ports), Output: below(hash(p.Destination), ports)}, true
	}
}

// Flow puts each direction of each flow in the queue that it hashes to.
func Flow(ports int) Map {
	return func(p *packets.Packet) (queues.Pair, bool) {
		h := splitmix.Mix(splitmix.Mix(hash(p.Source)^p.Flow) ^ hash(p.Destination))
		return queues.Pair{Input: below(h, ports), Output: below(splitmix.Mix(h), ports)}, true
	}
}

// PerFile feeds input i from file i, and hashes destinations as Hash does.
func PerFile(ports int) Map {
	return func(p *packets.Packet) (queues.Pair, bool) {
		return queues.Pair{Input: int32(p.File), Output: below(hash(p.Destination), ports)}, true
	}
}
