package kernel

import "github.com/switchsim/switchsim/internal/simd"

// Discrepancy is a checksum of the choices of the two sides, which is 0 if each choice is returned,
// and seldom otherwise. A port that chose none has -1. The slices have one length, a multiple of 32.
func Discrepancy(ours, theirs []int32) int32 {
	if simd.Vector && len(ours) > 0 && len(ours)%32 == 0 {
		return discrepancyVector(ours, theirs[:len(ours)])
	}
	return discrepancyGo(ours, theirs)
}

// discrepancyGo adds up (port+1)·(choice+1) on one side, and takes it off on the other.
func discrepancyGo(ours, theirs []int32) (sum int32) {
	for port, choice := range ours {
		sum += int32(port+1) * (choice - theirs[port])
	}
	return sum
}

// FirstNotChosenBack returns the first of the ports whose From is a port that has another From, or -1.
func (t *Tops) FirstNotChosenBack(ports []int32, other *Tops) int32 {
	mine, theirs := t.store, other.store
	for _, port := range ports {
		if from := mine.from[port&portMask]; namesAnother(from, theirs.from[from&portMask], port) {
			return port
		}
	}
	return -1
}

// namesAnother is from >= 0 && itsFrom != port, with one branch in place of two.
func namesAnother(from, itsFrom, port int32) bool { return (itsFrom^port)&^(from>>31) != 0 }
