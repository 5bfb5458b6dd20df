package kernel

import (
	"github.com/switchsim/switchsim/internal/bitset"
	"github.com/switchsim/switchsim/internal/simd"
)

// This file has a round of bids and grants. Of equal values, the one from the
// first port at or after first wins, going round past the end.

// PassFrom is Pass16 with that rule for ties, and a floor of 0 or less. A
// weight of −32768 is no edge, and passes no message above the floor.
func PassFrom(w []int16, ports, first int, from, to *Tops, floor int16) {
	if simd.Vector {
		checkPass(len(w), ports, from, to)
		passFromVector(w, ports, checked(first, ports), &from.Best, &to.Best, int32(floor))
		return
	}
	passFromGo(w, ports, first, from, to, int32(floor))
}

func passFromGo(w []int16, ports, first int, from, to *Tops, floor int32) {
	best, second, bestSender := to.Best[:ports], to.Second[:ports], to.From[:ports]
	for r := range best {
		best[r], second[r], bestSender[r] = floor, floor, -1
	}
	for k := range ports {
		s := around(first+k, ports)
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

// TakeGrants follows a PassFrom to the outputs, whose tops are bids. It floors
// those at 0, which makes them prices. Each output grants its From at the price
// Second, and each input chooses the grant whose weight less its price is
// greatest, or -1 if it has none.
//
// The granted weights must not be negative, and choice is as long as the stride.
func TakeGrants(columns []int16, ports, first int, bids *Tops, choice []int32) {
	if simd.Vector {
		checkPass(len(columns), ports, bids, bids)
		takeGrantsVector(columns, ports, checked(first, ports), &bids.Best, choice[:len(bids.Best)])
		return
	}
	takeGrantsGo(columns, ports, first, bids, choice)
}

func takeGrantsGo(columns []int16, ports, first int, bids *Tops, choice []int32) {
	gain := func(input, output int32) int32 {
		return int32(columns[int(output)*len(bids.Best)+int(input)]) - bids.Second[output]
	}
	for i := range choice {
		choice[i] = -1
	}
	for k := range ports {
		j := int32(around(first+k, ports))
		bids.Best[j], bids.Second[j] = max(0, bids.Best[j]), max(0, bids.Second[j])
		if i := bids.From[j]; i >= 0 && (choice[i] < 0 || gain(i, j) > gain(i, choice[i])) {
			choice[i] = j
		}
	}
}

// Differ puts in an empty set the ports whose entries of a and b differ. Both
// are as long as a stride.
func Differ(a, b []int32, set bitset.Set) {
	if simd.Vector {
		if len(a) == 0 || len(a)%32 != 0 {
			panic("kernel: not a stride")
		}
		differVector(a, b[:len(a)], set[:bitset.Words(len(a))])
		return
	}
	differGo(a, b, set)
}

func differGo(a, b []int32, set bitset.Set) {
	for k := range a {
		set.AddIf(k, a[k] != b[k])
	}
}

func around(port, ports int) int {
	if port >= ports {
		return port - ports
	}
	return port
}

// checked stands in for the bounds check that assembly lacks.
func checked(port, ports int) int {
	if uint(port) >= uint(ports) {
		panic("kernel: there is no such port")
	}
	return port
}
