package kernel

import "github.com/switchsim/switchsim/internal/simd"

// TakeGrants follows a PassSaturating to the outputs, whose tops are bids. It
// floors those at 0, which makes them prices. Each output grants its From at
// the price Second, and each input chooses the grant whose weight less its
// price is greatest: the first of equals, or -1 if it has none.
//
// The granted weights must not be negative, and choice is as long as the stride.
func TakeGrants(columns []int16, ports int, bids *Tops, choice []int32) {
	if simd.AVX2 {
		checkPass(len(columns), ports, bids, bids)
		takeGrantsAVX2(columns, ports, &bids.Best, choice[:len(bids.Best)])
		return
	}
	takeGrantsGo(columns, ports, bids, choice)
}

func takeGrantsGo(columns []int16, ports int, bids *Tops, choice []int32) {
	gain := func(input, output int32) int32 {
		return int32(columns[int(output)*len(bids.Best)+int(input)]) - bids.Second[output]
	}
	for i := range ports {
		choice[i] = -1
	}
	for j := range int32(ports) {
		bids.Best[j], bids.Second[j] = max(0, bids.Best[j]), max(0, bids.Second[j])
		if i := bids.From[j]; i >= 0 && (choice[i] < 0 || gain(i, j) > gain(i, choice[i])) {
			choice[i] = j
		}
	}
}
