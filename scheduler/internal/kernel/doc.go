// Package kernel holds the inner loops of the schedulers. Each has a plain Go
// twin, which is its specification, and an assembly form that gives identical
// results and is chosen at run time: AVX2, which is generated, and for the min-sum
// passes and the row scans also NEON, which is not.
//
// Matrices of weights are stored by row, with a stride that is a multiple of 32.
package kernel

//go:generate go run -C asm . -out ../kernel_amd64.s -stubs ../kernel_amd64.go -pkg kernel
