// Package simd says whether the assembly kernels are in use.
package simd

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// AVX2 is true on a CPU that has it and the bit instructions that came with it,
// unless the build has the tag purego or GODEBUG has cpu.avx2=off.
var AVX2 = built && runtime.GOARCH == "amd64" && cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

// Every arm64 CPU has NEON.
const neon = built && runtime.GOARCH == "arm64"

// Vector is true where the min-sum passes and the row scans run in assembly.
var Vector = AVX2 || neon

// Cost turns the rough cost of such a kernel with AVX2 into its cost in this
// build. NEON's vectors are half as wide, so it takes about twice the instructions.
func Cost(withAVX2 int) int {
	if neon {
		return 2 * withAVX2
	}
	return withAVX2
}

// Off turns all assembly off, for a test, and returns what turns it on again.
func Off() (restore func()) {
	avx2, vector := AVX2, Vector
	AVX2, Vector = false, false
	return func() { AVX2, Vector = avx2, vector }
}

// Name is how records name the kernels in use.
func Name() string {
	switch {
	case AVX2:
		return "avx2"
	case Vector:
		return "neon"
	}
	return "go"
}
