package traffic

import (
	"math"

	"github.com/switchsim/switchsim/internal/matrixfile"
	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
)

// A pattern says how the cells of each input are shared among the outputs.
type pattern struct {
	// rows holds relative rates: a row per input, or one that all inputs share.
	rows [][]float64
	// circulant means that entry k of the row is for output (input+k) mod N.
	circulant bool
}

var patterns = map[string]func(s spec.Spec, ports int) (pattern, error){}

func addPattern(c spec.Component, build func(spec.Spec, int) (pattern, error)) {
	spec.Patterns = append(spec.Patterns, c)
	patterns[c.Name] = build
}

// addCirculant adds a pattern that is given by the share of an input's cells
// that go k outputs further on.
func addCirculant(c spec.Component, share func(s spec.Spec, k int, n float64) float64) {
	addPattern(c, func(s spec.Spec, ports int) (pattern, error) {
		row := make([]float64, ports)
		for k := range row {
			row[k] = share(s, k, float64(ports))
		}
		return pattern{rows: [][]float64{row}, circulant: true}, nil
	})
}

func init() {
	addCirculant(spec.Component{Name: "uniform", Summary: "every output is as likely as any other"},
		func(spec.Spec, int, float64) float64 { return 1 })
	addCirculant(spec.Component{Name: "quasi-diagonal", Summary: "half of input i's cells go to output i, the rest evenly to the others"},
		func(_ spec.Spec, k int, n float64) float64 {
			if k == 0 {
				return 0.5
			}
			return 0.5 / (n - 1)
		})
	addCirculant(spec.Component{Name: "log-diagonal", Summary: "from output i on, each output gets half as much as the one before"},
		func(_ spec.Spec, k int, _ float64) float64 { return math.Ldexp(1, -k) })
	addCirculant(spec.Component{Name: "diagonal", Summary: "two thirds of input i's cells go to output i, one third to output i+1"},
		func(_ spec.Spec, k int, _ float64) float64 { return float64(max(0, 2-k)) })
	addCirculant(spec.Component{
		Name: "unbalanced", Summary: "a share w of input i's cells goes to output i, the rest evenly to all",
		Options: []spec.Option{spec.Float("w", "0 is uniform, 1 has no contention", 0.5, 0, 1)},
	}, func(s spec.Spec, k int, n float64) float64 {
		w := s.Float("w")
		if k == 0 {
			return w + (1-w)/n
		}
		return (1 - w) / n
	})
	addPattern(spec.Component{
		Name: "hotspot", Summary: "a share of every input's cells goes to the first outputs, the rest evenly to all",
		Options: []spec.Option{
			spec.Float("share", "the share that is aimed at the hot outputs", 0.1, 0, 1),
			spec.Int("outputs", "how many outputs are hot", 1, 1, 1024),
		},
	}, hotspot)
	addPattern(spec.Component{
		Name: "matrix", Summary: "rates in cells per slot from a file, a row per input; a load scales them so that the busiest input has it",
		Options: []spec.Option{
			spec.File("file", "a square matrix, in any form that solve reads"),
			spec.Int("line", "in a file with a flattened matrix on each line, which to take, from 1; 0 takes the file as one matrix", 0, 0, math.MaxInt32),
			spec.Choice("labels", "which edges of the table are labels", matrixfile.LabelNames[0], matrixfile.LabelNames[1:]...),
		},
	}, func(spec.Spec, int) (pattern, error) {
		return pattern{}, usage.Errorf("pattern matrix reads a file: use traffic.Open, or give the rates to traffic.FromRates")
	})
}

func hotspot(s spec.Spec, ports int) (pattern, error) {
	share, hot := s.Float("share"), s.Int("outputs")
	if hot > ports {
		return pattern{}, usage.Errorf("pattern hotspot: outputs=%d, but the switch has %d ports", hot, ports)
	}
	row := make([]float64, ports)
	for j := range row {
		row[j] = (1 - share) / float64(ports)
		if j < hot {
			row[j] += share / float64(hot)
		}
	}
	return pattern{rows: [][]float64{row}}, nil
}

// rowOf returns the index of an input's row.
func (p pattern) rowOf(input int) int { return min(input, len(p.rows)-1) }

// output returns the output that entry k of an input's row is for.
func (p pattern) output(input, k int) int {
	if p.circulant {
		return (input + k) % len(p.rows[0])
	}
	return k
}

// busiest returns the largest sum of a row.
func (p pattern) busiest() float64 {
	most := 0.0
	for _, row := range p.rows {
		most = max(most, sum(row))
	}
	return most
}

func sum(values []float64) float64 {
	total := 0.0
	for _, v := range values {
		total += v
	}
	return total
}
