//go:build !(amd64 || arm64) || purego

package kernel

// These are never called, since simd.Vector is false in this build.

func scan32Vector(_, _ []int32, _ []uint64, _ []int32, _ []uint64)       {}
func scan64Vector(_, _ []int32, _ []uint64, _ []int32, _ []uint64)       {}
func scanVector(_, _ []int32, _ []uint64, _ []int32, _ []uint64)         {}
func pass16Vector(_ []int16, _ int, _, _ *[]int32, _ int32)              {}
func pass32Vector(_ []int32, _ int, _, _ *[]int32, _ int32)              {}
func passFromVector(_ []int16, _, _ int, _, _ *[]int32, _ int32)         {}
func differVector(_, _ []int32, _ []uint64)                              {}
func takeGrantsVector(_ []int16, _, _ int, _ *[]int32, _ []int32)        {}
func dampVector(_, _ []int32, _ int32)                                   {}
func unchosenVector(_, _ []int32, _ int32) bool                          { return false }
func benefits16Vector(_ []int16, _ int, _, _ *[]int32, _ int32)          {}
func bids16Vector(_ []int16, _ int, _, _ *[]int32, _ int32)              {}
func narrowVector(_ []int32, _ []uint8, _ []uint64)                      {}
func scanBytes32Vector(_, _ []uint8, _ []uint64, _ []int32, _ []uint64)  {}
func scanBytes64Vector(_, _ []uint8, _ []uint64, _ []int32, _ []uint64)  {}
func scanBytes128Vector(_, _ []uint8, _ []uint64, _ []int32, _ []uint64) {}
func scanBytesVector(_, _ []uint8, _ []uint64, _ []int32, _ []uint64)    {}
