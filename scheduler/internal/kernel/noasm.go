//go:build !amd64 || purego

package kernel

// These are never called, since simd.AVX2 is false in this build.

func scan32AVX2(_, _ []int32, _ []uint64, _ []int32, _ []uint64)                {}
func scan64AVX2(_, _ []int32, _ []uint64, _ []int32, _ []uint64)                {}
func scanAVX2(_, _ []int32, _ []uint64, _ []int32, _ []uint64)                  {}
func pass16AVX2(_ []int16, _ int, _, _ *[]int32, _ int32)                       {}
func pass32AVX2(_ []int32, _ int, _, _ *[]int32, _ int32)                       {}
func passFromAVX2(_ []int16, _, _ int, _, _ *[]int32, _ int32)                  {}
func differAVX2(_, _ []int32, _ []uint64)                                       {}
func takeGrantsAVX2(_ []int16, _, _ int, _ *[]int32, _ []int32)                 {}
func dampAVX2(_, _ []int32, _ int32)                                            {}
func unchosenAVX2(_, _ []int32, _ int32) bool                                   { return false }
func slipBMI(_ *uint64, _ []uint64, _ *int32, _, _ uint64, _ int) int           { return 0 }
func takeFreeBMI(_ *uint64)                                                     {}
func growBMI(_ *uint64) (_, _ uint64)                                           { return 0, 0 }
func benefits16AVX2(_ []int16, _ int, _, _ *[]int32, _ int32)                   {}
func bids16AVX2(_ []int16, _ int, _, _ *[]int32, _ int32)                       {}
func passSlicedAVX2(_ *[]int64, _, _ *[]int32)                                  {}
func surchargesAVX2(_ []int32, _ []uint8) int32                                 { return 0 }
func scanBytes32AVX2(_, _ []uint8, _ int32, _ []uint64, _ []int32, _ []uint64)  {}
func scanBytes64AVX2(_, _ []uint8, _ int32, _ []uint64, _ []int32, _ []uint64)  {}
func scanBytes128AVX2(_, _ []uint8, _ int32, _ []uint64, _ []int32, _ []uint64) {}
func scanBytesAVX2(_, _ []uint8, _ int32, _ []uint64, _ []int32, _ []uint64)    {}
func slip256AVX2(_, _ *uint64, _ int, _ *int32, _ int) int                      { return 0 }
func slip512AVX2(_, _ *uint64, _ int, _ *int32, _ int) int                      { return 0 }
func slip1024AVX2(_, _ *uint64, _ int, _ *int32, _ int) int                     { return 0 }
func augment256AVX2(_, _ *uint64, _, _, _ int) int                              { return 0 }
func augment512AVX2(_, _ *uint64, _, _, _ int) int                              { return 0 }
func augment1024AVX2(_, _ *uint64, _, _, _ int) int                             { return 0 }
func takeWordBMI(_, _ *uint64, _ int, _ []int32, _ int, _ uint64) int           { return 0 }
func removeAVX2(_, _ []uint64)                                                  {}
