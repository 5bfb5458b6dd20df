package demand

import (
	"strings"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/internal/usage"
)

const (
	dense  = "builtin:dense"
	sparse = "builtin:sparse"
	// portCells is the mean demand of a port.
	portCells = 100_000
)

// IsBuiltIn reports whether a name is for [Generate], and no file's.
func IsBuiltIn(name string) bool { return strings.HasPrefix(name, "builtin:") }

// Generate makes up a demand in cells, which is the same on every CPU.
func Generate(name string, ports int, seed uint64) (*Matrix, error) {
	m, random := &Matrix{Amounts: make([][]float64, ports)}, rng.New(seed, rng.Traffic)
	for i := range m.Amounts {
		m.Amounts[i] = make([]float64, ports)
	}
	switch name {
	case dense:
		for _, row := range m.Amounts {
			for j := range row {
				row[j] = float64(1 + random.Below(2*portCells/ports))
			}
		}
	case sparse:
		m.addPermutations(4, portCells*7/10, &random)
		m.addPermutations(12, portCells*3/10, &random)
	default:
		return nil, usage.Unknown("demand", name, []string{dense, sparse})
	}
	return m, nil
}

// addPermutations shares out cells among random permutations, each entry to within a tenth.
func (m *Matrix) addPermutations(count, cells int, random *rng.Stream) {
	each, outputs := cells/count, make([]int, len(m.Amounts))
	for range count {
		for i := range outputs {
			k := random.Below(i + 1)
			outputs[i] = outputs[k]
			outputs[k] = i
		}
		for i, j := range outputs {
			m.Amounts[i][j] += float64(each - each/10 + random.Below(each/5+1))
		}
	}
}
