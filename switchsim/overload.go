package switchsim

import (
	"fmt"
	"strings"
)

// overload lists the ports whose links are offered more than a cell a slot.
type overload struct{ inputs, outputs []portLoad }

type portLoad struct {
	port int
	load float64
}

func findOverload(ports int, rate func(input, output int) float64) overload {
	const carried = 1 + 1e-9 // allows for rounding
	var o overload
	for k := range ports {
		var in, out float64
		for other := range ports {
			in += rate(k, other)
			out += rate(other, k)
		}
		if in > carried {
			o.inputs = append(o.inputs, portLoad{k, in})
		}
		if out > carried {
			o.outputs = append(o.outputs, portLoad{k, out})
		}
	}
	return o
}

// beyond drops the inputs that the switch can still serve: an input sends a
// cell in every matching, and in the output-queued switch any number.
func (o overload) beyond(c Config) overload {
	kept := overload{outputs: o.outputs}
	for _, in := range o.inputs {
		if c.Scheduler != OutputQueued && in.load > c.Speedup+1e-9 {
			kept.inputs = append(kept.inputs, in)
		}
	}
	return kept
}

// grows reports whether the overload is certain to make the backlog grow without
// bound. With limited buffers it never is: even the unlimited output queues
// behind a speedup get only what was not dropped.
func (o overload) grows(c Config) bool {
	return len(o.inputs)+len(o.outputs) > 0 && !c.Buffered()
}

func (o overload) warn(r *Result) {
	for k, ports := range [][]portLoad{o.inputs, o.outputs} {
		if len(ports) == 0 {
			continue
		}
		const shown = 8
		var names []string
		for _, p := range ports[:min(shown, len(ports))] {
			names = append(names, fmt.Sprintf("%s %d (%.4g)", []string{"input", "output"}[k], p.port, p.load))
		}
		if len(ports) > shown {
			names = append(names, fmt.Sprintf("and %d more", len(ports)-shown))
		}
		r.warn("offered more cells a slot than the port can carry: %s", strings.Join(names, ", "))
	}
}
