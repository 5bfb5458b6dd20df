package portmap

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/switchsim/switchsim/traffic/trace/internal/decode"
	"github.com/switchsim/switchsim/traffic/trace/internal/packets"
)

// randomHosts counts random packets in a table, and in a plain map. Their few sizes make many ties.
func randomHosts(t testing.TB, count int) (*Hosts, map[decode.Address]Usage) {
	random := rand.New(rand.NewPCG(1, uint64(count)))
	address := func() decode.Address {
		return decode.Address{High: random.Uint64N(2), Low: random.Uint64N(1 + random.Uint64N(uint64(count))), Kind: decode.Kind(random.IntN(3))}
	}
	hosts, plain := NewHosts(), map[decode.Address]Usage{}
	for range count {
		p := packets.Packet{Headers: decode.Headers{Source: address(), Destination: address(), Bytes: []uint32{64, 64, 590, 1500}[random.IntN(4)]}}
		if err := hosts.Add(&p); err != nil {
			t.Fatal(err)
		}
		plain[p.Source] = Usage{plain[p.Source].Sent + int64(p.Bytes), plain[p.Source].Received}
		plain[p.Destination] = Usage{plain[p.Destination].Sent, plain[p.Destination].Received + int64(p.Bytes)}
	}
	return hosts, plain
}

func sorted(plain map[decode.Address]Usage) []decode.Address {
	return slices.SortedFunc(maps.Keys(plain), func(a, b decode.Address) int {
		return cmp.Or(cmp.Compare(plain[b].Sent+plain[b].Received, plain[a].Sent+plain[a].Received),
			cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.High, b.High), cmp.Compare(a.Low, b.Low))
	})
}

func TestHeaviestAgainstASortedMap(t *testing.T) {
	hosts, plain := randomHosts(t, 60000) // more than a chunk to a shard
	want := sorted(plain)
	for _, n := range []int{1, 10, 500, len(want), len(want) + 1} {
		var got []decode.Address
		err := hosts.Heaviest(t.Context(), n, func(h *Host) {
			if got = append(got, h.Address()); h.Usage != plain[h.Address()] {
				t.Fatalf("%v has %v, want %v", h.Address(), h.Usage, plain[h.Address()])
			}
		})
		if err != nil || hosts.Len() != len(want) || !slices.Equal(got, want[:min(n, len(want))]) {
			t.Errorf("the heaviest %d of %d hosts differ: %v", n, hosts.Len(), err)
		}
	}
}

func TestBalanceAgainstTryingEveryPort(t *testing.T) {
	hosts, plain := randomHosts(t, 5000)
	for _, ports := range []int{1, 7, 32, 33, 200, 1024} {
		m, err := Balance(t.Context(), ports, hosts)
		if err != nil {
			t.Fatal(err)
		}
		loads := make([]Usage, ports)
		for _, host := range sorted(plain) {
			u, want := plain[host], 0
			for port, load := range loads {
				if load.Sent*u.Sent+load.Received*u.Received < loads[want].Sent*u.Sent+loads[want].Received*u.Received {
					want = port
				}
			}
			loads[want] = Usage{loads[want].Sent + u.Sent, loads[want].Received + u.Received}
			if got, _ := m(&packets.Packet{Headers: decode.Headers{Source: host}}); int(got.Input) != want {
				t.Fatalf("%d ports: %v is on port %d, want %d", ports, host, got.Input, want)
			}
		}
	}
}

func TestHeaviestStopsWithItsContext(t *testing.T) {
	hosts, _ := randomHosts(t, 10000)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	visited := 0
	if err := hosts.Heaviest(ctx, hosts.Len(), func(*Host) { visited++; cancel() }); !errors.Is(err, context.Canceled) || visited > hosts.Len()/2 {
		t.Errorf("got %v after %d of %d hosts", err, visited, hosts.Len())
	}
}
