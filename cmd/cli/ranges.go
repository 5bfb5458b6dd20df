package cli

import (
	"fmt"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/results"
)

// rangeOf returns the values of a flag that was given as first:last:step.
func (f *pointFlags) rangeOf(p parameter) []string {
	if v, ok := f.cmd.Flags().Lookup(p.Flag).Value.(*singleValue); ok {
		return v.values
	}
	return nil
}

// alongRanges returns the point at each combination of the ranges in the flags.
func (f *pointFlags) alongRanges(point results.Point) ([]results.Point, error) {
	const most = 10_000
	points := []results.Point{point}
	for _, p := range f.rows {
		values := f.rangeOf(p)
		if values == nil {
			continue
		}
		if len(points)*len(values) > most {
			return nil, usage.Errorf("the ranges have more than %d combinations; write a study, and sweep it", most)
		}
		var longer []results.Point
		for _, point := range points {
			for _, value := range values {
				if err := p.Set(&point, value); err != nil {
					return nil, fmt.Errorf("--%s: %w", p.Flag, err)
				}
				longer = append(longer, point)
			}
		}
		points = longer
	}
	return points, nil
}

// ranged names a point by its scheduler and its place in each range.
func (f *pointFlags) ranged(point results.Point) string {
	name := point.Scheduler
	for _, p := range f.rows {
		if f.rangeOf(p) != nil {
			name += ", " + p.Label() + " " + parameters.Cell(p, point)
		}
	}
	return name
}
