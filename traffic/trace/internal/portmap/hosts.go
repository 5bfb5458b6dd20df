package portmap

import (
	"cmp"
	"container/heap"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/traffic/trace/internal/decode"
	"github.com/switchsim/switchsim/traffic/trace/internal/packets"
	"github.com/switchsim/switchsim/traffic/trace/internal/splitmix"
)

const (
	maxHosts   = 1 << 26
	shardBits  = 8
	chunkHosts = 256
	// An entry of an index has a position in its low bits, which are ample for a
	// shard's share of maxHosts. The others have part of the hash, which spares a
	// look at most of the hosts that are not the one sought.
	positionMask = 1<<20 - 1
)

// Usage is the bytes that a host sent and received.
type Usage struct{ Sent, Received int64 }

// A Host is an address and its usage. The address is taken apart, so that the
// port fits in its padding.
type Host struct {
	Usage
	high, low uint64
	kind      decode.Kind
	port      int32
}

// Address returns the host's address.
func (h *Host) Address() decode.Address {
	return decode.Address{High: h.high, Low: h.low, Kind: h.kind}
}

// heavier orders hosts by falling bytes, and then by address.
func heavier(a, b *Host) int {
	if x, y := a.Sent+a.Received, b.Sent+b.Received; x != y {
		return cmp.Compare(y, x)
	}
	return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.high, b.high), cmp.Compare(a.low, b.low))
}

// Hosts is a hash table of every host. It is leaner than a Go map, and
// is cut into shards so that no step of growing or sorting it takes long.
type Hosts struct {
	seed   uint64 // no result depends on it, and no file can aim at it
	count  int
	shards [1 << shardBits]shard
}

type shard struct {
	chunks []*[chunkHosts]Host // growing them copies no host
	count  int
	index  []uint32 // positions from 1; linear probing, at most half full
}

func (s *shard) host(at int) *Host { return &s.chunks[at/chunkHosts][at%chunkHosts] }

// NewHosts returns an empty table.
func NewHosts() *Hosts {
	h := &Hosts{seed: rand.Uint64()}
	for i := range h.shards {
		h.shards[i].index = make([]uint32, 2)
	}
	return h
}

// Len is the number of hosts.
func (h *Hosts) Len() int { return h.count }

// Add counts a packet.
func (h *Hosts) Add(p *packets.Packet) error {
	h.insert(p.Source).Sent += int64(p.Bytes)
	h.insert(p.Destination).Received += int64(p.Bytes)
	if h.count > maxHosts {
		return usage.Errorf("the trace has more than the limit of %d hosts for top talkers and the map balance; give --top 0, or another map", maxHosts)
	}
	return nil
}

// find returns an address's shard and its host. If it has none, entry is free
// for it, and wants the tag.
func (h *Hosts) find(a decode.Address) (s *shard, host *Host, entry *uint32, tag uint32) {
	hash := splitmix.Mix(splitmix.Mix(a.High+h.seed) ^ a.Low)
	s, tag = &h.shards[hash>>(64-shardBits)], uint32(hash>>16)&^positionMask
	for ; ; hash++ {
		if entry = &s.index[hash&uint64(len(s.index)-1)]; *entry == 0 {
			return s, nil, entry, tag
		}
		if *entry&^positionMask != tag {
			continue
		}
		if host = s.host(int(*entry&positionMask) - 1); host.Address() == a {
			return s, host, entry, tag
		}
	}
}

func (h *Hosts) insert(a decode.Address) *Host {
	s, host, entry, tag := h.find(a)
	if host != nil {
		return host
	}
	if s.count%chunkHosts == 0 {
		s.chunks = append(s.chunks, new([chunkHosts]Host))
	}
	host = s.host(s.count)
	*host = Host{high: a.High, low: a.Low, kind: a.Kind}
	s.count, h.count = s.count+1, h.count+1
	if *entry = tag | uint32(s.count); 2*s.count > len(s.index) {
		s.index = make([]uint32, 2*len(s.index))
		for at := range s.count {
			_, _, entry, tag := h.find(s.host(at).Address())
			*entry = tag | uint32(at+1)
		}
	}
	return host
}

// port is 0 for an unknown host.
func (h *Hosts) port(a decode.Address) int32 {
	if _, host, _, _ := h.find(a); host != nil {
		return host.port
	}
	return 0
}

// Heaviest visits the n heaviest hosts in order. It takes time in proportion to
// the hosts, times log n.
func (h *Hosts) Heaviest(ctx context.Context, n int, visit func(*Host)) error {
	var heads byHead
	for i := range h.shards {
		if err := ctx.Err(); err != nil {
			return err
		}
		if best := h.shards[i].heaviest(n); len(best) > 0 {
			heads = append(heads, best)
		}
	}
	heap.Init(&heads)
	for visited := 0; visited < n && len(heads) > 0; visited++ {
		if visited%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		visit(heads[0][0])
		if heads[0] = heads[0][1:]; len(heads[0]) > 0 {
			heap.Fix(&heads, 0)
		} else {
			heap.Pop(&heads)
		}
	}
	return nil
}

// heaviest collects hosts, and keeps the better half whenever it has 2n.
func (s *shard) heaviest(n int) []*Host {
	n = min(n, s.count)
	if n == 0 {
		return nil
	}
	best := make([]*Host, 0, min(2*n, s.count))
	var bar *Host
	for at := range s.count {
		if bar != nil && heavier(bar, s.host(at)) < 0 {
			continue
		}
		if best = append(best, s.host(at)); len(best) == 2*n {
			slices.SortFunc(best, heavier)
			best, bar = best[:n], best[n-1]
		}
	}
	slices.SortFunc(best, heavier)
	return best[:n]
}

// byHead is a heap of sorted lists.
type byHead [][]*Host

func (h byHead) Len() int           { return len(h) }
func (h byHead) Less(i, j int) bool { return heavier(h[i][0], h[j][0]) < 0 }
func (h byHead) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *byHead) Push(list any)     { *h = append(*h, list.([]*Host)) }

func (h *byHead) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
