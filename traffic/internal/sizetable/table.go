// Package sizetable holds distributions of flow sizes: the published ones, and
// those of a user's file.
package sizetable

import (
	"math"
	"sort"
)

// A Point says that a share of the flows are no larger than a size.
type Point struct{ Size, Share float64 }

// A Table is a distribution of sizes. Neither sizes nor shares fall from one
// point to the next, and the last share is 1. The flows of the first share all
// have the first size.
type Table struct {
	Points []Point
	// Steps gives the flows between two points the later size. Otherwise they
	// are spread evenly between the two.
	Steps bool
}

// Scaled returns the table with every size multiplied, and then divided.
func (t Table) Scaled(times, over float64) Table {
	points := make([]Point, len(t.Points))
	for k, p := range t.Points {
		points[k] = Point{float64(p.Size*times) / over, p.Share}
	}
	return Table{points, t.Steps}
}

// span returns the least and the largest size of the flows that point k adds, and their share.
func (t Table) span(k int) (low, high, share float64) {
	p := t.Points[k]
	if k == 0 {
		return p.Size, p.Size, p.Share
	}
	before := t.Points[k-1]
	if t.Steps {
		before.Size = p.Size
	}
	return before.Size, p.Size, p.Share - before.Share
}

// average takes the mean of a function, given its mean over a span of sizes.
func (t Table) average(over func(low, high float64) float64) (mean float64) {
	for k := range t.Points {
		low, high, share := t.span(k)
		mean += float64(share * over(low, high))
	}
	return mean
}

// Mean returns the mean size.
func (t Table) Mean() float64 {
	return t.average(func(low, high float64) float64 { return (low + high) / 2 })
}

// MeanSquare returns the mean of the squared size.
func (t Table) MeanSquare() float64 {
	return t.average(func(low, high float64) float64 {
		return (float64(low*low) + float64(low*high) + float64(high*high)) / 3
	})
}

// MeanWhole returns the mean of [Table.Whole].
func (t Table) MeanWhole() float64 {
	return t.average(func(low, high float64) float64 {
		first, last := math.Floor(low)+1, math.Ceil(high)
		if last <= first {
			return max(1, last)
		}
		// A part of the first and the last whole number's stretch, and all of those between.
		between := float64((first + last) * (last - first - 1) / 2)
		return (float64(first*(first-low)) + between + float64(last*(high-last+1))) / (high - low)
	})
}

// Largest returns the size that no flow exceeds.
func (t Table) Largest() float64 { return t.at(1) }

// Whole returns the size at a share in (0, 1], rounded up to a whole number of at least 1.
func (t Table) Whole(share float64) int { return max(1, int(math.Ceil(t.at(share)))) }

func (t Table) at(share float64) float64 {
	k := sort.Search(len(t.Points), func(k int) bool { return t.Points[k].Share >= share })
	low, high, width := t.span(k)
	return high - float64((high-low)*((t.Points[k].Share-share)/width))
}
