//go:build !amd64 || purego

package kernel

// These are never called, since simd.AVX2 is false in this build.

func slipBMI(_ *uint64, _ []uint64, _ *int32, _, _ uint64, _ int) int { return 0 }
func startBMI(_ *uint64)                                              {}
func growBMI(_ *uint64) (_, _ uint64)                                 { return 0, 0 }
func fillBidsAVX2(_, _ *byte, _ *int64, _ *uint32, _ int)             {}
func fillStepsAVX2(_, _ *byte, _ *int64, _ *uint32, _ int)            {}
func raiseAVX2(_ *int32, _ int, _, _ *[]int32, _, _ int32) int        { return 0 }
func packTopsAVX2(_ *byte, _ *[]int32)                                {}
func unpackTopsAVX2(_ *byte, _ *[]int32)                              {}
func passSlicedAVX2(_, _ *byte) int32                                 { return 0 }
func slip256AVX2(_, _ *uint64, _ int, _ *int32, _ int) int            { return 0 }
func slip512AVX2(_, _ *uint64, _ int, _ *int32, _ int) int            { return 0 }
func slip1024AVX2(_, _ *uint64, _ int, _ *int32, _ int) int           { return 0 }
func augment256AVX2(_, _ *uint64, _, _, _ int) int                    { return 0 }
func augment512AVX2(_, _ *uint64, _, _, _ int) int                    { return 0 }
func augment1024AVX2(_, _ *uint64, _, _, _ int) int                   { return 0 }
func takeWordBMI(_, _ *uint64, _ int, _ []int32, _ int, _ uint64) int { return 0 }
func removeAVX2(_, _ []uint64)                                        {}
