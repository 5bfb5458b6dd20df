//go:build !purego

package kernel

// The NEON kernels. Each is in the assembly file named after the Go file that calls it,
// but for passFromVector, which is with the other passes.

//go:noescape
func scan32Vector(w []int32, price []int32, rows []uint64, best []int32, ties []uint64)

//go:noescape
func scan64Vector(w []int32, price []int32, rows []uint64, best []int32, ties []uint64)

//go:noescape
func scanVector(w []int32, price []int32, rows []uint64, best []int32, ties []uint64)

//go:noescape
func narrowVector(price []int32, narrow []uint8, positive []uint64)

//go:noescape
func scanBytes32Vector(lacks []uint8, price []uint8, rows []uint64, best []int32, ties []uint64)

//go:noescape
func scanBytes64Vector(lacks []uint8, price []uint8, rows []uint64, best []int32, ties []uint64)

//go:noescape
func scanBytes128Vector(lacks []uint8, price []uint8, rows []uint64, best []int32, ties []uint64)

//go:noescape
func scanBytesVector(lacks []uint8, price []uint8, rows []uint64, best []int32, ties []uint64)

//go:noescape
func pass16Vector(w []int16, ports int, from *[]int32, to *[]int32, floor int32)

//go:noescape
func benefits16Vector(w []int16, ports int, from *[]int32, to *[]int32, floor int32)

//go:noescape
func bids16Vector(w []int16, ports int, from *[]int32, to *[]int32, floor int32)

//go:noescape
func pass32Vector(w []int32, ports int, from *[]int32, to *[]int32, floor int32)

//go:noescape
func passFromVector(w []int16, ports int, first int, from *[]int32, to *[]int32, floor int32)

//go:noescape
func takeGrantsVector(columns []int16, ports int, first int, bids *[]int32, choice []int32)

//go:noescape
func differVector(a []int32, b []int32, set []uint64)

//go:noescape
func dampVector(values []int32, old []int32, damping int32)

//go:noescape
func unchosenVector(best []int32, choices []int32, threshold int32) bool
