package portmap

import (
	"context"
	"math"

	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic/trace/internal/packets"
)

// Balance places the hosts, heaviest first, each on the port where it adds
// least to the sum of the squared loads of all inputs and outputs. Ties go to
// the lower port. The map keeps hosts, to which nothing more may be added.
func Balance(ctx context.Context, ports int, hosts *Hosts) (Map, error) {
	groups := (ports + groupPorts - 1) / groupPorts
	l := loads{ports: make([]Usage, ports), floors: make([]Usage, groups)}
	err := hosts.Heaviest(ctx, hosts.Len(), func(host *Host) { host.port = int32(l.place(host.Usage)) })
	return func(p *packets.Packet) (queues.Pair, bool) {
		return queues.Pair{Input: hosts.port(p.Source), Output: hosts.port(p.Destination)}, true
	}, err
}

const groupPorts = 32

// loads has the bytes of each port, and the least of each group of ports. No
// port costs less than its group's floor, so most groups need no search.
type loads struct{ ports, floors []Usage }

func (l *loads) group(g int) []Usage {
	return l.ports[g*groupPorts : min((g+1)*groupPorts, len(l.ports))]
}

func (l *loads) place(u Usage) (best int) {
	likeliest, _ := cheapest(l.floors, u)
	best, least := cheapest(l.group(likeliest), u)
	best += likeliest * groupPorts
	better := func(port int, cost float64) bool { return cost < least || cost == least && port < best }
	for g, floor := range l.floors {
		if first := g * groupPorts; g != likeliest && better(first, cost(floor, u)) {
			if at, cost := cheapest(l.group(g), u); better(first+at, cost) {
				best, least = first+at, cost
			}
		}
	}
	l.ports[best].Sent += u.Sent
	l.ports[best].Received += u.Received
	floor := l.ports[best]
	for _, load := range l.group(best / groupPorts) {
		floor = Usage{min(floor.Sent, load.Sent), min(floor.Received, load.Received)}
	}
	l.floors[best/groupPorts] = floor
	return best
}

func cheapest(loads []Usage, u Usage) (best int, least float64) {
	least = math.Inf(1)
	for at, load := range loads {
		if c := cost(load, u); c < least {
			best, least = at, c
		}
	}
	return best, least
}

func cost(load, u Usage) float64 {
	// The conversions forbid a fused multiply-add, which only some CPUs have.
	return float64(float64(load.Sent)*float64(u.Sent)) + float64(float64(load.Received)*float64(u.Received))
}
