package kernel

import (
	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
	"github.com/switchsim/switchsim/queues"
)

// Tops is what the ports of one side keep of the messages that they received.
// By (17) of Bayati, Shah and Sharma that is enough: a port sends each edge's
// weight less its Best, or on the edge to From less its Second.
//
// Each slice is as long as the matrix's stride. Entries past the last port
// hold no meaning.
type Tops struct { // the assembly knows this layout
	Best, Second []int32
	From         []int32    // the first sender of Best; -1 if no message was above the floor
	store        *topsStore // what the slices are views of
}

// topsStore lets PassEdges reach all three from one register, without bounds
// checks. The padding keeps a port's entries out of one another's cache sets.
type topsStore struct{ best, second, from [queues.MaxPorts + 80]int32 }

// NewTops returns the state in which every message is the weight of its edge.
func NewTops(stride int) *Tops {
	s := new(topsStore)
	for k := range s.from {
		s.from[k] = -1
	}
	return &Tops{s.best[:stride], s.second[:stride], s.from[:stride], s}
}

// Others returns the best message that a port got from any port but one.
func (t *Tops) Others(port, but int32) int32 {
	best, second := t.Best[port], t.Second[port]
	if t.From[port] == but {
		best = second
	}
	return best
}

// Pass is one half of a min-sum round, equation (11): each of the ports sends
// a message along its row of w, and each receiver keeps the top two, counting
// the floor among them. Weights and tops must be within ±2³⁰.
func Pass(w []int32, ports int, from, to *Tops, floor int32) {
	if simd.Vector {
		checkPass(len(w), ports, from, to)
		pass32Vector(w, ports, &from.Best, &to.Best, floor)
		return
	}
	passGo(w, ports, from, to, floor)
}

// Pass16 is Pass at twice the speed, for weights and tops from 0 to 32767 and
// a floor of 0.
func Pass16(w []int16, ports int, from, to *Tops) {
	if simd.Vector {
		checkPass(len(w), ports, from, to)
		pass16Vector(w, ports, &from.Best, &to.Best, 0)
		return
	}
	passGo(w, ports, from, to, 0)
}

// Benefits16 is Pass16 from outputs that send their Best to all, so that their Second is not read.
func Benefits16(columns []int16, ports int, outputs, inputs *Tops) {
	if simd.Vector {
		checkPass(len(columns), ports, outputs, inputs)
		benefits16Vector(columns, ports, &outputs.Best, &inputs.Best, 0)
		return
	}
	passGo(columns, ports, &Tops{Best: outputs.Best, Second: outputs.Best, From: outputs.From}, inputs, 0)
}

// Bids16 is Pass16 to such outputs. It leaves nothing of meaning in their Second.
func Bids16(rows []int16, ports int, inputs, outputs *Tops) {
	if simd.Vector {
		checkPass(len(rows), ports, inputs, outputs)
		bids16Vector(rows, ports, &inputs.Best, &outputs.Best, 0)
		return
	}
	passGo(rows, ports, inputs, outputs, 0)
}

func passGo[T int16 | int32](w []T, ports int, from, to *Tops, floor int32) {
	best, second, bestSender := to.Best[:ports], to.Second[:ports], to.From[:ports]
	for r := range best {
		best[r], second[r], bestSender[r] = floor, floor, -1
	}
	for s := range ports {
		itsBest, itsSecond, itsFrom := from.Best[s], from.Second[s], int(from.From[s])
		for r, weight := range w[s*len(to.Best):][:ports] {
			others := itsBest
			if r == itsFrom {
				others = itsSecond
			}
			if message := int32(weight) - others; message > second[r] {
				second[r] = min(message, best[r])
				if message > best[r] {
					best[r], bestSender[r] = message, int32(s)
				}
			}
		}
	}
}

// checkPass stands in for the bounds checks that assembly lacks.
func checkPass(weights, ports int, from, to *Tops) {
	stride := len(to.Best)
	if ports < 1 || ports > stride || stride%32 != 0 || weights < ports*stride || len(from.Best) != stride {
		panic("kernel: the matrix and the tops do not fit")
	}
}

// An Edge is a queue that holds cells, seen from the side that sends.
type Edge struct {
	Sender, Receiver uint16
	Weight           int32
}

// PassEdges is Pass for a matrix whose other entries can pass no message above
// the floor. Each receiver's edges must come in the
// order of their senders. Ports that are not among the receivers stay as they are.
func PassEdges(edges []Edge, receivers bitset.Set, from, to *Tops, floor int32) {
	sent, got := from.store, to.store
	for r := range receivers.All() {
		r &= queues.MaxPorts - 1
		got.best[r], got.second[r], got.from[r] = floor, floor, -1
	}
	for _, e := range edges {
		s, r := int32(e.Sender&(queues.MaxPorts-1)), int32(e.Receiver&(queues.MaxPorts-1))
		others, second := sent.best[s], sent.second[s]
		if sent.from[s] == r {
			others = second
		}
		message, best, bestSender := e.Weight-others, got.best[r], got.from[r]
		if message > best {
			bestSender = s
		}
		got.best[r], got.second[r], got.from[r] = max(best, message), max(got.second[r], min(best, message)), bestSender
	}
}
