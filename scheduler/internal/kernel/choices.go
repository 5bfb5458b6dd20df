package kernel

import (
	"math/bits"

	"github.com/switchsim/switchsim/internal/bitset"
)

// ChosenBack reports whether a port's From is no port, or one whose From is that port.
// It makes one branch of the two.
func (t *Tops) ChosenBack(port int, other *Tops) bool {
	return chosenBack(t.store.from[port&portMask], int32(port), other.store)
}

func chosenBack(from, port int32, theirs *topsStore) bool {
	return (theirs.from[from&portMask]^port)&^(from>>31) == 0
}

// FirstNotChosenBack returns a port for which ChosenBack fails, or -1. A port
// that is not busy must have no From.
func (t *Tops) FirstNotChosenBack(busy bitset.Set, other *Tops) int {
	theirs := other.store
	for w, word := range busy {
		for k, from := range t.From[w<<6:][:bits.Len64(word)] {
			if !chosenBack(from, int32(w<<6+k), theirs) {
				return w<<6 + k
			}
		}
	}
	return -1
}
